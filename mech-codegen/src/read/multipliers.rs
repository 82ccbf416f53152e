//! A phase's `rate-multipliers`, which Cantera writes for a tuned or reduced mechanism.

use ignidg_input::{Node, Result};

use crate::model::{Rate, Reaction};

/// Scales each reaction by the factor under its index, or else by `default`. Zero removes it.
pub(super) fn apply(phase: &Node, reactions: &mut Vec<Reaction>) -> Result<()> {
    let Some(node) = phase.get("rate-multipliers") else { return Ok(()) };
    let factor = |value: &Node| match value.number()? {
        number if (0.0..1e100).contains(&number) => Ok(number),
        _ => Err(value.error("a multiplier cannot be negative or huge")),
    };
    let mut factors = vec![node.optional("default", factor)?.unwrap_or(1.0); reactions.len()];
    for (key, value) in node.entries()?.iter().filter(|entry| entry.0.as_text() != Some("default")) {
        let slot = factors.get_mut(key.count(0..=reactions.len().saturating_sub(1))?);
        *slot.ok_or_else(|| key.error("the phase has no reactions"))? = factor(value)?;
    }
    reactions.iter_mut().zip(&factors).for_each(|(reaction, &factor)| scale(&mut reaction.rate, factor));
    let mut is_kept = factors.iter().map(|&factor| factor > 0.0);
    reactions.retain(|_| is_kept.next() == Some(true));
    Ok(())
}

fn scale(rate: &mut Rate, factor: f64) {
    match rate {
        Rate::Arrhenius(rate) | Rate::BlowersMasel { intrinsic: rate, .. } => rate.a *= factor,
        Rate::Falloff(rate) => {
            rate.low.a *= factor;
            rate.high.a *= factor;
        }
        Rate::Plog(levels) => {
            levels.iter_mut().flat_map(|level| &mut level.terms).for_each(|term| term.a *= factor)
        }
        Rate::Chebyshev(rate) => rate.coefficients[0][0] += factor.log10(),
        Rate::LinearBurke { reference, colliders } => {
            scale(reference, factor);
            colliders
                .iter_mut()
                .filter_map(|collider| collider.rate.as_mut())
                .for_each(|rate| scale(rate, factor));
        }
    }
}

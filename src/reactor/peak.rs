//! Finds where a parcel's heat release peaks.
//!
//! The signal is a difference across each step, and not a rate at its end: stiff rates magnify the errors of the state.

use super::integrator::Integrator;
use super::path::Parcel;

/// The three steps around a peak are taken again, in parts of `SHARP` times its time, but in no more than `MOST_PARTS`.
const SHARP: f64 = 0.002;
const MOST_PARTS: f64 = 24.0;

/// The mean of some rate over the step between two parcels.
pub(super) type Signal = fn(&Parcel, &Parcel) -> f64;

/// The time and the position of a peak.
pub(super) struct Peak {
    pub time: f64,
    pub position: f64,
}

/// The rate of change of `value` over a step. A change near round-off counts as none.
pub(super) fn rate_of(value: fn(&Parcel) -> f64, start: &Parcel, end: &Parcel) -> f64 {
    let change = value(end) - value(start);
    let duration = end.time - start.time;
    if change.abs() > 1e-9 * value(start) && duration > 1e-12 * end.time { change / duration } else { 0.0 }
}

/// The step with the highest signal, by the index of its start.
fn highest_step(history: &[Parcel], signal: Signal) -> usize {
    let signals = history.windows(2).map(|step| signal(&step[0], &step[1])).enumerate();
    signals.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |highest| highest.0)
}

/// The peak of `signal` in a `history` that the `integrator` has made. `None` if the signal only falls.
pub(super) fn find(history: &[Parcel], signal: Signal, integrator: &mut Integrator<'_>) -> Option<Peak> {
    let first = history.windows(2).position(|step| signal(&step[0], &step[1]) != 0.0)?;
    let highest = highest_step(history, signal);
    if highest <= first || is_flat(&history[first..=highest + 1], signal) {
        return None;
    }
    let around = &history[highest - 1..history.len().min(highest + 3)];
    let end = around.last()?.time;
    let span = end - around[0].time;
    let part = (SHARP * end).max(span / MOST_PARTS);
    if span < 4.0 * part {
        return Some(vertex(around, signal));
    }
    let mut finer = vec![around[0].clone()];
    integrator.parcel = around[0].clone();
    while integrator.parcel.time < end - 0.5 * part && integrator.advance(part).is_ok() {
        finer.push(integrator.parcel.clone());
    }
    Some(vertex(if finer.len() > 3 { &finer } else { around }, signal))
}

/// Whether the last step's signal is no more than the first's, but for the round-off of very short steps.
fn is_flat(history: &[Parcel], signal: Signal) -> bool {
    matches!(history, [.., a, b] if signal(a, b) < (1.0 + 1e-5) * signal(&history[0], &history[1]))
}

/// The top of the parabola through the signals of the highest step and its neighbours.
fn vertex(history: &[Parcel], signal: Signal) -> Peak {
    let highest = highest_step(history, signal);
    let [start, end] = [&history[highest], &history[highest + 1]];
    let middle = |index: usize| 0.5 * (history[index].time + history[index + 1].time);
    let height = |index: usize| signal(&history[index], &history[index + 1]);
    let mut time = middle(highest);
    if highest > 0 && highest + 2 < history.len() {
        let slope = |index: usize| (height(index + 1) - height(index)) / (middle(index + 1) - middle(index));
        let [rise, fall] = [slope(highest - 1), slope(highest)];
        let [before, after] = [highest - 1, highest + 1].map(|index| 0.5 * (middle(index) + time));
        time = if rise > fall { before + (after - before) * rise / (rise - fall) } else { time };
    }
    let speed = (end.position - start.position) / (end.time - start.time);
    Peak { time, position: start.position + speed * (time - start.time) }
}

//! `bench`: the cost of each kernel, generated and generic, on one core.

use std::time::{Duration, Instant};

use super::arguments::MechanismArguments;
use super::print;
use crate::compiled::Compiled;
use crate::error::Error;
use crate::format::tell;
use crate::kinetics::{Kernel, Kinetics};
use crate::parallel::Threads;

const STATES: usize = 1024;
/// The fastest pass within this time counts, since noise only ever adds.
const BUDGET: Duration = Duration::from_millis(400);

pub(super) fn bench(arguments: &MechanismArguments, compiled: &[Compiled]) -> Result<(), Error> {
    let choice = arguments.load(compiled)?;
    let generated = choice
        .compiled()
        .inspect_err(|error| tell(format!("note: only the generic kinetics are timed: {error}")));
    let generated = generated.ok().map(|compiled| ("generated", compiled.kinetics()));
    let mut all: Vec<(&str, Kinetics)> =
        generated.into_iter().chain([("generic", Kinetics::generic((*choice.mechanism).clone()))]).collect();
    let kernels =
        [("rates", Kernel::Rates), ("jacobian", Kernel::Jacobian), ("transport", Kernel::Transport)];
    let kernels = &kernels[..2 + usize::from(choice.mechanism.missing_transport().is_empty())];
    print("kernel,kinetics,ns_per_state\n")?;
    Threads::new(1)?.run(false, || {
        for &(name, kernel) in kernels {
            for (kind, kinetics) in &mut all {
                let states = kinetics.varied_states(STATES);
                let mut pass = kinetics.workload(kernel, &states);
                let started = Instant::now();
                let mut best = Duration::MAX;
                for _ in (0..).take_while(|&passes| passes < 3 || started.elapsed() < BUDGET) {
                    let start = Instant::now();
                    pass();
                    best = best.min(start.elapsed());
                }
                print(format!("{name},{kind},{:.1}\n", 1e9 * best.as_secs_f64() / STATES as f64))?;
            }
        }
        Ok(())
    })
}

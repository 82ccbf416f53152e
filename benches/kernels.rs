//! Generated against generic kinetics, for each kernel of each mechanism that is compiled in.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use ignidg::{COMPILED, Kernel, Kinetics};

const STATES: usize = 1024;

fn kernels(criterion: &mut Criterion) {
    for compiled in COMPILED {
        let mechanism = compiled.mechanism();
        let reacts = mechanism.reaction_count() > 0;
        let kernels = [
            (Kernel::Rates, reacts),
            (Kernel::Jacobian, reacts),
            (Kernel::Transport, mechanism.missing_transport().is_empty()),
        ];
        for (kernel, _) in kernels.into_iter().filter(|kernel| kernel.1) {
            let mut group = criterion.benchmark_group(format!("{}/{kernel:?}", compiled.name()));
            group.throughput(Throughput::Elements(STATES as u64));
            for (kind, mut kinetics) in
                [("generated", compiled.kinetics()), ("generic", Kinetics::generic(mechanism.clone()))]
            {
                let states = kinetics.varied_states(STATES);
                let mut pass = kinetics.workload(kernel, &states);
                group.bench_function(kind, |bencher| bencher.iter(&mut pass));
            }
            group.finish();
        }
    }
}

criterion_group!(benches, kernels);
criterion_main!(benches);

//! Whole steps on one thread, in 1D, 2D and 3D. Each sample starts from the initial state.

use criterion::{BatchSize, Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use ignidg::{COMPILED, Case, Options, Simulation};

/// The benchmark's name, its case, a setting, and about how many steps a sample takes.
const CASES: [(&str, &str, &str, f64); 5] = [
    ("1D inviscid", "interface_constant_temperature", "order=2", 20_000.0),
    ("1D flame", "paper_flame", "initial.1.where=x > 3 cm", 200.0),
    ("2D flame", "channel_flame", "order=2", 200.0),
    (
        "2D detonation",
        "cellular_detonation",
        "mesh={lower: [0, 0], upper: [24 cm, 3 cm], cells: [160, 15]}",
        20.0,
    ),
    ("3D vortex", "taylor_green", "mesh.cells=[8, 8, 8]", 20.0),
];

fn steps(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("node steps");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for (label, name, setting, steps) in CASES {
        let start =
            || Simulation::new(Case::read(name, &[setting], COMPILED)?, &Options::default().threads(1));
        let advance = |simulation: &mut Simulation| {
            simulation.advance_to(steps * simulation.time_step()).expect("the case runs")
        };
        // A build for other mechanisms lacks these.
        let Ok(mut first) = start() else { continue };
        advance(&mut first);
        group.throughput(Throughput::Elements(first.steps() * first.case().node_count() as u64));
        group.bench_function(label, |bencher| {
            bencher.iter_batched_ref(|| start().expect("it started before"), advance, BatchSize::PerIteration)
        });
    }
    group.finish();
}

criterion_group!(benches, steps);
criterion_main!(benches);

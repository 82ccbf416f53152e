//! Smooth problems converge at order p + 1.

use std::f64::consts::TAU;
use std::sync::Mutex;

use ignidg::{Kinetics, Options, Simulation};

use crate::grids::{distort, grid};
use crate::support::*;

/// An order that is measured between two meshes still feels the next term of the error.
const PREASYMPTOTIC: f64 = 0.2;

#[track_caller]
fn assert_order(label: &str, expected: f64, cells: [usize; 2], error: impl Fn(usize) -> f64) {
    let errors = cells.map(error);
    let order = (errors[0] / errors[1]).ln() / (cells[1] as f64 / cells[0] as f64).ln();
    println!(
        "{label}: order {order:.2}, errors {errors:.2?}",
        errors = errors.map(|error| format!("{error:.1e}"))
    );
    assert!(order > expected, "{label}: order {order} from {errors:?}");
}

fn root_mean_square(simulation: &Simulation, error: impl Fn(&ignidg::NodeState) -> f64) -> f64 {
    mean(simulation, |node| error(node).powi(2)).sqrt()
}

/// How a periodic box is meshed.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Cells {
    Even,
    Distorted,
    /// Those of the middle half, along each axis, are halved.
    Hanging,
}
use Cells::*;

fn periodic_mesh(sandbox: &Sandbox, dimension: usize, cells: usize, size: f64, kind: Cells) -> String {
    let each = |value: String| vec![value; dimension].join(", ");
    let axes = ["x", "y", "z"][..dimension].join(", ");
    let middle: Vec<String> =
        ["x", "y", "z"][..dimension].iter().map(|axis| format!("abs({axis}/{size} - 0.5) < 0.25")).collect();
    let refine = format!(
        "{{levels: {}, tolerance: 1000, where: {}}}",
        u8::from(kind == Hanging),
        middle.join(" and ")
    );
    match kind {
        Distorted => format!(
            "mesh={{file: '{}', scale: {size}}}",
            sandbox.write("m.msh", grid(&vec![cells; dimension], 0, distort))
        ),
        _ => format!(
            "mesh={{lower: [{}], upper: [{}], cells: [{}], periodic: [{axes}], refine: {refine}}}",
            each("0".into()),
            each(size.to_string()),
            each(cells.to_string())
        ),
    }
}

#[test]
fn a_wave_of_temperature_and_species() {
    let case = "
        mechanism: two_species
        physics: {viscous: false}
        initial: [{T: 350 + 50*sin(2*pi*x), p: 1 atm, velocity: [200], Y: {S1: 0.5 + 0.3*cos(2*pi*x), S2: 0.5 - 0.3*cos(2*pi*x)}}]
        time: {end: 5 ms, scheme: ssp-rk3, cfl: 0.1}";
    for (order, stabilization) in (1..=4).flat_map(|order| [(order, "none"), (order, "auto")]) {
        assert_order(
            &format!("wave, p = {order}, {stabilization}"),
            f64::from(order + 1) - PREASYMPTOTIC,
            [24, 48],
            |cells| {
                let mesh = periodic_mesh(&Sandbox::new(), 1, cells, 1.0, Even);
                let simulation = solve(
                    case,
                    &[&mesh, &format!("order={order}"), &format!("physics.stabilization={stabilization}")],
                );
                root_mean_square(&simulation, |node| {
                    node.temperature - 350.0 - 50.0 * (TAU * node.position[0]).sin()
                })
            },
        );
    }
}

/// The error of the density in a vortex of helium, whose γ is exactly 5/3. It has a radius of 0.07 and a swirl of
/// 200 m/s, and moves at `drift` along both axes.
fn vortex_error(drift: f64, order: u32, cells: usize, kind: Cells) -> f64 {
    let drop =
        200.0_f64.powi(2) / (2.0 * 2.5 * GAS_CONSTANT / helium_nitrogen().mechanism().species()[0].weight());
    let density = mixture(&mut helium_nitrogen(), 300.0, 1e5, 1.0).1.density;
    let shape = "exp((1 - ((x - 0.5)^2 + (y - 0.5)^2)/0.07^2)/2)";
    let case = format!(
        "
        mechanism: helium_nitrogen
        physics: {{viscous: false}}
        initial:
          - T: 300 - {drop}*{shape}^2
            p: 1e5*(1 - {drop}/300*{shape}^2)^2.5
            velocity: [{drift} - 200*(y - 0.5)/0.07*{shape}, {drift} + 200*(x - 0.5)/0.07*{shape}]
            X: HE
        time: {{end: 400 us, scheme: ssp-rk3}}"
    );
    let sandbox = Sandbox::new();
    let simulation =
        solve(&case, &[&periodic_mesh(&sandbox, 2, cells, 1.0, kind), &format!("order={order}")]);
    root_mean_square(&simulation, |node| {
        let [dx, dy] = [0, 1].map(|k| node.position[k] - 0.5 - drift * 400e-6);
        let cooled = 1.0 - drop / 300.0 * (1.0 - (dx * dx + dy * dy) / 0.0049).exp();
        node.density - density * cooled.powf(1.5)
    })
}

#[test]
fn an_isentropic_vortex() {
    for (order, kind) in (1..=3).flat_map(|order| [(order, Even), (order, Distorted)]) {
        let expected = f64::from(order + 1) - if kind == Distorted { 0.5 } else { PREASYMPTOTIC };
        let label = format!("vortex, p = {order}, {kind:?}");
        assert_order(&label, expected, [48, 72], |cells| vortex_error(300.0, order, cells, kind));
    }
}

/// Where the flow runs along the faces, HLLC damps neither shear nor entropy, and half an order is lost.
#[test]
fn a_vortex_whose_swirl_cancels_its_drift() {
    for (order, kind) in (1..=2).flat_map(|order| [(order, Even), (order, Distorted)]) {
        let label = format!("slow vortex, p = {order}, {kind:?}");
        let expected = f64::from(order) + 0.5 - PREASYMPTOTIC;
        assert_order(&label, expected, [48, 72], |cells| vortex_error(150.0, order, cells, kind));
    }
}

/// Small enough that diffusion matters as much as convection.
const SIZE: f64 = 2e-5;

/// T, p, Y_He and the velocity, each as its mean, its amplitude, its phase and its wave numbers.
const FIELDS: [(f64, f64, f64, [f64; 3]); 6] = [
    (500.0, 60.0, 0.0, [1.0, 1.0, 0.0]),
    (1e5, 5e3, 1.0, [1.0, 0.0, 1.0]),
    (0.3, 0.05, 2.0, [1.0, -1.0, 1.0]),
    (150.0, 40.0, 3.0, [1.0, 1.0, 1.0]),
    (-100.0, 30.0, 4.0, [1.0, 1.0, 0.0]),
    (80.0, 30.0, 5.0, [0.0, 1.0, 1.0]),
];

/// A field's value and its gradient.
fn field(index: usize, x: [f64; 3], dimension: usize) -> (f64, [f64; 3]) {
    let (mean, amplitude, phase, waves) = FIELDS[index];
    let waves: [f64; 3] = std::array::from_fn(|k| if k < dimension { TAU * waves[k] / SIZE } else { 0.0 });
    let (sin, cos) = (phase + (0..3).map(|k| waves[k] * x[k]).sum::<f64>()).sin_cos();
    if index < 3 + dimension {
        (mean + amplitude * sin, waves.map(|wave| amplitude * wave * cos))
    } else {
        (0.0, [0.0; 3])
    }
}

/// The whole flux along one axis, written from the equations without the solver's code.
fn flux(gas: &mut Kinetics, x: [f64; 3], axis: usize, dimension: usize) -> Vec<f64> {
    let [(t, grad_t), (p, _), (y, grad_y), velocity @ ..] =
        [0, 1, 2, 3, 4, 5].map(|index| field(index, x, dimension));
    let (c, at) = mixture(gas, t, p, y);
    let v = velocity.map(|component| component.0);
    let enthalpies = [1.0, 0.0].map(|pure| mixture(gas, t, p, pure).1.enthalpy);
    // Fick's law, with the binary coefficient that helium's mixture-averaged one implies.
    let binary = at.diffusivities[0] * c[1] / (c[0] + c[1]) / (1.0 - y);
    let helium_flux = -at.density * binary * grad_y[axis];
    let dilatation: f64 = (0..3).map(|k| velocity[k].1[k]).sum();
    let on_axis = |k: usize| f64::from(u8::from(k == axis));
    let stress = |k: usize| {
        at.viscosity * (velocity[k].1[axis] + velocity[axis].1[k] - 2.0 / 3.0 * dilatation * on_axis(k))
    };
    let mut flux: Vec<f64> =
        (0..dimension).map(|k| at.density * v[k] * v[axis] + p * on_axis(k) - stress(k)).collect();
    let (kinetic, work) =
        (0..3).fold((0.0, 0.0), |sums, k| (sums.0 + 0.5 * v[k] * v[k], sums.1 + v[k] * stress(k)));
    let diffusive = helium_flux * (enthalpies[0] - enthalpies[1]) - at.conductivity * grad_t[axis] - work;
    flux.push(at.density * (at.enthalpy + kinetic) * v[axis] + diffusive);
    flux.extend(
        [0, 1]
            .map(|i| c[i] * v[axis] + [helium_flux, -helium_flux][i] / gas.mechanism().species()[i].weight()),
    );
    flux
}

/// Those of T, p, Y and v.
fn manufactured_errors(dimension: usize, order: u32, cells: usize, kind: Cells) -> [f64; 4] {
    let formula = |index: usize| {
        let (mean, amplitude, phase, waves) = FIELDS[index];
        let terms: String =
            (0..dimension).map(|k| format!(" + {}*{}", TAU * waves[k] / SIZE, ["x", "y", "z"][k])).collect();
        format!("{mean} + {amplitude}*sin({phase}{terms})")
    };
    let [t, p, y] = [0, 1, 2].map(formula);
    let velocity = (3..3 + dimension).map(formula).collect::<Vec<_>>().join(", ");
    let case = format!(
        "{{mechanism: helium_nitrogen, order: {order}, time: {{end: 10 ns, scheme: ssp-rk3}},
          initial: [{{T: {t}, p: {p}, Y: {{HE: {y}, N2: 1 - ({y})}}, velocity: [{velocity}]}}]}}"
    );
    let gas = Mutex::new(helium_nitrogen());
    let sandbox = Sandbox::new();
    let step = 2e-4 * SIZE;
    let divergence = move |x: [f64; 3], out: &mut [f64]| {
        for (axis, (offset, weight)) in (0..dimension)
            .flat_map(|axis| [(1.0, 8.0), (-1.0, -8.0), (2.0, -1.0), (-2.0, 1.0)].map(|term| (axis, term)))
        {
            let at = std::array::from_fn(|k| x[k] + if k == axis { offset * step } else { 0.0 });
            out.iter_mut()
                .zip(flux(&mut gas.lock().unwrap(), at, axis, dimension))
                .for_each(|(out, flux)| *out += weight * flux / (12.0 * step));
        }
    };
    let case = read(&case, &[&periodic_mesh(&sandbox, dimension, cells, SIZE, kind)]).unwrap();
    let simulation =
        finish(Simulation::new(case, &Options::default().threads(1).source(divergence)).unwrap());
    assert_conserves(&simulation);
    [0, 1, 2, 3].map(|i| {
        let value = |node: &ignidg::NodeState| {
            [node.temperature, node.pressure, node.mass_fractions[0], node.velocity[0]][i]
        };
        root_mean_square(&simulation, |node| value(node) - field(i, node.position, dimension).0)
    })
}

/// Nothing diffuses mass, so where viscosity dominates a cell the pressure follows the viscous stress,
/// which is a gradient: its order falls from p + 1 towards p.
fn assert_manufactured_orders(dimension: usize, order: u32, cells: [usize; 2], kind: Cells) {
    let errors = cells.map(|cells| manufactured_errors(dimension, order, cells, kind));
    for (i, name) in ["T", "p", "Y", "v"].into_iter().enumerate() {
        let lost = if name == "p" { 1.0 } else { 0.1 };
        let label = format!("{dimension}D mixture, {name}, p = {order}, {kind:?}");
        assert_order(&label, f64::from(order + 1) - lost, cells, |count| {
            errors[usize::from(count == cells[1])][i]
        });
    }
}

#[test]
fn a_manufactured_viscous_mixture_in_1d() {
    (1..=4).for_each(|order| assert_manufactured_orders(1, order, [16, 32], Even));
}

#[test]
fn a_manufactured_viscous_mixture_in_2d() {
    for (order, kind) in (1..=3).flat_map(|order| [(order, Even), (order, Distorted)]) {
        assert_manufactured_orders(2, order, [16, 24], kind);
    }
}

#[test]
fn a_manufactured_viscous_mixture_in_3d() {
    assert_manufactured_orders(3, 2, [8, 12], Distorted);
}

#[test]
fn a_vortex_that_crosses_hanging_faces() {
    for order in 1..=2 {
        let label = format!("vortex across levels, p = {order}");
        assert_order(&label, f64::from(order + 1) - PREASYMPTOTIC, [36, 52], |cells| {
            vortex_error(300.0, order, cells, Hanging)
        });
    }
}

#[test]
fn a_manufactured_viscous_mixture_across_levels() {
    assert_manufactured_orders(1, 3, [16, 32], Hanging);
    (1..=2).for_each(|order| assert_manufactured_orders(2, order, [16, 24], Hanging));
}

//! The stated limits of the time step are the true ones.

use crate::support::*;

/// Whether ripples on every scale have stayed small after some steps.
fn is_stable(dimension: usize, size: f64, steps: f64, settings: &[&str]) -> bool {
    let each = |value: &str| vec![value; dimension].join(", ");
    let ripple = format!("sin(1e4*({})^2/{size}^2)", ["x", "1.3*y", "1.7*z"][..dimension].join(" + "));
    let case = format!(
        "{{mechanism: helium_nitrogen, physics: {{stabilization: none}}, time: {{end: 1}},
          mesh: {{lower: [{}], upper: [{}], cells: [{}], periodic: [{}]}},
          initial: [{{T: 300, p: 1e5 + {ripple}, X: {{HE: 1 + 1e-5*{ripple}, N2: 1}}, velocity: [{}]}}]}}",
        each("0"),
        each(&size.to_string()),
        each(["24", "4", "2"][dimension - 1]),
        ["x", "y", "z"][..dimension].join(", "),
        each("30"),
    );
    let mut simulation = start(&case, settings);
    simulation.advance_to(steps * simulation.time_step()).is_ok()
        && worst(&simulation, |node| node.pressure - 1e5) < 3.0
}

#[test]
fn the_cfl_limits_are_sharp() {
    for (scheme, limits) in
        [("ssp-rk2", [1.0, 0.844, 0.730, 0.646]), ("ssp-rk3", [1.227, 1.045, 0.910, 0.801])]
    {
        for (limit, order) in limits.into_iter().zip(1..) {
            // From p = 2, SSP-RK2 amplifies undamped waves slowly at any CFL number, so it gets fewer steps.
            let steps = if scheme == "ssp-rk2" && order > 1 { 250.0 } else { 2000.0 };
            let at = |cfl: f64| {
                is_stable(
                    1,
                    1.0,
                    steps,
                    &[
                        "physics.viscous=false",
                        &format!("order={order}"),
                        &format!("time={{end: 1, scheme: {scheme}, cfl: {cfl}}}"),
                    ],
                )
            };
            assert!(!at(1.03 * limit), "{scheme}, p = {order}");
            assert!(at(0.97 * limit), "{scheme}, p = {order}");
        }
    }
}

#[test]
fn the_default_step_is_stable_from_inviscid_to_creeping_flow() {
    for (dimension, order) in [(1, 1), (1, 2), (1, 3), (1, 4), (2, 1), (2, 2), (2, 4), (3, 2)] {
        for (size, scheme) in
            [1.0, 2e-3, 3e-4, 1e-5, 1e-7].into_iter().flat_map(|size| [(size, "ssp-rk2"), (size, "ssp-rk3")])
        {
            let settings = [format!("order={order}"), format!("time.scheme={scheme}")];
            assert!(
                is_stable(dimension, size, 2000.0, &[&settings[0], &settings[1]]),
                "{dimension}D, {size} m, {settings:?}"
            );
        }
    }
}

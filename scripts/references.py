#!/usr/bin/env python3
"""Remake the computed reference figures that the tests and `ignidg verify` read. All are in SI units.

It needs Cantera 3.2. Figures from the literature stand beside their citations in `src/verify`.
"""

import argparse
import json
import sys
from collections.abc import Callable, Mapping
from pathlib import Path

import cantera as ct
import flame_references as flames
import numpy as np
import reactor_references as reactors
import shock_references as shocks
from flame_references import FRESH, HYDROGEN, MECHANISMS, METHANE
from reactor_references import significant

FIGURES = Path(__file__).resolve().parents[1] / "src/verify/references.json"
HYDROGEN_IN_AIR = "H2:2, O2:1, N2:3.76"


def gas_at(mechanism: Path, temperature: float, pressure: float, mixture: str) -> ct.Solution:
    gas = ct.Solution(mechanism)
    gas.TPX = temperature, pressure, mixture
    return gas


def vessel(gas: ct.Solution) -> tuple[ct.IdealGasReactor, ct.ReactorNet]:
    reactor = ct.IdealGasReactor(gas, clone=True)
    network = ct.ReactorNet([reactor])
    network.rtol = 1e-12
    network.atol = 1e-22
    network.max_steps = 10**6
    return reactor, network


def ignition_delay(gas: ct.Solution) -> float:
    """The time to 400 K above the start, at constant volume."""
    reactor, network = vessel(gas)
    times = [0.0]
    temperatures = [gas.T]
    while temperatures[-1] < gas.T + 400:
        times.append(network.step())
        temperatures.append(reactor.T)
    return significant(float(np.interp(gas.T + 400, temperatures[-2:], times[-2:])), 5)


def temperature_after(time: float, gas: ct.Solution) -> float:
    reactor, network = vessel(gas)
    network.advance(time)
    return float(reactor.T)


def ignition() -> dict[str, object]:
    """From 1 atm. Each key is the first temperature, and hydrogen ends at 1 ms."""
    gases = {str(start): gas_at(HYDROGEN, start, ct.one_atm, HYDROGEN_IN_AIR) for start in (1000, 1200)}
    return {
        "delay": {start: ignition_delay(gas) for start, gas in gases.items()},
        "end_temperature": {start: round(temperature_after(1e-3, gas), 2) for start, gas in gases.items()},
        "methane_delay": ignition_delay(gas_at(METHANE, 1500, ct.one_atm, "CH4:1, O2:2, N2:7.52")),
    }


def thin_ignition() -> dict[str, float]:
    """The temperature after a second, from each first one at 0.003 atm."""
    return {
        str(start): round(
            temperature_after(1, gas_at(HYDROGEN, start, 0.003 * ct.one_atm, HYDROGEN_IN_AIR)), 1
        )
        for start in (700, 730, 760)
    }


def lean_gas() -> dict[str, float]:
    gas = gas_at(HYDROGEN, *FRESH)
    density = gas.density
    gas.equilibrate("HP")
    return {"density": round(density, 4), "adiabatic_temperature": round(gas.T, 0)}


def nitrogen() -> dict[str, float]:
    gas = gas_at(MECHANISMS / "helium_nitrogen.yaml", 300, ct.one_atm, "N2:1")
    return {
        "density": significant(gas.density, 6),
        "kinematic_viscosity": significant(gas.viscosity / gas.density, 5),
        "conductivity": significant(gas.thermal_conductivity, 5),
    }


def soret_exponent() -> float:
    """Of 10 % of hydrogen in nitrogen at rest, the mean of d ln(X_H2/X_N2)/d ln T from 300 to 600 K."""
    gas = ct.Solution(HYDROGEN)
    light, heavy = gas.species_index("H2"), gas.species_index("N2")
    exponents = []
    for temperature in 300 * 2 ** np.linspace(0.025, 0.975, 20):
        gas.TPX = temperature, 1e5, "H2:0.1, N2:0.9"
        ordinary = gas.density * gas.binary_diff_coeffs[light, heavy] * gas.Y[light] * gas.Y[heavy]
        exponents.append(-gas.thermal_diff_coeffs[light] / ordinary)
    return round(float(np.mean(exponents)), 3)


def diffusion() -> dict[str, float]:
    """At 300 K and 1 atm. The thermal diffusivity is that of nitrogen with 2 % of helium."""
    helium = gas_at(MECHANISMS / "helium_nitrogen.yaml", 300, ct.one_atm, "HE:0.02, N2:0.98")
    hydrogen = gas_at(HYDROGEN, 300, ct.one_atm, "N2:1")
    return {
        "helium_in_nitrogen": significant(helium.binary_diff_coeffs[0, 1], 5),
        "hydrogen_in_nitrogen": significant(hydrogen.binary_diff_coeffs[0, hydrogen.species_index("N2")], 5),
        "thermal": significant(helium.thermal_conductivity / (helium.density * helium.cp_mass), 5),
        "soret_exponent": soret_exponent(),
    }


def radiation() -> dict[str, float]:
    """The loss of a volume of H2O:N2 = 1:3 at 1800 K and 1 atm, with no emission from the boundaries."""
    flame = ct.BurnerFlame(gas_at(HYDROGEN, 1800, ct.one_atm, "H2O:1, N2:3"), width=0.01)
    flame.burner.mdot = 1
    flame.radiation_enabled = True
    flame.boundary_emissivities = 0, 0
    flame.set_initial_guess()
    flame.flame.set_flat_profile("T", 1800)
    for name, fraction in zip(flame.gas.species_names, flame.burner.Y, strict=True):
        flame.flame.set_flat_profile(name, fraction)
    flame.eval()
    return {"loss": significant(flame.flame.radiative_heat_loss[1], 6)}


def heat_capacity() -> dict[str, float]:
    """cp at 1000 K over its mean from 200 K."""

    def ratio(name: str) -> float:
        cold, hot = (gas_at(METHANE, temperature, 1e5, f"{name}:1") for temperature in (200, 1000))
        return round(float(hot.cp_mass * 800 / (hot.enthalpy_mass - cold.enthalpy_mass)), 3)

    return {name: ratio(name) for name in ("O2", "CH4")}


Group = Callable[[], Mapping[str, object]]
QUICK: list[Group] = [
    ignition,
    thin_ignition,
    lean_gas,
    nitrogen,
    diffusion,
    radiation,
    heat_capacity,
    shocks.helium_tube,
    reactors.delays,
    shocks.sedov,
    shocks.cone,
]
SLOW: list[Group] = [
    reactors.detonations,
    flames.burner_flame,
    flames.counterflow,
    flames.lean_flame,
    flames.paper_flame,
    flames.methane_flame,
]


def main() -> None:
    groups = {group.__name__: group for group in QUICK + SLOW}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"of {', '.join(groups)}; by default all")
    parser.add_argument("--quick", action="store_true", help="leave out the flames and detonations")
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if a figure differs")
    arguments = parser.parse_args()
    if unknown := set(arguments.groups) - set(groups):
        parser.error(f"no such group: {', '.join(unknown)}")

    stored = json.loads(FIGURES.read_text(encoding="utf-8"))
    chosen = [groups[name] for name in arguments.groups or groups]
    found = {group.__name__: group() for group in chosen if group in QUICK or not arguments.quick}
    changed = [name for name in found if found[name] != stored.get(name)]
    for name in changed:
        print(f"{name}: {json.dumps(found[name])}\n  stored: {json.dumps(stored.get(name))}")
    if arguments.check:
        sys.exit(1 if changed else 0)
    FIGURES.write_text(json.dumps(stored | found, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()

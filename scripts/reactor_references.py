"""Ignition delays and detonations by Cantera, for `references.py`."""

import cantera as ct
import numpy as np
from flame_references import HYDROGEN, METHANE, Array
from shock_references import hugoniot, root

DILUTED = HYDROGEN, 298, 6670, "H2:2, O2:1, AR:7"
HYDROGEN_IN_AIR = HYDROGEN, 300, ct.one_atm, "H2:2, O2:1, N2:3.76"
METHANE_IN_OXYGEN = METHANE, 300, ct.one_atm, "CH4:1, O2:2"


def significant(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def peak(places: Array, heights: Array) -> float:
    """The top of the parabola through the highest point and its neighbours."""
    top = int(heights.argmax())
    curvature, slope, _ = np.polyfit(places[top - 1 : top + 2] - places[top], heights[top - 1 : top + 2], 2)
    return float(places[top] - slope / (2 * curvature))


def steepest_rise(gas: ct.Solution, end: float, *, constant_volume: bool) -> float:
    kind = ct.IdealGasReactor if constant_volume else ct.IdealGasConstPressureReactor
    reactor = kind(gas, clone=True)
    network = ct.ReactorNet([reactor])
    network.rtol = 1e-10
    network.atol = 1e-20
    times = [0.0]
    temperatures = [gas.T]
    while times[-1] < end:
        times.append(network.step())
        temperatures.append(reactor.T)
    steps = np.diff(times)
    return peak(np.array(times[1:]) - steps / 2, np.diff(temperatures) / steps)


def delays() -> dict[str, object]:
    """The time of the steepest rise of T from 1 atm, at each first temperature."""
    mixtures = {
        "hydrogen": (HYDROGEN, "H2:2, O2:1, N2:3.76", (850, 1100)),
        "methane": (METHANE, "CH4:1, O2:2, N2:7.52", (1000, 1800)),
        "diluted": (METHANE, "CH4:1, O2:2, AR:997", (1500, 2200)),
        "seeded": (METHANE, "CH4:1, O2:2, H:0.1", (600, 640)),
    }
    found: dict[str, object] = {}
    for name, (mechanism, mixture, temperatures) in mixtures.items():
        gas = ct.Solution(mechanism)
        for constant in ("volume", "pressure"):
            each = {}
            for temperature in temperatures:
                gas.TPX = temperature, ct.one_atm, mixture
                delay = steepest_rise(gas, 10, constant_volume=constant == "volume")
                each[str(temperature)] = significant(delay, 4)
            found[f"{name}_{constant}"] = each
    return found


def induction_length(gas: ct.Solution, mass_flux: float) -> float:
    """From the shocked `gas`, by short steps at constant volume and returns to the Rayleigh line."""
    volume = 1 / gas.density
    momentum = gas.P + mass_flux**2 * volume
    enthalpy = gas.enthalpy_mass + (mass_flux * volume) ** 2 / 2
    step = steepest_rise(gas, 1e-4, constant_volume=True) / 1000
    reactor = ct.IdealGasReactor(gas, clone=False)
    network = ct.ReactorNet([reactor])
    positions = [0.0]
    thermicities = [0.0]
    while len(positions) < 1000 or thermicities[-1] > 0.8 * max(thermicities):
        network.advance(network.time + step)
        for _ in range(12):
            gas.HP = enthalpy - (mass_flux * volume) ** 2 / 2, momentum - mass_flux**2 * volume
            volume = 1 / gas.density
        of_moles = gas.mean_molecular_weight - gas.partial_molar_enthalpies / (gas.cp_mass * gas.T)
        positions.append(positions[-1] + mass_flux * volume * step)
        thermicities.append(float(np.sum(of_moles * gas.net_production_rates)) * volume)
        reactor.syncState()
    return peak(np.array(positions), np.array(thermicities))


def steady_detonation(gas: ct.Solution) -> dict[str, float]:
    def burnt_speed(compression: float) -> float:
        return hugoniot(gas, compression, burnt=True).speed

    compression = root(lambda ratio: burnt_speed(ratio + 1e-3) - burnt_speed(ratio - 1e-3), 1.5, 1.95, 16)
    burnt = hugoniot(gas, compression, burnt=True)
    shock = hugoniot(gas, root(lambda ratio: hugoniot(gas, ratio).speed - burnt.speed, 2, 9.5, 30))
    mass_flux = gas.density * burnt.speed
    gas.TP = shock.temperature, shock.pressure
    return {
        "speed": round(burnt.speed, 2),
        "T_vn": round(shock.temperature, 1),
        "p_vn": significant(shock.pressure, 5),
        "T_burnt": round(burnt.temperature, 0),
        "p_burnt": significant(burnt.pressure, 4),
        "induction_length": significant(induction_length(gas, mass_flux), 3),
    }


def detonations() -> dict[str, object]:
    """The slowest wave to equilibrium, its frozen shock, and the distance to the peak of its thermicity."""
    found: dict[str, object] = {}
    gases = {"argon": DILUTED, "air": HYDROGEN_IN_AIR, "methane": METHANE_IN_OXYGEN}
    for name, (mechanism, temperature, pressure, mixture) in gases.items():
        gas = ct.Solution(mechanism)
        gas.TPX = temperature, pressure, mixture
        found[name] = steady_detonation(gas)
    return found

"""Steady flames for `references.py`, by Cantera in the limit of a fine grid.

Cantera lacks the paper's law of diffusion, so a second-order solver here gives that speed from Cantera's
properties, and repeats the mixture-averaged one as a check on itself.
"""

from pathlib import Path

import cantera as ct
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

MECHANISMS = Path(__file__).resolve().parents[1] / "mechanisms"
HYDROGEN = MECHANISMS / "h2_oconaire.yaml"
METHANE = MECHANISMS / "gri30.yaml"
FRESH = (300, 1e5, "H2:0.188, O2:0.170, N2:0.642")
# The temperature that is held at x = 0, in K.
ANCHOR = 500.0


def refine(flame: ct.FreeFlame | ct.BurnerFlame, steepness: float, *, auto: bool = False) -> None:
    """Solves until the profiles change by at most this part of their range between points."""
    flame.max_grid_points = 50000
    flame.flame.set_steady_tolerances(default=(1e-7, 1e-12))
    flame.set_refine_criteria(ratio=2, slope=steepness, curve=2 * steepness, prune=0)
    flame.solve(loglevel=0, auto=auto)


def coarse_flame(
    mechanism: Path, fresh: tuple[float, float, str], transport: str, *, soret: bool = False
) -> ct.FreeFlame:
    gas = ct.Solution(mechanism)
    gas.TPX = fresh
    flame = ct.FreeFlame(gas, width=0.03)
    flame.transport_model = transport
    flame.soret_enabled = soret
    refine(flame, 0.03, auto=True)
    return flame


def cantera_limit(flame: ct.FreeFlame) -> float:
    """Its error is of first order, so the speeds are fitted by a parabola in the spacing."""
    spacings, speeds = [], []
    for steepness in (0.016, 0.008, 0.004, 0.002, 0.001):
        refine(flame, steepness)
        heat_release = np.maximum(flame.heat_release_rate[1:], 0) * np.diff(flame.grid)
        spacings.append(np.average(np.diff(flame.grid), weights=heat_release))
        speeds.append(flame.velocity[0])
    return float(np.polyfit(spacings, speeds, 2)[-1])


class CentralFlame:
    """Finite volumes about the points `x`. A state has a row for each: mass flux, T and each Y."""

    def __init__(self, x: Array, law: str) -> None:
        self.x = x
        self.law = law
        self.gas = ct.Solution(HYDROGEN)
        self.gas.TPX = FRESH
        self.fresh = self.gas.Y
        self.fresh_density = float(self.gas.density)

    def properties(self, rows: Array, names: list[str]) -> list[Array]:
        found = []
        for row in rows:
            self.gas.set_unnormalized_mass_fractions(row[2:])
            self.gas.TP = row[1], FRESH[1]
            found.append([getattr(self.gas, name) for name in names])
        return [np.array(column) for column in zip(*found, strict=True)]

    def fluxes(self, state: Array) -> Array:
        """Of the enthalpy and of each species, midway between the points."""
        middle = (state[1:] + state[:-1]) / 2
        names = ["density", "thermal_conductivity", "mix_diff_coeffs", "partial_molar_enthalpies"]
        density, conductivity, diffusivities, enthalpies = self.properties(middle, names)
        weights = self.gas.molecular_weights
        spacing = np.diff(self.x)[:, None]
        driving = np.diff(state[:, 2:], axis=0) / spacing
        if self.law == "mixture-averaged":
            moles = state[:, 2:] / weights
            slopes = np.diff(moles / moles.sum(axis=1, keepdims=True), axis=0) / spacing
            driving = slopes * weights * (middle[:, 2:] / weights).sum(axis=1, keepdims=True)
        diffusive = -density[:, None] * diffusivities * driving
        species = diffusive + middle[:, 2:] * (middle[:, :1] - diffusive.sum(axis=1, keepdims=True))
        conducted = -conductivity * np.diff(state[:, 1]) / spacing[:, 0]
        return np.column_stack([conducted + (species * enthalpies / weights).sum(axis=1), species])

    def residual(self, state: Array) -> Array:
        residual = np.zeros_like(state)
        (rates,) = self.properties(state[1:-1], ["net_production_rates"])
        residual[1:-1, 1:] = np.diff(self.fluxes(state), axis=0)
        residual[1:-1, 2:] -= rates * self.gas.molecular_weights * (self.x[2:] - self.x[:-2])[:, None] / 2
        residual[0, 1:] = state[0, 1:] - [FRESH[0], *self.fresh]
        residual[-1, 1:] = state[-1, 1:] - state[-2, 1:]
        anchor = int(np.argmin(np.abs(self.x)))
        residual[:, 0] = np.insert(np.diff(state[:, 0]), anchor, state[anchor, 1] - ANCHOR)
        return residual

    def jacobian(self, state: Array, residual: Array) -> Array:
        """For each point, the blocks of its left neighbour, itself and its right neighbour."""
        points, width = state.shape
        blocks = np.zeros((points, 3, width, width))
        for colour, column in np.ndindex(3, width):
            nudge = np.zeros_like(state)
            nudge[colour::3, column] = 1e-7 * np.abs(state[colour::3, column]) + 1e-10
            change = self.residual(state + nudge) - residual
            for moved in range(colour, points, 3):
                for row in range(max(moved - 1, 0), min(moved + 2, points)):
                    blocks[row, moved - row + 1, :, column] = change[row] / nudge[moved, column]
        return blocks

    def speed(self, state: Array) -> float:
        for _ in range(30):
            residual = self.residual(state)
            step = solve_tridiagonal(self.jacobian(state, residual), residual)
            state = state - step
            if abs(step[0, 0]) < 1e-8 * state[0, 0]:
                return float(state[0, 0]) / self.fresh_density
        raise RuntimeError("Newton's method did not converge")


def solve_tridiagonal(blocks: Array, right: Array) -> Array:
    right = right.copy()
    for i in range(1, len(right)):
        factor = blocks[i, 0] @ np.linalg.inv(blocks[i - 1, 1])
        blocks[i, 1] -= factor @ blocks[i - 1, 2]
        right[i] -= factor @ right[i - 1]
    following = np.zeros(right.shape[1])
    for i in reversed(range(len(right))):
        following = right[i] = np.linalg.solve(blocks[i, 1], right[i] - blocks[i, 2] @ following)
    return right


def central_limit(guess: ct.FreeFlame, law: str) -> float:
    places = guess.grid - np.interp(ANCHOR, guess.T, guess.grid)
    profiles = [guess.density * guess.velocity, guess.T, *guess.Y]
    speeds = []
    for count in (100, 200):
        x = 2e-4 * np.sinh(np.arange(-4 * count, 5 * count + 1, 2) / count)
        state = np.column_stack([np.interp(x, places, profile) for profile in profiles])
        speeds.append(CentralFlame(x, law).speed(state))
    return (4 * speeds[1] - speeds[0]) / 3


def lean_flame() -> dict[str, float]:
    """The speeds of the paper's flame under each of Cantera's laws, which are named as in a case."""
    laws = {
        "mixture-averaged": ("mixture-averaged", False),
        "soret": ("mixture-averaged", True),
        "multicomponent": ("multicomponent", False),
        "multicomponent-soret": ("multicomponent", True),
        "unity-lewis": ("unity-Lewis-number", False),
    }
    return {
        name: round(cantera_limit(coarse_flame(HYDROGEN, FRESH, transport, soret=soret)), 4)
        for name, (transport, soret) in laws.items()
    }


def paper_flame() -> dict[str, float]:
    """The same flame with the paper's law."""
    guess = coarse_flame(HYDROGEN, FRESH, "mixture-averaged")
    speed = central_limit(guess, "paper")
    own = central_limit(guess, "mixture-averaged")
    if abs(own - cantera_limit(guess)) > 1e-4:
        raise RuntimeError(f"the second-order solver's {own} m/s is not Cantera's speed")
    return {"speed": round(speed, 4)}


def methane_flame() -> dict[str, float]:
    flame = coarse_flame(METHANE, (300, ct.one_atm, "CH4:1, O2:2, N2:7.52"), "mixture-averaged")
    return {"speed": round(cantera_limit(flame), 4)}


def burner_flame() -> dict[str, float]:
    """Temperatures above a burner that gives its gas at 0.2 m/s."""
    gas = ct.Solution(HYDROGEN)
    gas.TPX = 300, 1e5, "H2:1, O2:1, N2:3.76"
    mass_flux = 0.2 * gas.density
    flame = ct.BurnerFlame(gas, width=0.01)
    flame.burner.mdot = mass_flux
    for steepness in (0.03, 0.01, 0.003):
        refine(flame, steepness, auto=steepness == 0.03)
    return {f"{x} mm": round(float(np.interp(1e-3 * x, flame.grid, flame.T)), 1) for x in (0.5, 1, 2)}


def counterflow() -> dict[str, list[float]]:
    """Peak temperatures of the bundled counterflow flame, against the strain on the air's side."""
    air_speeds = [1.2, 1.5, 1.819, 2.2, 2.7]
    gas = ct.Solution(HYDROGEN)
    gas.TPX = 300, ct.one_atm, "H2:1,N2:3"
    flame = ct.CounterflowDiffusionFlame(gas, width=0.01)
    flame.set_refine_criteria(ratio=3, slope=0.03, curve=0.06)
    streams = [(flame.fuel_inlet, "H2:1,N2:3", 1.158), (flame.oxidizer_inlet, "O2:0.21,N2:0.79", 1.0)]
    found: dict[str, list[float]] = {"strain": [], "peak_temperature": []}
    for speed in air_speeds:
        for inlet, fractions, factor in streams:
            gas.TPX = 300, ct.one_atm, fractions
            inlet.T = 300
            inlet.X = fractions
            inlet.mdot = gas.density * factor * speed
        flame.solve(loglevel=0, auto=speed == air_speeds[0])
        strains = -np.gradient(flame.velocity, flame.grid)[::-1]
        first_peak = np.argmax(strains < 0.9 * np.maximum.accumulate(strains) - 20)
        found["strain"].append(round(float(strains[:first_peak].max()), 1))
        found["peak_temperature"].append(round(float(flame.T.max()), 1))
    return found

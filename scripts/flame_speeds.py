#!/usr/bin/env python3
"""Remake the reference speeds of the lean hydrogen flame, in the limit of a fine grid.

Cantera gives the mixture-averaged one. It lacks the paper's law of diffusion, so a second-order solver
here gives that one from Cantera's properties, and repeats the first as a check on itself.
"""

from pathlib import Path

import cantera as ct
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

MECHANISM = Path(__file__).resolve().parents[1] / "mechanisms/h2_oconaire.yaml"
FRESH = (300, 1e5, "H2:0.188, O2:0.170, N2:0.642")
# The temperature that is held at x = 0, in K.
ANCHOR = 500.0


def cantera_flame(steepness: float, earlier: ct.FreeFlame | None = None) -> ct.FreeFlame:
    """A flame whose profiles change by at most this part of their range between points."""
    flame = earlier
    if flame is None:
        gas = ct.Solution(MECHANISM)
        gas.TPX = FRESH
        flame = ct.FreeFlame(gas, width=0.03)
        flame.max_grid_points = 50000
        flame.flame.set_steady_tolerances(default=(1e-7, 1e-12))
    flame.set_refine_criteria(ratio=2, slope=steepness, curve=2 * steepness, prune=0)
    flame.solve(loglevel=0, auto=earlier is None)
    return flame


def cantera_limit(flame: ct.FreeFlame) -> float:
    """Its error is of first order, so the speeds are fitted by a parabola in the spacing."""
    spacings, speeds = [], []
    for steepness in (0.016, 0.008, 0.004, 0.002, 0.001):
        flame = cantera_flame(steepness, flame)
        heat_release = np.maximum(flame.heat_release_rate[1:], 0) * np.diff(flame.grid)
        spacings.append(np.average(np.diff(flame.grid), weights=heat_release))
        speeds.append(flame.velocity[0])
    return float(np.polyfit(spacings, speeds, 2)[-1])


class CentralFlame:
    """Finite volumes about the points `x`. A state has a row for each: mass flux, T and each Y."""

    def __init__(self, x: Array, law: str) -> None:
        self.x = x
        self.law = law
        self.gas = ct.Solution(MECHANISM)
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


def main() -> None:
    flame = cantera_flame(0.03)
    print(f"mixture-averaged, Cantera: {cantera_limit(flame):.4f} m/s")
    for law in ("mixture-averaged", "paper"):
        print(f"{law}, second order: {central_limit(flame, law):.4f} m/s")


if __name__ == "__main__":
    main()

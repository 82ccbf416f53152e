#!/usr/bin/env python3
"""Remake the tables of stability limits in src/time/runge_kutta.rs, from the operator's eigenvalues.

The operators are built here anew, on Legendre polynomials. With --check, fail if the source differs.
"""

import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.complex128]

SOURCE = Path(__file__).resolve().parents[1] / "src/time/runge_kutta.rs"
DEGREES = (1, 2, 3, 4)
PHASES = np.linspace(0, np.pi, 721)
# What SSP-RK2 may amplify undamped waves by in one step, at its default CFL number.
SLOW_GROWTH = 5e-6


class Cell:
    """Orthonormal Legendre polynomials on a cell of unit width."""

    def __init__(self, degree: int) -> None:
        modes = np.arange(degree + 1)
        self.right = np.sqrt(2 * modes + 1.0)
        self.left = self.right * (-1.0) ** modes
        is_coupled = (modes[None, :] > modes[:, None]) & ((modes[None, :] - modes[:, None]) % 2 == 1)
        self.derivative = 2 * np.outer(self.right, self.right) * is_coupled

    def advection(self, phase: float) -> Matrix:
        """-d/dx with the upwind flux, for a wave that turns by `phase` from cell to cell."""
        entering = np.outer(self.left, self.right) * np.exp(-1j * phase)
        return np.asarray(self.derivative.T - np.outer(self.right, self.right) + entering, dtype=complex)

    def laplacian(self, phase: float, penalty: int) -> Matrix:
        """d²/dx² by BR2."""
        shift = np.exp(1j * phase)
        half_jump = (self.left * shift - self.right) / 2
        gradient = self.derivative + np.outer(self.right + self.left / shift, half_jump)
        mean_slope = (self.right + self.left * shift) @ self.derivative / 2
        face_flux = mean_slope + penalty * (self.right @ self.right) * half_jump
        symbol = np.outer(self.right - self.left / shift, face_flux) - self.derivative.T @ gradient
        return np.asarray(symbol, dtype=complex)


@cache
def wave_spectrum(degree: int) -> Matrix:
    """The eigenvalues of advection, per unit of CFL = Δt (2p + 1) |v|/h."""
    values = np.concatenate([np.linalg.eigvals(Cell(degree).advection(phase)) for phase in PHASES])
    return np.asarray(values / (2 * degree + 1), dtype=complex)


def amplification(stages: int, z: Matrix) -> float:
    return float(np.max(np.abs(1 + z + z**2 / 2 + (stages == 3) * z**3 / 6)))


def largest(holds: Callable[[float], bool]) -> float:
    low, high = 0.0, 4.0
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


def cfl_limit(stages: int, degree: int) -> float:
    """For SSP-RK2 it is where the damped modes blow up: from p = 2 the others grow slowly at any step."""
    spectrum = wave_spectrum(degree)
    if stages == 2:
        spectrum = spectrum[-spectrum.real > np.abs(spectrum.imag)]
    return largest(lambda cfl: amplification(stages, cfl * spectrum) < 1 + 1e-9)


def undamped_cfl(degree: int) -> float:
    return largest(lambda cfl: amplification(2, cfl * wave_spectrum(degree)) < 1 + SLOW_GROWTH)


def laplacian_radius(dimension: int, degree: int) -> float:
    symbols = [Cell(degree).laplacian(phase, dimension) for phase in PHASES]
    return float(np.max(np.abs(np.linalg.eigvals(np.array(symbols)))))


def stored(pattern: str) -> list[float]:
    """The numbers in the part of the source that `pattern` captures."""
    found = re.search(pattern, SOURCE.read_text(encoding="utf-8"), re.DOTALL)
    assert found, pattern
    return [float(number) for number in re.findall(r"\d+\.\d+", found[1])]


def main() -> None:
    radii = [laplacian_radius(dimension, degree) for dimension in (1, 2, 3) for degree in DEGREES]
    # Each table, with its place in the source and the rounding that it has there.
    tables = [
        ("SSP-RK2", [cfl_limit(2, p) for p in DEGREES], r"Ssp2 => \[(1.*?)\]", 0.002),
        ("SSP-RK3", [cfl_limit(3, p) for p in DEGREES], r"Ssp3 => \[(1.*?)\]", 0.01),
        ("SSP-RK2, undamped, p > 1", [undamped_cfl(p) for p in DEGREES[1:]], r"\[SAFETY,(.*?)\]", 0.03),
        ("BR2 in 1D, 2D and 3D", radii, r"const LAPLACIAN_RADIUS.*?=(.*?);", 0.002),
    ]
    for name, values, pattern, rounding in tables:
        print(f"{name}: {', '.join(f'{value:.5g}' for value in values)}")
        if "--check" in sys.argv and not np.allclose(stored(pattern), values, rtol=rounding, atol=0):
            sys.exit(f"the source has {stored(pattern)}")


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Remake the coefficients of the stiff integrator's φ₁ in src/chemistry/series.rs.

φ₁(z) = (e^z − 1)/z is approximated by Σ a_n Wⁿ for n from 1 to 7, where W = 1/(1 − γz). Four conditions
make the sum exact to z² and as z → −∞. The three coefficients that remain free minimise the constant K of
the error bound K |W² (1 − W)³| over z ≤ ½. With --check, fail if the source differs.
"""

import re
import sys
from pathlib import Path

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

Array = NDArray[np.float64]

SOURCE = Path(__file__).resolve().parents[1] / "src/chemistry/series.rs"
LARGEST_Z = 0.5
FREE_COEFFICIENTS = 3
# The coefficients depend on the sampling of z by about this much, relatively.
AGREEMENT = 1e-4
W = Polynomial([0, 1])
# Adding a multiple of this polynomial keeps all four conditions.
ERROR_SHAPE = W**2 * (1 - W) ** 3


def constrained_part(gamma: float) -> Polynomial:
    """The quartic in W that meets the four conditions.

    With s = 1 − W, z = −s/(γ (1 − s)), and the Taylor series of (φ₁ − γW)/W² in s gives the quadratic.
    """
    s = Polynomial([0, 1])
    inverse_w = 1 + s + s**2
    z = -s * inverse_w / gamma
    quadratic = ((1 + z / 2 + z**2 / 6 - gamma * (1 - s)) * inverse_w**2).cutdeg(2)
    return Polynomial((gamma * W + W**2 * Polynomial(quadratic(1 - W).coef)).coef)


def minimax(basis: Array, target: Array) -> tuple[Array, float]:
    """The coefficients with the least largest error, and that error, by Remez's exchange."""
    count = basis.shape[1] + 1
    reference = np.linspace(0, len(target) - 1, count).astype(int)
    for _ in range(100):
        system = np.column_stack([basis[reference], (-1.0) ** np.arange(count)])
        solution = np.linalg.solve(system, target[reference])
        errors = target - basis @ solution[:-1]
        runs = np.split(np.arange(len(target)), np.flatnonzero(np.diff(errors > 0)) + 1)
        peaks = [run[np.argmax(np.abs(errors[run]))] for run in runs]
        while len(peaks) > count:
            peaks.pop(0 if abs(errors[peaks[0]]) < abs(errors[peaks[-1]]) else -1)
        if np.array_equal(peaks, reference):
            return np.asarray(solution[:-1], dtype=float), float(np.max(np.abs(errors)))
        reference = np.array(peaks)
    sys.exit("the exchange does not converge")


def fit(gamma: float) -> tuple[Array, float]:
    """The coefficients of W to W⁷, and the constant K."""
    w = np.linspace(1e-6, 1 / (1 - gamma * LARGEST_Z), 100_001)
    # Near z = 0 the error and its bound both vanish, and their ratio is round-off.
    w = w[np.abs(w - 1) > 1e-3]
    z = (1 - 1 / w) / gamma
    fixed = constrained_part(gamma)
    target = (np.expm1(z) / z - fixed(w)) / (w**2 * (1 - w) ** 3)
    free, bound = minimax(np.vander(w, FREE_COEFFICIENTS, increasing=True), target)
    return np.asarray((fixed + ERROR_SHAPE * Polynomial(free)).coef[1:], dtype=float), bound


def stored(name: str) -> list[float]:
    """The numbers in the value of a constant of the source."""
    found = re.search(rf"const {name}:[^=]*=(.*?);", SOURCE.read_text(encoding="utf-8"), re.DOTALL)
    assert found, name
    return [float(number) for number in re.findall(r"-?\d+\.\d+", found[1])]


def faults(gamma: float, coefficients: Array, bound: float) -> list[str]:
    """What is wrong with the source, given the fit."""
    phi = Polynomial([0, gamma, *stored("PHI")])
    error = Polynomial([0, *stored("ERROR")])
    constant = error.coef[2]
    checks = {
        "PHI differs from the fit": np.allclose(phi.coef[1:], coefficients, rtol=AGREEMENT, atol=0),
        "PHI breaks a condition": np.abs(((phi - constrained_part(gamma)) % ERROR_SHAPE).coef).max() < 1e-12,
        "ERROR is not K W² (1 − W)³": np.abs((error - constant * ERROR_SHAPE).coef).max() < 1e-15,
        "the K of ERROR is not the fit's, rounded up": bound < constant < 1.05 * bound,
    }
    return [fault for fault, holds in checks.items() if not holds]


def main() -> None:
    [gamma] = stored("GAMMA")
    coefficients, bound = fit(gamma)
    print(f"PHI: {coefficients.tolist()}\nK: {bound:.5f}")
    if "--check" in sys.argv and (found := faults(gamma, coefficients, bound)):
        sys.exit("; ".join(found))


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Print Cantera's peak temperatures of the bundled counterflow flame, against its strain."""

import sys
from pathlib import Path

import cantera as ct
import numpy as np

HYDROGEN = Path(__file__).parent.parent / "mechanisms/h2_oconaire.yaml"
AIR_SPEEDS = [1.2, 1.5, 1.819, 2.2, 2.7]


def main() -> None:
    gas = ct.Solution(sys.argv[1] if len(sys.argv) > 1 else HYDROGEN)
    gas.TPX = 300, ct.one_atm, "H2:1,N2:3"
    flame = ct.CounterflowDiffusionFlame(gas, width=0.01)
    flame.set_refine_criteria(ratio=3, slope=0.03, curve=0.06)
    streams = [(flame.fuel_inlet, "H2:1,N2:3", 1.158), (flame.oxidizer_inlet, "O2:0.21,N2:0.79", 1.0)]
    for speed in AIR_SPEEDS:
        for inlet, fractions, factor in streams:
            gas.TPX = 300, ct.one_atm, fractions
            inlet.T = 300
            inlet.X = fractions
            inlet.mdot = gas.density * factor * speed
        flame.solve(loglevel=0, auto=speed == AIR_SPEEDS[0])
        strains = -np.gradient(flame.velocity, flame.grid)[::-1]
        first_peak = np.argmax(strains < 0.9 * np.maximum.accumulate(strains) - 20)
        print(f"[{strains[:first_peak].max():.1f}, {flame.T.max():.1f}],")


if __name__ == "__main__":
    main()

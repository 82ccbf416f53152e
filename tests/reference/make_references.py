#!/usr/bin/env python3
"""Write the tables of Cantera's values that the tests hold, and the bundled profile of the lean flame.

Run it from anywhere, with Cantera 3.2 installed, after changing a mechanism. Single figures come from
`scripts/references.py`.
"""

import csv
import json
from collections.abc import Iterable
from pathlib import Path

import cantera as ct
import numpy as np

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
HYDROGEN = ROOT / "mechanisms/h2_oconaire.yaml"
MECHANISMS = sorted([*ROOT.glob("mechanisms/*.yaml"), *ROOT.glob("tests/kinetics/*.yaml")])


def write_table(path: Path, header: list[str], rows: Iterable[Iterable[float]], digits: int) -> None:
    with path.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(header)
        writer.writerows([f"{value:.{digits}g}" for value in row] for row in rows)


def write_properties(path: Path) -> None:
    """Seeded states with their properties. `gross` is creation plus destruction, the scale of a rate."""
    gas = ct.Solution(path)
    has_transport = gas.transport_model != "none"
    random = np.random.default_rng(7)
    rows = []
    for index, temperature in enumerate(np.linspace(310, min(gas.max_temp, 2900), 6)):
        fractions = 10 ** random.uniform(-4, 0, gas.n_species)
        fractions[2::3] *= index % 2
        gas.TPX = temperature, 10 ** random.uniform(3.5, 6.8), fractions
        row = [gas.T, gas.P, *gas.X, gas.density, gas.cp_mass, gas.cv_mass, gas.h, gas.u, gas.s]
        if has_transport:
            row += [gas.viscosity, gas.thermal_conductivity, *gas.mix_diff_coeffs]
        if gas.n_reactions:
            coefficients = gas.reactant_stoich_coeffs + gas.product_stoich_coeffs
            progress = abs(gas.forward_rates_of_progress) + abs(gas.reverse_rates_of_progress)
            row += [*gas.net_production_rates, *(coefficients @ progress)]
        rows.append(row + [*gas.thermal_diff_coeffs] if has_transport else row)

    def each(prefix: str) -> list[str]:
        return [f"{prefix}_{name}" for name in gas.species_names]

    header = ["T", "p", *each("X"), "rho", "cp", "cv", "h", "u", "s"]
    header += ["mu", "lambda", *each("D")] if has_transport else []
    header += each("wdot") + each("gross") if gas.n_reactions else []
    header += each("DT") if has_transport else []
    write_table(HERE / f"{path.stem}.csv", header, rows, 17)


def equilibria() -> list[dict[str, object]]:
    gas = ct.Solution(HYDROGEN)
    found: list[dict[str, object]] = []
    for mixture in ("H2:2, O2:1, N2:3.76", "H2:2, O2:1", "H2O:1", "H2:1, O2:1e-6", "O2:1, AR:1"):
        for held in ("HP", "UV", "TP", "TV"):
            for temperature in (300, 3500):
                gas.TPX = temperature, 2e5, mixture
                gas.equilibrate(held)
                found.append(
                    {
                        "X": mixture,
                        "held": held,
                        "from": temperature,
                        "T": gas.T,
                        "p": gas.P,
                        "Y": list(gas.Y),
                    }
                )
    return found


def write_flame() -> None:
    """The lean flame with mixture-averaged transport, and T = 400 K at x = 0."""
    gas = ct.Solution(HYDROGEN)
    gas.TPX = 300, 1e5, "H2:0.188, O2:0.170, N2:0.642"
    flame = ct.FreeFlame(gas, width=0.03)
    flame.set_max_grid_points(flame.flame, 20000)
    for slope in (0.05, 0.01, 0.003):
        flame.set_refine_criteria(ratio=2, slope=slope, curve=2 * slope, prune=0)
        flame.solve(loglevel=0, auto=slope == 0.05)
    x = flame.grid - np.interp(400, flame.T, flame.grid)
    grid = 2e-4 * np.sinh(np.linspace(np.arcsinh(-20), np.arcsinh(70), 240))
    columns = [np.interp(grid, x, values) for values in (flame.velocity, flame.T, *np.maximum(flame.Y, 0))]
    header = ["grid", "p", "velocity", "T"] + [f"Y_{name}" for name in gas.species_names]
    rows = np.column_stack([grid, np.full_like(grid, 1e5), *columns])
    write_table(ROOT / "cases/cantera_lean_flame.csv", header, np.where(abs(rows) < 1e-14, 0, rows), 6)


def main() -> None:
    for path in MECHANISMS:
        write_properties(path)
    write_flame()
    lines = [json.dumps(entry) + "\n" for entry in equilibria()]
    (HERE / "equilibria.jsonl").write_text("".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()

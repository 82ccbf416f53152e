#!/usr/bin/env python3
"""Solve a seeded set of steady flames without a guess, and count those that converge.

Each is solved again at a tolerance of 1e-5, which shows whether its `error` was honest. Needs Cantera for its
ammonia mechanism. USC-II is left out unless its folder is given.
"""

import argparse
import csv
import math
import random
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import cantera as ct

ROOT = Path(__file__).resolve().parents[1]
AMMONIA = Path(ct.__file__).parent / "data/example_data/ammonia-CO-H2-Alzueta-2023.yaml"
HONEST = 3.0


@dataclass
class Family:
    name: str
    mechanism: list[str]
    fuels: list[str]
    ratios: tuple[float, float]
    count: int


@dataclass
class Outcome:
    options: list[str]
    seconds: float
    refusal: str = ""
    # The true error over the estimated one.
    honesty: float = 0.0
    error: float = 0.0


def families(usc: Path | None) -> list[Family]:
    blends = ["NH3:0.9,H2:0.1", "NH3:0.7,H2:0.3", "NH3:0.5,H2:0.5", "NH3:0.8,CO:0.1,H2:0.1"]
    found = [
        Family("Hydrogen", [str(ROOT / "mechanisms/h2_oconaire.yaml")], ["H2"], (0.4, 5), 100),
        Family("Methane", [str(ROOT / "mechanisms/gri30.yaml")], ["CH4"], (0.6, 1.5), 60),
        Family("Ammonia blends", [str(AMMONIA)], blends, (0.7, 1.4), 30),
    ]
    if usc:
        files = [
            f"{usc}/USC_Mech_ver_II.txt",
            f"--thermo={usc}/thermdat.txt",
            f"--transport={usc}/trandat.txt",
        ]
        found.append(Family("C3 and C4, USC-II", files, ["C3H8", "C4H10", "C3H6"], (0.7, 1.5), 20))
    return found


def conditions(family: Family, seed: int) -> list[list[str]]:
    """The corners of the range, and then points within it."""
    draw = random.Random(f"{family.name} {seed}")

    def between(low: float, high: float) -> float:
        return math.exp(draw.uniform(math.log(low), math.log(high)))

    points = [(phi, t, p) for phi in family.ratios for t in (300.0, 700.0) for p in (0.2, 40.0)]
    while len(points) < family.count:
        points.append((between(*family.ratios), draw.uniform(300, 700), between(0.2, 40)))
    return [
        [f"--fuel={draw.choice(family.fuels)}", f"--phi={phi:.3g}", f"--T={t:.0f}", f"--p={p:.3g}atm"]
        for phi, t, p in points
    ]


def solve(command: list[str], check: bool, options: list[str]) -> Outcome:
    def run(*more: str) -> tuple[dict[str, str], str]:
        done = subprocess.run([*command, *options, *more], capture_output=True, text=True, check=False)
        rows = list(csv.DictReader(done.stdout.splitlines()))
        return (rows[0], "") if done.returncode == 0 else ({}, done.stderr.strip().splitlines()[-1])

    start = time.perf_counter()
    row, refusal = run()
    outcome = Outcome(options, time.perf_counter() - start, refusal)
    if row and check:
        exact, outcome.refusal = run("--rtol=1e-5")
        outcome.error = abs(float(row["flame_speed"]) / float(exact.get("flame_speed", "nan")) - 1)
        outcome.honesty = outcome.error / float(row["error"])
    return outcome


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--usc", type=Path, help="the folder of USC-II's three Chemkin files")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", help="the start of one family's name")
    parser.add_argument("--quick", action="store_true", help="do not check the errors")
    args = parser.parse_args()
    print("| Fuel | Flames | Converged | Median s | Longest s | Largest error | Over `error`, at most |")
    print("|---" * 7 + "|")
    faults = []
    for family in (family for family in families(args.usc) if family.name.startswith(args.only)):
        with ThreadPoolExecutor(2) as pool:
            task = partial(solve, [args.binary, "flame", *family.mechanism], not args.quick)
            outcomes = list(pool.map(task, conditions(family, args.seed)))
        solved = [one for one in outcomes if not one.refusal]
        seconds = sorted(one.seconds for one in outcomes)
        print(
            f"| {family.name} | {len(outcomes)} | {len(solved)} | {seconds[len(seconds) // 2]:.2f} "
            f"| {seconds[-1]:.2f} | {max(one.error for one in solved):.1e} "
            f"| {max(one.honesty for one in solved):.2f} |",
            flush=True,
        )
        faults += [one for one in outcomes if one.refusal or one.honesty > HONEST]
    for fault in faults:
        print(*fault.options, fault.refusal or f"the error is {fault.honesty:.1f} times the estimate")
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()

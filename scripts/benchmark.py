#!/usr/bin/env python3
"""Time ignidg beside Cantera, and print the ratios. Needs `pip install cantera==3.2.0` and an idle machine.

Each figure is the best of several short runs, which alternate with those that it is compared with.
"""

import argparse
import csv
import json
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import cantera as ct
import numpy as np

ROOT = Path(__file__).resolve().parents[1]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
H2O2 = Path(ct.__file__).parent / "data/h2o2.yaml"
HYDROGEN = ROOT / "mechanisms/h2_oconaire.yaml"
ROUNDS = 7
Measure = Callable[[], dict[str, float]]

FLAME = ["paper_flame", "initial.1.where=x > 3 cm", "time.end=10 us"]
PLANE_FLAME = [
    "lean_flame",
    "mesh={lower: [0, 0], upper: [8 mm, 2 mm], cells: [80, 20], periodic: [y]}",
    "initial=[{profile: {file: cantera_lean_flame.csv, origin: [4 mm, 0], velocity-offset: -0.7}}]",
    "time.end=1.5 us",
]
INVISCID = ["interface_constant_temperature", "time.end=3 ms"]
DETONATION = [
    "cellular_detonation",
    "mesh={lower: [0, 0], upper: [4 cm, 3 cm], cells: [40, 30]}",
    "initial.1={where: x < 14 mm + 4 mm*cos(2*pi*y/3 cm), T: 3500, p: 450 kPa, equilibrate: TP}",
    "boundaries.xmin=slip-wall",
    "time.end=8 us",
]
State = tuple[float, float, str]
FLAMES: dict[Path, State] = {
    HYDROGEN: (300, 1e5, "H2:0.188,O2:0.170,N2:0.642"),
    ROOT / "mechanisms/gri30.yaml": (300, 101325, "CH4:1,O2:2,N2:7.52"),
}
COMPARED = {
    "1D flame": FLAME,
    "1D inviscid": INVISCID,
    "1D detonation": ["detonation", "mesh={lower: [0], upper: [15 cm], cells: [300]}", "time.end=20 us"],
    "2D flame": PLANE_FLAME,
    "2D detonation": DETONATION,
    "3D vortex": ["taylor_green", "mesh.cells=[6, 6, 6]", "time.end=0.3 us"],
}


def build_commit(commit: str, mechanisms: str = "") -> Path:
    """The binary of a commit, which is kept in the target folder for the next time."""
    query = ["git", "rev-parse", "--short", f"{commit}^{{commit}}"]
    source = TARGET / "commits" / subprocess.check_output(query, cwd=ROOT, text=True).strip()
    if not (source / "Cargo.toml").exists():
        source.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=source, check=True)
    command = ["cargo", "build", "--release", "--quiet", "--target-dir=target"]
    subprocess.run(command, cwd=source, env=os.environ | {"IGNIDG_MECHANISMS": mechanisms}, check=True)
    return source / "target/release/ignidg"


def build(folder: Path, mechanisms: str = "", features: str = "") -> Path:
    """Named mechanisms are built without the flow solver, which the kernels do not need."""
    variables = {"IGNIDG_MECHANISMS": mechanisms, "IGNIDG_KERNELS_ONLY": "1"} if mechanisms else {}
    command = ["cargo", "build", "--release", "--quiet", f"--features={features}"]
    subprocess.run(command, cwd=ROOT, env=os.environ | variables, check=True)
    return Path(shutil.copy(TARGET / "release/ignidg", tempfile.mkdtemp(dir=folder)))


def cantera_costs(mechanism: Path) -> dict[str, float]:
    """ns per state, less the cost of setting the state and of the same number of calls from Python."""
    gas = ct.Solution(mechanism, transport_model="mixture-averaged")
    random = np.random.default_rng(0)
    fractions = random.dirichlet(np.ones(gas.n_species), 1024)
    states = list(zip(random.uniform(300, 3000, 1024), random.uniform(0.1, 3, 1024), fractions, strict=True))
    reads: dict[str, Callable[[], object]] = {
        "rates": lambda: gas.net_production_rates,
        "idle rates": lambda: gas.molecular_weights,
        "transport": lambda: (gas.viscosity, gas.thermal_conductivity, gas.mix_diff_coeffs),
        "idle transport": lambda: (gas.T, gas.density, gas.molecular_weights),
    }
    best = dict.fromkeys(reads, float("inf"))
    for name, read in list(reads.items()) * (30 if gas.n_species < 60 else 4):
        start = time.perf_counter_ns()
        for state in states:
            gas.TDY = state
            read()
        best[name] = min(best[name], (time.perf_counter_ns() - start) / len(states))
    return {kernel: best[kernel] - best[f"idle {kernel}"] for kernel in ("rates", "transport")}


def best_of_each(rounds: int, measures: Sequence[Measure]) -> list[dict[str, float]]:
    """The best figures of each measure, from runs that take turns."""
    turns = [[measure() for measure in measures] for _ in range(rounds)]
    return [{key: min(one[key] for one in runs) for key in runs[0]} for runs in zip(*turns, strict=True)]


def best_of(rounds: int, measure: Measure) -> dict[str, float]:
    return best_of_each(rounds, [measure])[0]


def our_costs(binary: Path, mechanism: Path) -> dict[str, float]:
    table = subprocess.run([binary, "bench", mechanism], check=True, capture_output=True, text=True).stdout
    return {f"{kind} {kernel}": float(cost) for kernel, kind, cost in csv.reader(table.splitlines()[1:])}


def kernel_costs(binary: Path, mechanism: Path) -> dict[str, float]:
    return our_costs(binary, mechanism) | cantera_costs(mechanism)


def kernels(folder: Path, mechanisms: list[Path]) -> None:
    binary = build(folder, ",".join(str(path.resolve()) for path in mechanisms))
    print("\n| Mechanism | Species | Unit, ns | Rates, ns | against Cantera | against generic ", end="")
    print("| Transport, ns | against Cantera | Jacobian, units |\n" + "|---" * 9 + "|")
    for path in mechanisms:
        cost = best_of(4, partial(kernel_costs, binary, path))
        unit, rates, transport = cost["rates"], cost["generated rates"], cost["generated transport"]
        print(
            f"| {path.stem} | {ct.Solution(path, transport_model=None).n_species} | {unit:.0f} | {rates:.0f} "
            f"| {unit / rates:.1f}× | {cost['generic rates'] / rates:.1f}× | {transport:.0f} "
            f"| {cost['transport'] / transport:.1f}× | {cost['generated jacobian'] / unit:.2f} |"
        )


def run(command: Sequence[str | Path], case: list[str], threads: int = 1) -> dict[str, float]:
    """The ns per node and step, the CPU seconds, the seconds of set-up, and the bytes per node."""
    settings = [*case[1:], "output={every: 1, snapshots: false, checkpoints: false}"]
    with tempfile.TemporaryDirectory() as out:
        options = ["--out", out, "--quiet", f"--threads={threads}", *(f"--set={one}" for one in settings)]
        process = subprocess.Popen([*command, "run", case[0], *options], stdout=subprocess.DEVNULL)
        started, usage = time.perf_counter(), os.wait4(process.pid, 0)[2]
        elapsed = time.perf_counter() - started
        summary = json.loads((Path(out) / "summary.json").read_text(encoding="utf-8"))
    return {
        "step": summary["ns_per_node_step"],
        "run": usage.ru_utime + usage.ru_stime,
        "set-up": elapsed - summary["wall_seconds"],
        "memory": 1024 * usage.ru_maxrss / summary["nodes"],
    }


def steps(binary: Path) -> None:
    cases = {
        "Flame": FLAME,
        "Flame, transport in every stage": [*FLAME, "physics.transport-tolerance=0"],
        "Flame, no stabilisation": [*FLAME, "physics.stabilization=none"],
        "2D flame": PLANE_FLAME,
        "2D detonation": DETONATION,
        "Two species, inviscid": INVISCID,
    }

    def measure() -> dict[str, float]:
        costs = {name: run([binary], case)["step"] for name, case in cases.items()}
        return costs | {path.stem: cantera_costs(path)["rates"] for path in (HYDROGEN, H2O2)}

    cost = best_of(ROUNDS, measure)
    print(f"\nOne unit is {cost['h2_oconaire']:.0f} ns for h2_oconaire, and {cost['h2o2']:.0f} ns for h2o2.")
    print("\n| Case | ns per node and step | h2_oconaire units |\n|---|---|---|")
    for name in cases:
        print(f"| {name} | {cost[name]:.1f} | {cost[name] / cost['h2_oconaire']:.3f} |")


def thread_costs(binary: Path, case: list[str]) -> dict[str, float]:
    """Two runs at once show what the machine allows."""
    with ThreadPoolExecutor(2) as pool:
        pair = max(pool.map(lambda _: run([binary], case)["step"], range(2)))
    return {"one": run([binary], case)["step"], "two": run([binary], case, 2)["step"], "pair": pair / 2}


def threads(binary: Path) -> None:
    print("\n| Case | Two threads against one | Two processes |\n|---|---|---|")
    cases = {"Flame": FLAME, "100 cells": ["lean_flame", "time.end=0.1 ms"], "2D detonation": DETONATION}
    for name, case in cases.items():
        cost = best_of(ROUNDS, partial(thread_costs, binary, case))
        print(f"| {name} | {cost['one'] / cost['two']:.2f}× | {cost['one'] / cost['pair']:.2f}× |")


def scaling(binary: Path) -> None:
    print("\n| Nodes | Diffusion | ns per node and step | Set-up, µs per node | Bytes per node |")
    print("|---" * 5 + "|")
    for rows, end, diffusion in (
        (140, "0.2 us", "auto"),
        (1400, "0.1 us", "auto"),
        (1400, "0.05 us", "explicit"),
    ):
        mesh = f"mesh={{lower: [0, 0], upper: [8 mm, {rows / 10} mm], cells: [80, {rows}], periodic: [y]}}"
        case = [*PLANE_FLAME, mesh, f"time.end={end}", f"time.diffusion={diffusion}"]
        cost = best_of(2, partial(run, [binary], case))
        nodes = 720 * rows
        set_up = 1e6 * cost["set-up"] / nodes
        print(f"| {nodes} | {diffusion} | {cost['step']:.0f} | {set_up:.1f} | {cost['memory']:.0f} |")


def ranks(binary: Path) -> None:
    case = [*DETONATION, "mesh={lower: [0, 0], upper: [4 cm, 4.5 cm], cells: [40, 46]}"]
    cost = best_of(ROUNDS, lambda: {n: run(["mpirun", "-n", n, binary], case)["step"] for n in ("1", "2")})
    print(f"\nTwo ranks against one, 2D detonation: {cost['1'] / cost['2']:.2f}×")


def our_flame(binary: Path, options: list[str | Path]) -> dict[str, float]:
    """The CPU seconds of the whole process, and the flame's speed."""
    process = subprocess.Popen([binary, "flame", *options, "--threads=1"], stdout=subprocess.PIPE, text=True)
    row = next(csv.DictReader(process.stdout or []))
    usage = os.wait4(process.pid, 0)[2]
    return {"seconds": usage.ru_utime + usage.ru_stime, "speed": float(row["flame_speed"])}


def cantera_flames(mechanism: Path, state: State, exact: float, bound: float) -> list[tuple[float, float]]:
    """The CPU seconds so far and the error, with the settings of Cantera's example and then finer."""
    gas = ct.Solution(mechanism)
    gas.TPX = state
    flame = ct.FreeFlame(gas, width=0.04)
    flame.max_grid_points = 50000
    flame.set_refine_criteria(ratio=3, slope=0.06, curve=0.12)
    start = time.process_time()
    flame.solve(loglevel=0, auto=True)
    # With the default tolerances, a lean hydrogen flame on a fine grid stalls short of its speed.
    flame.flame.set_steady_tolerances(default=(1e-7, 1e-12))
    flame.set_refine_criteria(ratio=3, slope=1e-6, curve=1e-6)
    rows = [(time.process_time() - start, abs(flame.velocity[0] / exact - 1))]
    while rows[-1][1] > bound:
        flame.refine(loglevel=0)
        flame.solve(loglevel=0, refine_grid=False)
        rows.append((time.process_time() - start, abs(flame.velocity[0] / exact - 1)))
    return rows


def flames(binary: Path, larger: list[Path], bound: float) -> None:
    print("\n| Flame | Ours, s | Cantera, s | Its error | Ratio | Refined, s | Its error | Ratio |")
    print("|---" * 8 + "|")
    for mechanism, state in FLAMES.items():
        options: list[str | Path] = [mechanism, f"--T={state[0]}", f"--p={state[1]}", f"--X={state[2]}"]
        ours = best_of(ROUNDS, partial(our_flame, binary, options))
        rows = cantera_flames(mechanism, state, ours["speed"], bound)
        cells = [
            f"{cost:.1f} | {error:.2%} | {cost / ours['seconds']:.0f}×" for cost, error in (rows[0], rows[-1])
        ]
        print(f"| {mechanism.stem} | {ours['seconds']:.3f} | {' | '.join(cells)} |", flush=True)
    for mechanism in larger:
        print(
            f"| {mechanism.stem} | {our_flame(binary, [mechanism, '--fuel=CH4', '--phi=1'])['seconds']:.2f} |"
        )


def our_delays(binary: Path, threads: int) -> dict[str, float]:
    options = ["gri30", "--fuel=CH4", "--phi=1", "--T=1000:2000:20", f"--threads={threads}"]
    start = time.perf_counter()
    subprocess.run([binary, "ignition", *options], check=True, capture_output=True)
    return {"seconds": time.perf_counter() - start}


def cantera_delays() -> dict[str, float]:
    """At its default tolerances, and only as far as 900 K above the start."""
    gas = ct.Solution(ROOT / "mechanisms/gri30.yaml", transport_model=None)
    start = time.perf_counter()
    for temperature in range(1000, 2001, 20):
        gas.TPX = temperature, ct.one_atm, "CH4:1, O2:2, N2:7.52"
        reactor = ct.IdealGasReactor(gas, clone=False)
        network = ct.ReactorNet([reactor])
        while temperature + 900 > reactor.T:
            network.step()
    return {"seconds": time.perf_counter() - start}


def delays(binary: Path) -> None:
    measures: list[Measure] = [cantera_delays, partial(our_delays, binary, 1), partial(our_delays, binary, 2)]
    cantera, *ours = (cost["seconds"] for cost in best_of_each(3, measures))
    print(f"\nAgainst Cantera: {cantera / ours[0]:.1f}× on one thread, {cantera / ours[1]:.1f}× on two")


def against(commit: str, binary: Path, rounds: int) -> None:
    binaries = [build_commit(commit), binary]
    print(f"\n| Case | {commit}, ns per node and step | Working tree | Ratio | Ratio of the run's CPU time |")
    print("|---" * 5 + "|")
    for name, case in COMPARED.items():
        old, new = best_of_each(rounds, [partial(run, [one], case) for one in binaries])
        ratios = " | ".join(f"{new[key] / old[key]:.3f}" for key in ("step", "run"))
        print(f"| {name} | {old['step']:.1f} | {new['step']:.1f} | {ratios} |", flush=True)


def kernels_against(commit: str, folder: Path, rounds: int) -> None:
    names = ",".join(path.stem for path in FLAMES)
    binaries = [build_commit(commit, names), build(folder, names)]
    print("\n| Mechanism | Rates, times as fast | Jacobian | Transport |\n|---|---|---|---|")
    for path in FLAMES:
        old, new = best_of_each(rounds, [partial(our_costs, one, path) for one in binaries])
        keys = [f"generated {kernel}" for kernel in ("rates", "jacobian", "transport")]
        print(f"| {path.stem} | {' | '.join(f'{old[key] / new[key]:.2f}×' for key in keys)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parts = ["kernels", "steps", "threads", "scaling", "flames", "delays", "ranks"]
    parser.add_argument("--only", nargs="+", choices=parts, default=parts[:-1], help="`ranks` needs MPI")
    default = [H2O2, ROOT / "mechanisms/gri30.yaml"]
    parser.add_argument("--mechanisms", nargs="+", type=Path, default=default, help="Cantera YAML files")
    parser.add_argument(
        "--flame-error", type=float, default=0.002, help="to which Cantera refines its flames"
    )
    parser.add_argument("--against", metavar="COMMIT", help="time only this commit and the working tree")
    parser.add_argument("--rounds", type=int, default=2 * ROUNDS, help="of each case, with --against")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        if args.against:
            against(args.against, build(Path(name)), args.rounds)
            kernels_against(args.against, Path(name), ROUNDS)
            return
        if "kernels" in args.only:
            kernels(Path(name), args.mechanisms)
        if "flames" in args.only:
            flames(
                build(Path(name)), [one for one in args.mechanisms if one not in default], args.flame_error
            )
        for part in (steps, threads, scaling, delays, ranks):
            if part.__name__ in args.only:
                part(build(Path(name), features="mpi" if "ranks" in args.only else ""))


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Time refinement against uniform meshes, and slow flames against release 0.1. Needs an idle machine.

Where the slower side would take hours, it runs for a shorter time, and its cost is scaled up.
"""

import argparse
import json
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from benchmark import build, build_commit

FIGURES = json.loads((Path(__file__).parents[1] / "src/verify/references.json").read_text(encoding="utf-8"))
RELEASE = "0b3627c"
QUIET = ["output.snapshots=false", "output.checkpoints=false"]
AUTO = "physics.acoustic-scaling=auto"
REFINED_FLAME = ["mesh.cells=[38]", "mesh.refine=5"]
BLAST = [
    "shock_bubble",
    "mesh.upper=[1, 1]",
    "physics.viscous=false",
    "initial=[{T: 300, p: 1 bar, X: N2}, {where: x^2 + y^2 < 0.01, p: 30 bar, T: 1500}]",
    "boundaries={xmin: slip-wall, ymin: slip-wall, xmax: outflow, ymax: outflow}",
    "time.end=1 ms",
]
# The case, its uniform cells, and its coarse cells with their levels.
REFINED: dict[str, tuple[list[str], str, str, int]] = {
    "detonation": (["detonation"], "2400", "75", 5),
    "tube": (["reactive_shock_tube", "time.end=190 us"], "3200", "100", 5),
    "flame": (["paper_flame"], "1216", "38", 5),
    "bubble": (["shock_bubble"], "304, 64", "38, 8", 3),
    "blast": (BLAST, "192, 192", "24, 24", 3),
}


@dataclass
class Run:
    cpu_seconds: float
    time: float
    wall_seconds: float
    flame_speed: float | None

    def cost(self) -> float:
        return self.cpu_seconds / self.time


def run(command: list[str | Path], case: list[str]) -> Run:
    with tempfile.TemporaryDirectory() as out:
        options = ["--out", out, "--quiet", "--threads=1", *(f"--set={one}" for one in case[1:] + QUIET)]
        process = subprocess.Popen([*command, "run", case[0], *options], stdout=subprocess.DEVNULL)
        usage = os.wait4(process.pid, 0)[2]
        summary = json.loads((Path(out) / "summary.json").read_text(encoding="utf-8"))
    seconds = usage.ru_utime + usage.ru_stime
    return Run(seconds, summary["time"], summary["wall_seconds"], summary.get("flame_speed"))


def report(name: str, slow: Run, fast: Run) -> None:
    speed = f", speed {fast.flame_speed:.5g} m/s" if fast.flame_speed else ""
    print(f"{name}: {slow.cost() / fast.cost():.1f}×, in {fast.cpu_seconds:.1f} s{speed}", flush=True)


def refinement(binary: Path, name: str) -> None:
    case, uniform, coarse, levels = REFINED[name]
    shortened = ["time.end=0.25 ms"] if name == "flame" else []
    slow = run([binary], [*case, f"mesh.cells=[{uniform}]", *shortened])
    report(name, slow, run([binary], [*case, f"mesh.cells=[{coarse}]", f"mesh.refine={levels}"]))


def steady_flame(binary: Path, folder: Path, options: list[str], origin: str, speed: float) -> str:
    """An initial state that the release can read too."""
    subprocess.run([binary, "flame", *options, "--out", folder], check=True, stdout=subprocess.DEVNULL)
    profile = f"file: '{folder}/flame_001.csv', origin: [{origin}], velocity-offset: {-speed}"
    return f"initial=[{{profile: {{{profile}}}}}]"


def hydrogen(binary: Path, release: Path, folder: Path) -> None:
    options = ["h2_oconaire", "--X=H2:0.188,O2:0.170,N2:0.642", "--p=1bar"]
    start = steady_flame(binary, folder, options, "5.6 mm", FIGURES["lean_flame"]["mixture-averaged"])
    report(
        "lean flame, auto",
        run([release], ["lean_flame", start, "time.end=1 ms"]),
        run([binary], ["lean_flame", AUTO]),
    )
    slow = run([release], ["paper_flame", "time.end=0.25 ms"])
    report("the paper's flame, refined and auto", slow, run([binary], ["paper_flame", *REFINED_FLAME, AUTO]))


def methane(binary: Path, release: Path, folder: Path) -> None:
    case = [
        "lean_flame",
        "mechanism=gri30",
        "mesh={lower: [0], upper: [6 mm], cells: [80]}",
        "boundaries.xmax.p=1 atm",
        steady_flame(
            binary, folder, ["gri30", "--fuel=CH4", "--phi=1"], "3.5 mm", FIGURES["methane_flame"]["speed"]
        ),
    ]
    subprocess.run([binary, "check", "methane_ignition"], check=True, stdout=subprocess.DEVNULL)
    slow = run([release], [*case, "time.end=50 us"])
    report("methane, auto", slow, run([binary], [*case, "time.end=1.5 ms", AUTO]))
    report("methane, unscaled", slow, run([binary], [*case, "time.end=0.5 ms"]))


def ranks(binary: Path) -> None:
    case = ["cellular_detonation", "mesh.upper=[9 cm, 3 cm]", "mesh.cells=[15, 5]", "time.end=8 us"]
    one, two = (run(["mpirun", "-n", count, binary], case).wall_seconds for count in "12")
    print(f"two ranks against one, refined 2D detonation: {one / two:.2f}×")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=[*REFINED, "hydrogen", "methane", "ranks"])
    parts: list[str] = parser.parse_args().parts
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        binary = build(folder, features="mpi" if "ranks" in parts else "")
        for part in parts:
            if part == "hydrogen":
                hydrogen(binary, build_commit(RELEASE), folder)
            elif part == "methane":
                methane(binary, build_commit(RELEASE, "gri30"), folder)
            elif part == "ranks":
                ranks(binary)
            else:
                refinement(binary, part)


if __name__ == "__main__":
    main()

"""Print the benchmark's tables as Markdown: `python -m benchmarks [GROUP ...]`."""

import compileall
import os
import platform
import sys
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from benchmarks.harness import ROOT

GROUPS = {
    "part": "One part",
    "fitting": "Fitting",
    "thin": "Thin records",
    "plant": "A whole plant",
    "work": "The work list",
    "catalog": "Parts lists",
    "issues": "Stock from issues",
    "schedule": "Schedules",
    "fleet": "Fleets",
}
PACKAGES = ("numpy", "scipy", "numba", "repyability", "relife", "surpyval", "simpy")


def processor():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor())


def main(groups):
    if unknown := set(groups) - set(GROUPS):
        sys.exit(f"unknown group {', '.join(unknown)}; choose from {', '.join(GROUPS)}")
    system = f"{platform.system()} {platform.machine()}"
    print(f"Hardware: {processor()}, {os.cpu_count()} cores, {system}.")
    print(
        f"Python {platform.python_version()}, {', '.join(f'{p} {version(p)}' for p in PACKAGES)}."
    )
    compileall.compile_dir(ROOT / "maintplan", quiet=1)  # as pip does when it installs a package
    missed = 0
    for group in groups or GROUPS:
        print(f"\n## {GROUPS[group]}\n\n| Figure | Measured | Target | Result | Detail |")
        print("| --- | --- | --- | --- | --- |")
        for figure in import_module(f"benchmarks.{group}").figures():
            print(figure.row(), flush=True)
            missed += not figure.met
    sys.exit(f"{missed} missed" if missed else 0)


if __name__ == "__main__":
    main(sys.argv[1:])

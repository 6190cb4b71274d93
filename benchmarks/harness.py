"""Timing helpers. Every target is a ratio or a size measured within one run."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent.parent
MAINTPLAN = [sys.executable, "-m", "maintplan"]


@dataclass(frozen=True)
class Figure:
    """A measured value, and the bounds that it must stay `at_most` and `at_least`."""

    name: str
    value: float
    at_most: float | None = None
    at_least: float | None = None
    detail: str = ""

    @property
    def met(self):
        low = self.at_least is None or self.value >= self.at_least
        return low and (self.at_most is None or self.value <= self.at_most)

    def row(self):
        bounds = (("≥", self.at_least), ("≤", self.at_most))
        target = ", ".join(f"{sign} {bound:g}" for sign, bound in bounds if bound is not None)
        verdict = "met" if self.met else "**missed**"
        value = f"{self.value:.{5 if self.value >= 1000 else 3}g}"
        return f"| {self.name} | {value} | {target} | {verdict} | {self.detail} |"


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: float


def best_time(function, repeat=7, number=1):
    """The least time of one call, in seconds, after a call to warm up."""
    function()
    times = []
    for _ in range(repeat):
        start = time.perf_counter()
        for _ in range(number):
            function()
        times.append((time.perf_counter() - start) / number)
    return min(times)


# A child's peak memory starts at its parent's, so a small process does the measuring.
_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def process(command, repeat=5):
    """The least wall time and the peak memory of a whole process."""
    runs = []
    for _ in range(repeat):
        done = subprocess.run(
            [sys.executable, "-c", _MEASURE, *map(os.fspath, command)],
            capture_output=True,
            text=True,
            cwd=ROOT,
        )
        if done.returncode:
            raise RuntimeError(done.stderr)
        runs.append([float(word) for word in done.stdout.split()])
    per_megabyte = 1 << (20 if sys.platform == "darwin" else 10)
    return Usage(min(run[0] for run in runs), max(run[1] for run in runs) / per_megabyte)

"""One part: start-up, growth with the candidates, and the optimum beside other libraries."""

import subprocess
import sys
import tracemalloc

import maintplan
from benchmarks.harness import MAINTPLAN, ROOT, Figure, best_time, process
from maintplan.life import renewal

SOLVE = [*MAINTPLAN, "solve", "configs/default.yaml"]
REPYABILITY = (
    "import surpyval; from repyability import NonRepairable; "
    "NonRepairable(surpyval.Weibull.from_params([1000, 2.5]), planned_cost=1, unplanned_cost=5)"
    ".optimal_replacement_policy()"
)
WEIBULL = {
    "lifetime": {"distribution": "weibull", "shape": 2.5, "scale": 1000},
    "costs": {"preventive": 1, "corrective": 5},
}


def repyability_seconds():
    import surpyval
    from repyability import NonRepairable

    def optimum():
        life = surpyval.Weibull.from_params([1000, 2.5])
        return NonRepairable(life, planned_cost=1, unplanned_cost=5).optimal_replacement_policy()

    return best_time(optimum, repeat=20, number=5)


def relife_seconds():
    from relife.lifetime_models import Weibull
    from relife.policies import AgeReplacementPolicy

    return best_time(
        lambda: AgeReplacementPolicy(Weibull(2.5, 1 / 1000)).compute_optimal_ar(cf=5, cp=1), 20, 3
    )


def start_up():
    floor = process([sys.executable, "-c", "import numpy, scipy.special"], 15)
    solve, peer = process(SOLVE, 15), process([sys.executable, "-c", REPYABILITY])
    for name, other, most in (
        ("importing numpy and scipy.special", floor, 2),
        ("a RePyability script", peer, 0.5),
    ):
        detail = f"{solve.seconds:.2f} s against {other.seconds:.2f} s"
        yield Figure(
            f"`solve` process / {name}", solve.seconds / other.seconds, most, detail=detail
        )
    yield Figure("`solve` process, peak memory (MB)", solve.megabytes, 150)
    command = [sys.executable, "-X", "importtime", *MAINTPLAN[1:], "--help"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    yield Figure("numpy modules that `--help` imports", imports.count(" numpy"), 0)


def growth():
    def usage(size):
        intervals = {"from": 0.2, "to": 1.2 - 1 / size, "step": 1 / size}
        config = maintplan.load(ROOT / "configs/hoseini-weibull.yaml", {"intervals": intervals})

        def work():
            return maintplan.evaluate(config), maintplan.rank(config), maintplan.solve(config)

        seconds = best_time(work, 3)
        tracemalloc.start()
        work()
        peak = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        return seconds, peak

    for name, unit, few, many in zip(
        ("time", "memory"), ("s", "MB"), usage(1000), usage(10_000), strict=True
    ):
        detail = f"{many:.2f} {unit} against {few:.2f} {unit}"
        yield Figure(f"10,000 candidates / 1,000, {name}", many / few, 12, detail=detail)


def optima():
    age, block = maintplan.load(WEIBULL), maintplan.load(WEIBULL | {"policy": "block"})

    def block_from_cold():
        renewal._band.cache_clear()
        renewal._settling_time.cache_clear()
        return maintplan.optimum(block)

    ours, peer = best_time(lambda: maintplan.optimum(age), 20, 100), repyability_seconds()
    for name, theirs in (("RePyability", peer), ("relife", relife_seconds())):
        detail = f"{theirs * 1e3:.2f} ms against {ours * 1e3:.3f} ms"
        yield Figure(f"Age optimum, {name} / maintplan", theirs / ours, at_least=20, detail=detail)
    cold = best_time(block_from_cold, 20, 5)
    detail = f"{cold * 1e3:.2f} ms against {peer * 1e3:.2f} ms"
    yield Figure("Block optimum / RePyability's age optimum", cold / peer, 1, detail=detail)


def figures():
    yield from start_up()
    yield from growth()
    yield from optima()

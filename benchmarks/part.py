"""One part: start-up, growth with the candidates, and the optimum beside other libraries."""

import math
import subprocess
import sys
import tracemalloc

import maintplan
from benchmarks.harness import MAINTPLAN, ROOT, Figure, best_time, process
from maintplan.life import base, renewal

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
# Holding, stock-out and order costs, demand rate and lead time.
POISSON = [
    (20, 150, 100, 1.5, 2),
    (4, 28, 4, 12, 0.5),
    (10, 25, 1, 50, 1),
    (10, 25, 100, 50, 1),
    (2000, 365000, 200, 0.2, 0.5),
    (500, 300, 50, 0.1, 0.25),
]


def repyability_seconds():
    import surpyval
    from repyability import NonRepairable

    def optimum():
        life = surpyval.Weibull.from_params([1000, 2.5])
        return NonRepairable(life, planned_cost=1, unplanned_cost=5).optimal_replacement_policy()

    return best_time(optimum, repeat=20, number=5)


def relife_seconds(discount=0.0):
    from relife.lifetime_models import Weibull
    from relife.policies import AgeReplacementPolicy

    return best_time(
        lambda: AgeReplacementPolicy(Weibull(2.5, 1 / 1000)).compute_optimal_ar(
            cf=5, cp=1, discounting_rate=discount
        ),
        20,
        3,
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
    priced = process([*MAINTPLAN, "solve", "configs/pump-seal.yaml"], 15).seconds
    detail = f"{priced:.2f} s against {floor.seconds:.2f} s"
    yield Figure(
        "The same with a stock-out cost / that import", priced / floor.seconds, 2, detail=detail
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


def faster(name, theirs, ours, at_least):
    detail = f"{theirs * 1e3:.2f} ms against {ours * 1e3:.3f} ms"
    return Figure(name, theirs / ours, at_least=at_least, detail=detail)


def from_cold(config):
    """The time of `optimum` from plain numbers, with nothing remembered from an earlier call."""

    def optimum():
        for remembered in (renewal._band, renewal._settling_time, base._reliability_integral):
            remembered.cache_clear()
        return maintplan.optimum(config)

    return best_time(optimum, 20, 20)


def optima():
    """Both sides start from plain numbers, and build their own models."""
    ours, peer = from_cold(WEIBULL), repyability_seconds()
    yield faster("Age optimum, RePyability / maintplan", peer, ours, 20)
    yield faster("Age optimum, relife / maintplan", relife_seconds(), ours, 20)
    block = from_cold(WEIBULL | {"policy": "block"})
    detail = f"{block * 1e3:.2f} ms against {peer * 1e3:.2f} ms"
    yield Figure("Block optimum / RePyability's age optimum", block / peer, 1, detail=detail)
    ours = from_cold(WEIBULL | {"time_unit": "year", "discount_rate": math.expm1(0.001)})
    yield faster("Discounted optimum, relife / maintplan", relife_seconds(0.001), ours, 10)


def stock_rules():
    from stockpyl.rq import r_q_poisson_exact

    configs = [
        {
            "policy": "run_to_failure",
            "horizon": 1,
            "units": 1_000_000,  # so that the demand is Poisson, as it is for stockpyl
            "lifetime": {"distribution": "exponential", "rate": rate / 1_000_000},
            "costs": {"corrective": 1},
            "spares": {"holding_rate": h, "stockout_cost": p, "order_cost": k, "lead_time": lead},
        }
        for h, p, k, rate, lead in POISSON
    ]
    ours = best_time(lambda: [maintplan.solve(config) for config in configs])
    theirs = best_time(lambda: [r_q_poisson_exact(*case) for case in POISSON], 3)
    yield faster("Six priced stock rules, stockpyl / maintplan", theirs, ours, 5)


def figures():
    yield from start_up()
    yield from growth()
    yield from optima()
    yield from stock_rules()

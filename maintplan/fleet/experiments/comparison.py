"""What each kind of freedom is worth: the eight systems of the paper's Table A6."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np

from maintplan.fleet.experiments.anova import Anova, Design
from maintplan.fleet.model import Fleet, Plan
from maintplan.fleet.search.optimization import edge_warnings, optimized_run
from maintplan.fleet.simulation import measure
from maintplan.fleet.simulation.layout import FleetArrays, to_decisions
from maintplan.fleet.simulation.measure import REPLICATIONS, Moments, Progress, Simulation, silent
from maintplan.fleet.simulation.workload import check_sample, check_search, plan_orders
from maintplan.fleet.workers import Workers, open_workers
from maintplan.life.arrays import Array

# Each freedom, the option that holds it, and the only value left when it is withdrawn.
FREEDOMS: dict[str, tuple[str, Any]] = {
    "imperfect_maintenance": ("quality", 1.0),
    "expediting": ("expedite", 0.0),
    "batch_orders": ("order_quantity", 1),
}
SYSTEMS = {
    "R0": (False, False, False),
    "R1": (True, False, False),
    "R2": (False, True, False),
    "R3": (False, False, True),
    "R4": (True, True, False),
    "R5": (True, False, True),
    "R6": (False, True, True),
    "Baseline": (True, True, True),
}
_DESIGN = Design(list(FREEDOMS), list(SYSTEMS.values()))


@dataclass(frozen=True)
class ComparedSystem:
    """`allows` says, for each freedom, whether the plan could use it."""

    name: str
    allows: Mapping[str, bool]
    plan: Plan
    simulation: Simulation


@dataclass(frozen=True)
class Comparison:
    """All systems are priced on the same replications, so equal plans show equal costs.

    An effect is the change in cost rate from allowing a freedom: a saving is negative.
    """

    systems: tuple[ComparedSystem, ...]
    anova: Anova
    warnings: tuple[str, ...]


def restricted(fleet: Fleet, allowed: tuple[bool, ...]) -> Fleet:
    freedoms = zip(FREEDOMS.values(), allowed, strict=True)
    fixed: dict[str, Any] = {key: (value,) for (key, value), free in freedoms if not free}
    return replace(fleet, options=replace(fleet.options, **fixed))


def compare(
    fleet: Fleet,
    *,
    replications: int = REPLICATIONS,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Comparison:
    """Optimise the fleet with and without imperfect maintenance, expediting and batch orders.

    The arguments are those of `simulate`, and `replications` price each system's plan.
    """
    check_sample(replications, seed)
    check_search(fleet, replications)
    tasks = [
        (index, restricted(fleet, allowed), replications, seed, 0)
        for index, allowed in enumerate(SYSTEMS.values())
    ]
    done: dict[int, tuple[Plan, Simulation]] = {}
    with open_workers(workers, scheduler) as pool:
        for index, plan, simulation in pool.jobs(optimized_run, tasks):
            done[index] = plan, simulation
            progress(f"optimised {len(done)} of {len(SYSTEMS)} systems")
        systems = tuple(
            ComparedSystem(name, dict(zip(FREEDOMS, allowed, strict=True)), *done[index])
            for index, (name, allowed) in enumerate(SYSTEMS.items())
        )
        anova = _analyse(pool, fleet, [system.plan for system in systems], replications, seed)
    warnings = [
        *fleet.warnings,
        *measure.precision_warnings(systems[-1].simulation.cost_rate, replications),
        *(
            f"options.{key} holds only {value:g}, so {name.replace('_', ' ')} can change nothing"
            for name, (key, value) in FREEDOMS.items()
            if getattr(fleet.options, key) == (value,)
        ),
        *edge_warnings(fleet, [systems[-1].plan]),
    ]
    return Comparison(systems, anova, tuple(warnings))


def _analyse(
    workers: Workers, fleet: Fleet, plans: list[Plan], replications: int, seed: int
) -> Anova:
    """Replay the reported replications side by side, to get every effect in each of them."""
    key = measure.stream_key(seed, measure.Purpose.REPORT)
    shared = FleetArrays(fleet), [to_decisions(plan) for plan in plans], key
    tasks = measure.batches(0, replications, len(plans) * plan_orders(fleet, plans[0]))
    moments = reduce(Moments.merged, workers.map(_effects, shared, tasks))
    return _DESIGN.paired(moments.estimates(), replications)


def _effects(shared: tuple[FleetArrays, list[Array], int], first: int, count: int) -> Moments:
    layout, plans, key = shared
    costs = np.column_stack([layout.run(plan, key, first, count).cost for plan in plans])
    return Moments.of(_DESIGN.effects(costs / layout.horizon))

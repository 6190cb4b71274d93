"""Finding a plan, and then pricing it on replications that the search never saw."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from maintplan.errors import Fault, InputError
from maintplan.fleet.model import Fleet, Plan
from maintplan.fleet.search.descent import descend
from maintplan.fleet.search.genetic import GeneticSettings, evolve
from maintplan.fleet.search.trials import Improvement, OutOfTime, Trials
from maintplan.fleet.simulation.measure import REPLICATIONS, Progress, Simulation, measure, silent
from maintplan.fleet.simulation.workload import check_sample, check_search
from maintplan.fleet.workers import Workers, open_workers
from maintplan.spelling import option
from maintplan.words import listing, suggestion

METHODS = ("descent", "ga")
_EARLY = {
    "time_limit": "the search reached its time limit; this is the best plan that it had found",
    "interrupted": "the search was interrupted; this is the best plan that it had found",
}


@dataclass(frozen=True)
class SearchLog:
    """`stopped` is "finished", "time_limit" or "interrupted". `history` has each better plan."""

    method: str
    stopped: str
    replications: int
    history: tuple[Improvement, ...]


@dataclass(frozen=True)
class Optimization:
    """`simulation` is of fresh replications: `simulate` gives the same for this plan and seed."""

    plan: Plan
    simulation: Simulation
    search: SearchLog
    warnings: tuple[str, ...]


def optimize(
    fleet: Fleet,
    *,
    method: str = "descent",
    genetic: GeneticSettings | None = None,
    time_limit: float | None = None,
    replications: int = REPLICATIONS,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
    found: Callable[[Plan], None] | None = None,
) -> Optimization:
    """Search `fleet`'s candidates for the cheapest plan, and price it as `simulate` does.

    `method` is "descent", or "ga" with its settings in `genetic`. Ctrl-C or `time_limit` (seconds)
    ends the search early. `found` is given the plan as soon as the search ends, before the plan is
    priced. The other arguments are those of `simulate`.
    """
    _check_method(method, genetic, time_limit)
    check_sample(replications, seed)
    check_search(fleet, replications)
    with open_workers(workers, scheduler) as pool:
        trials, stopped = Trials(fleet, pool, progress, time_limit), "finished"
        try:
            if method == "ga":
                evolve(trials, seed, genetic or GeneticSettings())
            else:
                descend(trials, seed)
        except OutOfTime:
            stopped = "time_limit"
        except KeyboardInterrupt:
            if trials.best is None:
                raise
            stopped = "interrupted"
        assert trials.best is not None
        plan = trials.space.plan(trials.best)
        if found:
            found(plan)
        simulation = measure(pool, fleet, plan, replications, seed, progress)
    search = SearchLog(method, stopped, trials.replications, tuple(trials.history))
    warnings = [_EARLY[stopped]] if stopped in _EARLY else edge_warnings(fleet, [plan])
    return Optimization(plan, simulation, search, (*simulation.warnings, *warnings))


def optimized_run(
    workers: Workers, index: int, fleet: Fleet, replications: int, seed: int, sample: int
) -> tuple[int, Plan, Simulation]:
    """Run `index` of an experiment: the default search, priced on the numbered `sample`."""
    trials = Trials(fleet, workers, silent, None)
    descend(trials, seed)
    assert trials.best is not None
    plan = trials.space.plan(trials.best)
    return index, plan, measure(workers, fleet, plan, replications, seed, sample=sample)


def _check_method(method: str, genetic: GeneticSettings | None, time_limit: float | None) -> None:
    if method not in METHODS:
        raise InputError(Fault(f"is not known; {suggestion(method, METHODS)}", option("method")))
    if genetic and method != "ga":
        raise InputError(
            Fault(f"has no effect alone; add {option('method', 'ga')}", option("genetic"))
        )
    if time_limit is not None and not time_limit > 0:
        raise InputError(Fault(f"must be above 0 seconds, not {time_limit}", option("time_limit")))


def edge_warnings(fleet: Fleet, plans: list[Plan]) -> Iterator[str]:
    """Decisions that sit at the end of their candidates, where more might have been cheaper."""
    for key in ("reorder_point", "order_quantity"):
        *smaller, largest = getattr(fleet.options, key)
        names = {n for p in plans for n, rule in p.spares.items() if getattr(rule, key) == largest}
        if smaller and names:
            yield (
                f"the {key.replace('_', ' ')} of {listing(sorted(names), most=6)} is the largest "
                f"allowed, {largest}; widen options.{key} to see whether more is cheaper"
            )
    for end, word, remedy in ((0, "shortest", "shorter ones"), (-1, "longest", "null (never)")):
        names = {
            fleet.spares[part.spare].name
            for plan in plans
            for asset in fleet.assets
            for part, age in zip(asset.parts, plan.assets[asset.name].triggers, strict=True)
            if len(part.triggers) > 1 and age == part.triggers[end] < math.inf
        }
        if names:
            yield (
                f"a trigger of {listing(sorted(names), most=6)} is the {word} candidate; "
                f"add {remedy} to its `triggers` to see whether that is cheaper"
            )

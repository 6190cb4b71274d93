"""How the plan moves with goals, weights, priorities or any other config key."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import permutations, product
from typing import Any

from maintplan.errors import Fault, InfeasibleError, InputError
from maintplan.inputs.build import levels_of
from maintplan.inputs.config import Config
from maintplan.inputs.load import FOR_ORDERS, Source, check, load, override
from maintplan.inputs.preferences import GOAL_ALIASES, spell_priorities
from maintplan.jobs.part.part import Part
from maintplan.jobs.part.results import Plan, Run, Sweep
from maintplan.jobs.part.solve import Solver
from maintplan.spelling import option
from maintplan.words import short_list

MAX_RUNS = 10_000


def sweep(
    config: Source | None,
    vary: Mapping[str, Sequence[Any] | None],
    *,
    solver: Solver = "direct",
    progress: Callable[[str], None] | None = None,
) -> Sweep:
    """Solve for every combination of the values in `vary`; the last key changes fastest.

    Keys are dotted config keys or goal names. `{"priorities": None}` tries each order of levels.
    Values are as a config would give them. `progress` is called with a line after each run.
    """
    config = load(config)
    axes = {key: _values(config, key, values) for key, values in vary.items()}
    names = [GOAL_ALIASES.get(name := key.removeprefix("goals."), name) for key in axes]
    if len(set(names)) < len(names):
        raise InputError(Fault("one goal is varied under two names; keep one", option("vary")))
    if (size := math.prod(map(len, axes.values()))) > MAX_RUNS:
        message = f"that is {size:,} runs, over the limit of {MAX_RUNS:,}; vary less"
        raise InputError(Fault(message, option("vary")))
    settings = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    # A run is compared with the one that is a single step back in a single key.
    strides = [math.prod(map(len, list(axes.values())[n:])) for n in range(len(axes) + 1)]
    runs: list[Run] = []
    files = dict.fromkeys((about := Part.of(config).about).files)
    warnings: dict[str, None] = {}
    for values, variant in zip(settings, _variants(config, settings), strict=True):
        program = (part := Part.of(variant)).program(solver)
        files |= dict.fromkeys(part.files)
        try:
            with variant.placing_faults():
                plan, missed, reason = program.plan, program.missed(program.plan), None
            warnings |= dict.fromkeys(part.input_warnings() + program.warnings)
        except InfeasibleError as error:
            plan, missed, reason = None, (), str(error)
        back = max(stride for stride in strides if len(runs) % stride == 0)
        changed = bool(runs) and _decision(plan) != _decision(runs[-back].plan)
        runs.append(Run(values, plan, missed, changed, reason))
        if progress:
            progress(f"solved {len(runs):,} of {size:,}")
    return Sweep(
        replace(about, files=tuple(files)),
        tuple(runs),
        short_list(list(warnings), "`solve` one run to see its own"),
    )


def _values(config: Config, key: str, values: Sequence[Any] | None) -> Sequence[Any]:
    if values is None and key == "priorities":
        levels = [[goal.name for goal in level] for level in levels_of(config)]
        if len(levels) < 2:
            message = "needs goals on two levels or more; state them in `goals` and `priorities`"
            raise InputError(Fault(message, option("vary"), key))
        return [spell_priorities(order) for order in permutations(levels)]
    if values is None or isinstance(values, str) or not len(values):
        raise InputError(
            Fault(f"needs values, such as {key}=1,2,3 or {key}=1:9:2", option("vary"), key)
        )
    return values


def _variants(config: Config, settings: list[dict[str, Any]]) -> Iterator[Config]:
    """Every run's config, all checked before the first is solved."""

    def variant(values: dict[str, Any]) -> Config:
        return check(override(config.document, values, option("vary")), FOR_ORDERS)

    faults: dict[Fault, None] = {}
    for values in settings:
        try:
            variant(values)
        except InputError as error:
            faults |= dict.fromkeys(error.faults)
            if len(faults) >= 20:
                break
    if faults:
        raise InputError(*faults)
    return map(variant, settings)


def _decision(plan: Plan | None) -> tuple[float | None, int, float] | None:
    return None if plan is None else (plan.interval, plan.order_quantity, plan.reorder_point)

"""The rows of a parts list that have a lifetime: a plan each, within one budget."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from maintplan.decision.candidates import allowed
from maintplan.decision.misfits import missed_goals, rule_warnings, why_no_rule_fits
from maintplan.decision.verdict import Verdict, Weighed, verdict_on, why_not_today
from maintplan.errors import InfeasibleError, InputError
from maintplan.inputs.build import (
    current_interval_of,
    intervals_of,
    preferences_of,
    shutdown_step_of,
)
from maintplan.jobs.part.part import Part
from maintplan.jobs.part.results import Plan, finite
from maintplan.jobs.plant.catalog_results import CatalogPart
from maintplan.jobs.plant.items import ItemsToPlan, Progress
from maintplan.life.arrays import Rows
from maintplan.spelling import option
from maintplan.stock.problem import TOO_MANY
from maintplan.storeroom.branching import choose
from maintplan.storeroom.knapsack import Choice
from maintplan.storeroom.options import Options, PartToCost, cost_options
from maintplan.words import named


class PlannedLives(NamedTuple):
    """`choice` is the one by cost, and `frontier` holds purchases with their least total cost.
    `verdicts` are by row, for the parts that have a rule for a change."""

    parts: list[CatalogPart]
    choice: Choice
    frontier: list[tuple[float, float]]
    verdicts: dict[int, Verdict]
    warnings: tuple[str, ...] = ()


class Chosen(NamedTuple):
    """`warnings` are None where they are still to be found."""

    plan: Plan
    verdict: Verdict | None
    warnings: tuple[str, ...] | None = None


def plan_lives(
    to_plan: ItemsToPlan,
    by: str,
    budget: float | None,
    committed: float,
    time_limit: float,
    progress: Progress,
    in_shutdowns: bool,
) -> PlannedLives:
    """`committed` is the part of the budget that the other rows take, whatever is chosen here.
    `in_shutdowns` keeps to the intervals that a part's shutdowns allow."""
    plans = _by_goals(to_plan, progress) if by == "goals" else None
    options = _feasible_options(to_plan, budget, progress, in_shutdowns) if to_plan.parts else None
    if options is None or not to_plan.parts:
        _check_budget(to_plan, budget, committed, committed)
        stopped = "no_budget" if budget is None else "budget_not_binding"
        nothing = Choice(np.zeros(0, np.intp), 0.0, 0.0, 0.0, stopped)
        return PlannedLives([], nothing, [(0.0, 0.0)], {})
    rows = np.flatnonzero(options.allowed)
    sack = options.knapsack(rows)
    least = sack.spent(sack.thriftiest())
    _check_budget(to_plan, budget, least + committed, committed)
    choice = choose(sack, None if budget is None else max(budget - committed, least), time_limit)
    picked = rows[choice.picks]
    cheapest = rows[sack.cheapest()]
    chosen = (
        [plans[row] for row in to_plan.parts]
        if plans
        else list(by_cost(to_plan.parts.values(), options, picked, cheapest))
    )
    results = list(_results(to_plan, options, chosen, cheapest, picked))
    verdicts = {row: c.verdict for row, c in zip(to_plan.parts, chosen, strict=True) if c.verdict}
    warnings = () if plans else tuple(_at_an_edge(results, options, picked))
    return PlannedLives(results, choice, options.frontier(), verdicts, warnings)


def _check_budget(to_plan: ItemsToPlan, budget: float | None, least: float, fixed: float) -> None:
    if budget is not None and budget < least:
        labels = next(iter(to_plan.configs.values())).labels
        of_which = f"; the parts planned from their issues use {labels.money(fixed)} of that"
        raise InfeasibleError(
            f"no plan fits a budget of {labels.money(budget)}. The smallest budget that does, "
            f"with these candidates, is {labels.at_least(least)}{of_which if fixed else ''}",
            smallest_budget=least,
        )


def by_cost(
    parts: Iterable[Part], options: Options, picked: Rows, cheapest: Rows
) -> Iterator[Chosen]:
    """`cheapest` are the options that the parts would take with no budget."""
    total, is_open = options.judged_cost(), options.allowed | options.ruled_out
    pairs = zip(parts, options.costing.plans(picked), strict=True)
    for n, (part, plan) in enumerate(pairs):
        if not (odds := options.odds.get(index := int(options.part[picked[n]]))):
            yield Chosen(plan, None)
            continue
        today = options.baseline[index]
        rows = slice(today + 1 - len(odds.intervals), today + 1)
        forced = None
        if not is_open[today]:
            forced = why_not_today(options.costing.plan(today), part.terms, odds.rule)
        elif picked[n] != cheapest[n]:
            forced = "the budget decides it"
        own = Weighed(
            odds, total[rows], is_open[rows], picked[n] - rows.start, total[today], forced
        )
        yield Chosen(plan, verdict_on(own, part.policy, part.config.labels))


def _by_goals(to_plan: ItemsToPlan, progress: Progress) -> dict[int, Chosen]:
    plans, infeasible, invalid = {}, {}, {}
    for row, part in to_plan.parts.items():
        program = part.program()
        try:
            warnings = part.input_warnings() + program.warnings
            plans[row] = Chosen(program.plan, program.verdict, warnings)
        except InfeasibleError as error:
            infeasible[row] = str(error)
        except InputError as error:
            invalid[row] = str(error)
        progress(f"solved {len(plans):,} of {len(to_plan.parts):,} parts")
    to_plan.drop(invalid, InputError)
    to_plan.drop(infeasible)
    return plans


def _feasible_options(
    to_plan: ItemsToPlan,
    budget: float | None,
    progress: Progress,
    in_shutdowns: bool,
) -> Options:
    rows = list(to_plan.parts)
    options, reasons = options_of(to_plan.parts.values(), budget, progress, in_shutdowns)
    to_plan.drop({rows[i]: why for i, why in reasons.items() if options.too_many[i]}, InputError)
    to_plan.drop({rows[i]: why for i, why in reasons.items() if not options.too_many[i]})
    return options


def options_of(
    parts: Iterable[Part],
    budget: float | None,
    progress: Progress,
    in_shutdowns: bool = False,
    to_choose: bool = False,
) -> tuple[Options, dict[int, str]]:
    """The parts' options; and by its index, why a part has none."""
    items = [
        PartToCost(
            p.policy,
            p.terms,
            intervals_of(p.config),
            p.limits,
            current_interval_of(p.config),
            shutdown_step_of(p.config) if in_shutdowns else None,
            p.rule,
        )
        for p in parts
    ]
    options = cost_options(items, budget, progress, to_choose)
    impossible = np.flatnonzero(np.bincount(options.part, options.allowed) == 0).tolist()
    return options, {
        i: str(TOO_MANY) if options.too_many[i] else _why_none(items[i], options, i)
        for i in impossible
    }


def _why_none(item: PartToCost, options: Options, part: int) -> str:
    rows = np.flatnonzero(options.part == part)
    rows = rows[allowed(options.costing.criteria[rows], item.limits)]
    if len(rows) and not options.costing.rules.fits[rows].any():
        nearest = rows[options.costing.rules.operational_availability[rows].argmax()]
        return why_no_rule_fits(options.costing.plan(nearest), item.terms)
    which = "every interval that its shutdowns allow" if item.every else "every candidate"
    return f"its limits or its own budget rule out {which}, and running to failure; relax them"


def _results(
    to_plan: ItemsToPlan,
    options: Options,
    chosen: Sequence[Chosen],
    cheapest: Rows,
    picked: Rows,
) -> Iterator[CatalogPart]:
    total, interval = options.costing.total_cost, options.costing.criteria.interval
    baselines = options.baseline[options.part[picked]]
    columns = (total[baselines], interval[cheapest], total[picked] - total[cheapest])
    for (row, part), (plan, verdict, warnings), baseline, best, extra, moved in zip(
        to_plan.parts.items(),
        chosen,
        *(c.tolist() for c in (*columns, picked != cheapest)),
        strict=True,
    ):
        config = part.config
        if warnings is None:
            warnings = part.warnings(np.array([plan.age_limit]))
            warnings += tuple(rule_warnings(plan, part.policy, part.terms, config.labels))
            if config.goals and (missed := missed_goals(plan, preferences_of(config).goals)):
                warnings += (
                    f"the plan misses the goal on {missed}. A list is planned by cost; `catalog` "
                    f"with {option('by', 'goals')} follows the goals.",
                )
        result = CatalogPart(
            config.name,
            config.description,
            row,
            config.policy,
            config.time_unit,
            plan,
            "current_interval" if current_interval_of(config) else "run_to_failure",
            baseline - plan.total_cost if 0 < baseline < math.inf else None,
            moved,
            finite(best),
            extra,
            warnings,
            config.usage,
            unit_price=config.spares.unit_price if config.spares else None,
            estimate=part.source.estimate,
            log_check=part.source.log_check,
            current_interval=current_interval_of(config),
        )
        yield replace(result, **verdict.figures) if verdict else result


def _at_an_edge(parts: Sequence[CatalogPart], options: Options, picked: Rows) -> Iterator[str]:
    edge = options.at_edge[picked]
    if names := [parts[index].name for index in np.flatnonzero(edge).tolist()]:
        yield (
            f"for {named(names, 'part')} the best candidate is the first or the last; "
            "wider `intervals` may save more."
        )

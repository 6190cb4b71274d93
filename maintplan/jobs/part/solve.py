"""Which interval and order quantity, and what the alternatives would be."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf
from typing import Any, Literal, TypeVar

import numpy as np

from maintplan.decision.goals import with_goal_first
from maintplan.decision.preferences import SLACK
from maintplan.decision.program import GoalProgram
from maintplan.errors import Fault, InfeasibleError, InputError
from maintplan.inputs.build import current_interval_of
from maintplan.inputs.config import is_never
from maintplan.inputs.load import FOR_ORDERS, Source, check, load_for, override, read
from maintplan.inputs.values import parse_duration, parse_option, parse_whole
from maintplan.jobs.part.caution import cautions
from maintplan.jobs.part.explain import WORTH_SAYING, advice, explain
from maintplan.jobs.part.instructions import instructions
from maintplan.jobs.part.modes import mode_shares
from maintplan.jobs.part.part import Part
from maintplan.jobs.part.results import Alternatives, GoalResult, Plan, Solution
from maintplan.jobs.part.uncertainty import DRAWS, assess
from maintplan.spelling import option
from maintplan.words import quoted

Solver = Literal["cbc", "direct"]
N = TypeVar("N", int, float)


def solve(
    config: Source | None = None,
    *,
    interval: float | str | None = None,
    quantity: int | None = None,
    prefer: Literal["score", "cost"] | None = None,
    solver: Solver = "cbc",
    uncertainty: bool = False,
    draws: int = DRAWS,
    seed: int = 0,
    progress: Callable[[str], None] | None = None,
) -> Solution:
    """The plan that best meets the goals. Raises InfeasibleError if there is none.

    `config` is a Config, a path or a mapping. `interval` (in its time unit, or text such as
    "6 months" or "never") and `quantity` (spares) pin a choice, and `prefer` overrides that key.
    Both solvers give the same plan. `uncertainty` solves again for `draws` lifetimes resampled from
    the config's failure records, by `seed`. `progress` is called with a line on each.
    """
    part = part_to_plan(config, interval, prefer)
    program = pinned_program(part, solver, interval, quantity)
    return solution_of(part, program, draws if uncertainty else None, seed, progress)


def part_to_plan(source: Source | None, interval: Any, prefer: str | None) -> Part:
    if prefer:
        source = check(override(read(source), {"prefer": prefer}, option("prefer")), (), interval)
    return Part.of(load_for(source, FOR_ORDERS, interval))


def pinned_program(part: Part, solver: str, interval: Any, quantity: Any) -> GoalProgram:
    unit, usage = part.config.time_unit, part.config.usage
    at = _pin(
        interval, "interval", lambda v: inf if is_never(v) else parse_duration(v, unit, usage)
    )
    if at and at < inf and not len(part.intervals):
        message = "the config plans no replacement; give it a policy with an interval"
        raise InputError(Fault(message, option("interval")))
    return part.program(solver, at, _pin(quantity, "quantity", parse_whole))


def solution_of(
    part: Part,
    program: GoalProgram,
    draws: int | None = None,
    seed: int = 0,
    progress: Callable[[str], None] | None = None,
) -> Solution:
    with part.config.placing_faults():
        goals, equal = tuple(_goal_results(program)), _equal_quantities(program)
        others = _alternatives(program, current_interval_of(part.config))
    spread, warnings = (None, ()) if draws is None else assess(part, program, draws, seed, progress)
    return Solution(
        about=part.about,
        plan=program.plan,
        goals=goals,
        equal_quantities=equal,
        alternatives=others,
        solver=program.solver_used,
        notes=tuple(explain(part, program, goals, equal, others)),
        warnings=part.input_warnings() + program.warnings + warnings,
        uncertainty=spread,
        instructions=instructions(program.plan, part.policy, program.terms, program.labels),
        advice=(*cautions(part.source), *advice(program, others)),
        modes=mode_shares(program.policy, program.plan.age_limit),
        estimate=part.source.estimate,
        log_check=part.source.log_check,
        **(program.verdict.figures if program.verdict else {}),
    )


def _pin(value: Any, name: str, parse: Callable[[Any], N]) -> N | None:
    pinned = parse_option(value, name, parse)
    if pinned is not None and pinned <= 0:
        raise InputError(Fault(f"must be above 0, not {quoted(value)}", option(name)))
    return pinned


def _goal_results(program: GoalProgram) -> Iterator[GoalResult]:
    costing, levels = program.costing, program.preferences.levels
    for level, goals in enumerate(levels, 1):
        for goal in goals:
            value, if_first = getattr(program.plan, goal.figure), None
            if not (met := goal.is_met(value)):
                other = costing.plan(program.best_row(with_goal_first(levels, goal)))
                if_first = other if goal.is_met(getattr(other, goal.figure)) else None
            yield GoalResult(goal.name, goal.target, value, met, level, goal.weight, if_first)


def _equal_quantities(program: GoalProgram) -> tuple[int, int | None] | None:
    plan = program.plan
    goal = next((g for g in program.preferences.goals if g.name == "inventory_cost"), None)
    if goal is None or not goal.is_met(plan.inventory_cost) or not plan.order_quantity:
        return None
    met = (g for g in program.preferences.goals if g.is_met(getattr(plan, g.figure)))
    if wanted := next((g.target for g in met if g.name == "availability"), None):
        wanted = max(wanted, float(program.terms.least_availability))
        program = program.with_same_demand(terms=replace(program.terms, least_availability=wanted))
    stock = program.stock_at(plan.age_limit)
    least, most = stock.quantities_within(plan.order_quantity, goal.target * (1 + SLACK))
    return None if least == most else (least, most)


def _alternatives(program: GoalProgram, current: float | None) -> Alternatives:
    plan, terms, unpinned = program.plan, program.terms, program.unpinned

    def if_different(**relaxed: Any) -> Plan | None:
        other = program.with_same_demand(terms=replace(terms, **relaxed)).plan
        same = (other.interval, other.order_quantity) == (plan.interval, plan.order_quantity)
        return None if same else other

    def if_better(changed: GoalProgram) -> Plan | None:
        try:
            other = changed.plan
        except InfeasibleError:
            return None
        cheaper = other.total_cost < plan.total_cost * (1 - WORTH_SAYING)
        waits_less = other.operational_availability - plan.operational_availability > WORTH_SAYING
        return other if cheaper or (waits_less and changed.terms is not terms) else None

    def with_spares(more: int) -> Plan | None:
        point = plan.reorder_point + more * int(terms.pieces(program.policy))
        if not (terms.stockout_cost and plan.lead_time_demand and point >= -1):
            return None
        return program.plan_at(plan.age_limit, plan.order_quantity, point)

    by_cost = ahead = None
    if not program.preferences.prefer_cost and not program.interval and len(program.intervals):
        preferences = replace(program.preferences, prefer_cost=True)
        by_cost = if_better(program.with_same_demand(preferences=preferences))
    waits = plan.availability - plan.operational_availability > WORTH_SAYING
    could_save = plan.interval and (waits or plan.inventory_cost > WORTH_SAYING * plan.total_cost)
    if could_save and not terms.order_ahead and (terms.lead_time or program.policy.together):
        changed = replace(program, solver="direct", terms=replace(terms, order_ahead=True))
        ahead = if_better(changed)
    fits = unpinned.rules.fits & terms.affords(unpinned.purchase_cost)
    costs = np.where(fits, unpinned.total_cost, inf)
    has_least = program.quantity is None and terms.min_order != 1
    return Alternatives(
        cheapest=unpinned.plan(int(costs.argmin())),
        current=program.plan_at(current) if current else None,
        run_to_failure=program.plan_at(inf),
        without_budget=if_different(budget=inf) if terms.budget < inf else None,
        without_min_order=if_different(min_order=1) if has_least else None,
        prefer_cost=by_cost,
        order_ahead=ahead,
        one_fewer=with_spares(-1),
        one_more=with_spares(1),
    )

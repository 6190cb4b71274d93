"""Why the plan is what it is, in sentences."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from maintplan.decision.candidates import allowed
from maintplan.decision.misfits import cap_name, missed_target
from maintplan.decision.preferences import SLACK
from maintplan.decision.program import GoalProgram
from maintplan.inputs.build import sections_of
from maintplan.jobs.part.modes import dominant_mode, mode_shares
from maintplan.jobs.part.part import Part
from maintplan.jobs.part.results import Alternatives, GoalResult, Plan
from maintplan.policies.base import Policy
from maintplan.policies.inspected import Inspected
from maintplan.policies.inspection import Inspection
from maintplan.policies.search import cheapest
from maintplan.words import Labels, count, listing, percent

_SLOW_MOVER = 5  # spares in a lead time
WORTH_SAYING = 0.02  # of the cost


def explain(
    part: Part,
    program: GoalProgram,
    goals: Sequence[GoalResult],
    equal: tuple[int, int | None] | None,
    others: Alternatives,
) -> Iterator[str]:
    plan, labels = program.plan, program.labels
    if (positions := part.logged_positions) > 1:
        yield f"This is for one position. For all that the log shows, set `units: {positions}`."
    if part.interval_is_logged:
        today = labels.interval(part.config.current_interval or 0)
        yield f"With no current_interval, today's is taken from the records: {today}."
    yield from _choice(program, goals)
    if equal:
        span = f"{equal[0]:,} to {equal[1]:,}" if equal[1] else f"{equal[0]:,} up"
        best = "" if program.quantity else f"; {plan.order_quantity:,} costs least"
        yield f"Order quantities from {span} meet the goals equally{best}."
    if free := others.without_min_order:
        yield f"min_order binds. Without it, the plan {_instead(free, plan, labels)}."
    if rich := others.without_budget:
        needs = labels.at_least(rich.purchase_cost)
        yield f"The budget binds. With {needs}, the plan {_instead(rich, plan, labels)}."
    yield from _priorities(part, program, goals)
    if (plan.lead_time_demand or 0) < _SLOW_MOVER:
        yield from _one_spare_either_way(program, others)
    yield from _stock_bounds(program)
    yield from part.config.bare_rates()
    if part.config.shutdowns and plan.interval:
        yield "This plan takes no account of `shutdowns`; `schedule` fits it to them."
    yield from (_advisable if program.rule else _comparisons)(program, others)
    yield from filter(None, [part.wear_note()])
    if shares := mode_shares(program.policy, plan.age_limit):
        yield dominant_mode(shares, plan.interval, labels)
    yield from _inspecting(part, plan)


def _choice(program: GoalProgram, goals: Sequence[GoalResult]) -> Iterator[str]:
    """Which intervals were weighed, and by what."""
    if np.isfinite(program.candidates).sum() > len(program.intervals) and not program.rule:
        yield "The pinned interval joins the candidates, which changes every score."
    if not goals and program.interval is None and len(program.intervals):
        best = "the interval with the best AHP score"
        if program.preferences.prefer_cost:
            best = "the least total cost"
        among = ", among today's practice and the changes that are likely to pay"
        yield f"No goals are stated, so the plan takes {best}{among * bool(program.rule)}."
    if (
        excluded := np.isfinite(program.candidates).sum()
        - np.isfinite(program.criteria.interval).sum()
    ):
        why = "by the limits" if program.preferences.limits else "as unbounded"
        yield f"{count(excluded, 'candidate')} excluded {why}."


def _priorities(part: Part, program: GoalProgram, goals: Sequence[GoalResult]) -> Iterator[str]:
    """Which missed goals would be met if they came first."""
    plan, labels = program.plan, program.labels
    by_plan: dict[Plan, list[str]] = {}
    for goal in goals:
        if goal.if_first:
            by_plan.setdefault(goal.if_first, []).append(goal.name)
    if (
        by_plan
        and len(program.preferences.levels) > 1
        and "priorities" not in part.config.model_fields_set
    ):
        yield "The priorities are the default, with score and inventory_cost first."
    for other, names in by_plan.items():
        yield (
            f"Raising {listing(names, 'or')} to first priority meets it: the plan then "
            f"{_instead(other, plan, labels)}."
        )


def _one_spare_either_way(program: GoalProgram, others: Alternatives) -> Iterator[str]:
    plan, labels = program.plan, program.labels
    for words, kept in (("fewer", others.one_fewer), ("more", others.one_more)):
        if kept:
            spare = "spare" if program.terms.pieces(program.policy) == 1 else "set of spares"
            costs = _costs(kept, plan, labels) + _but(kept, program)
            yield f"Keeping one {spare} {words} {costs}."


def _but(other: Plan, program: GoalProgram) -> str:
    """Why a plan that is cheaper was not taken."""
    terms = program.terms
    if other.total_cost >= program.plan.total_cost:
        return ""
    if other.operational_availability < terms.least_availability:
        return ", but breaks the limit on availability"
    if set(program.missed(replace(other, score=program.plan.score or 0))) & {"availability"}:
        return ", but misses the goal on availability"
    if missed := missed_target(other, terms):
        return f", but gives {missed}"
    return (
        f", but is over {cap_name(other, terms)}"
        if (other.max or 0) > (program.plan.max or 0)
        else ""
    )


def _stock_bounds(program: GoalProgram) -> Iterator[str]:
    """Where a cap, or the availability that is wanted, sets the stock."""
    plan, terms, labels = program.plan, program.terms, program.labels
    capped = terms.capped
    target = next((g.target for g in program.preferences.goals if g.name == "availability"), 0.0)
    if not (capped or target or terms.least_availability) or plan.max is None:
        return
    unbounded = replace(terms, max_stock=math.inf, shelf_life=math.inf, least_availability=0.0)
    free = program.with_same_demand(terms=unbounded).plan_at(plan.age_limit, program.quantity)
    if (free.max or 0) > (plan.max or 0) and capped:
        yield (
            f"{cap_name(plan, terms)} binds. Without it, the max is {free.max:,} and the plan "
            f"{_costs(free, plan, labels)}."
        )
    elif capped and plan.availability >= target > plan.operational_availability:
        yield f"{cap_name(plan, terms)} allows too little stock for the goal on availability."
    elif free.operational_availability < plan.operational_availability - SLACK and not capped:
        yield (
            "The stock is raised for availability. The cheapest rule gives "
            f"{percent(free.operational_availability, 2)} with the wait for spares, and "
            f"{_costs(free, plan, labels)}."
        )


def _inspecting(part: Part, plan: Plan) -> Iterator[str]:
    """What the config's `inspection` section would do, where its policy leaves that unused."""
    own, sections = part.policy, sections_of(part.config, Inspection, part.policy.life)
    if (
        sections
        and own.spares_each == 1
        and not isinstance(own, Inspected)
        and part.config.costs.preventive
    ):
        best = cheapest(Inspection(own.life, own.prices, discount=own.discount, **sections))
        if (
            saving := 1 - best.cost_rate / plan.cost_rate
        ) > WORTH_SAYING and best.interval < math.inf:
            every = part.config.labels.interval(best.interval, 3)
            yield (
                f"`policy: inspection`, every {every}, would have a cost rate "
                f"{percent(saving)} lower."
            )


def advice(program: GoalProgram, others: Alternatives) -> Iterator[str]:
    """What a reader must see with the plan: that it is not the cheapest, and which key would be."""
    plan, labels = program.plan, program.labels
    for key, other in (
        ("prefer: cost", others.prefer_cost),
        ("spares.order_ahead: true", others.order_ahead),
    ):
        if other:
            saving = plan.total_cost - other.total_cost
            how = "ordering planned spares for their date"
            if other is others.prefer_cost:
                how = _replacing(other, labels, program.policy)
            gain = f"save {labels.money(saving)} ({percent(saving / plan.total_cost)})"
            if saving < WORTH_SAYING * plan.total_cost:
                gain = f"raise the availability to {percent(other.operational_availability, 2)}"
            yield f"`{key}` would {gain}, by {how}."
    by_failure = others.prefer_cost and others.prefer_cost.interval is None
    is_judged = program.rule and not program.interval  # and `prefer: cost` would have taken it
    if (
        others.run_to_failure.total_cost < plan.total_cost * 0.999
        and plan.interval
        and not (by_failure or is_judged)
    ):
        if program.preferences.goals and program.interval is None:
            yield "This best meets the goals, but running to failure would cost less."
        else:
            yield "Running to failure would cost less."


def _replacing(plan: Plan, labels: Labels, policy: Policy) -> str:
    every = "looking every " if isinstance(policy, Inspected) else "replacing every "
    return (every if plan.interval else "") + labels.interval(plan.age_limit)


def _comparisons(program: GoalProgram, others: Alternatives) -> Iterator[str]:
    plan, labels = program.plan, program.labels
    if len(program.intervals):
        least = others.cheapest
        only_stock = least.interval == plan.interval and program.quantity is None
        if only_stock or least.total_cost >= plan.total_cost * (1 - SLACK):
            yield "No allowed candidate is cheaper than this plan."
        elif least.interval or not plan.interval:
            cheapest_one = labels.interval(least.age_limit)
            yield f"The cheapest candidate, {cheapest_one}, {_costs(least, plan, labels)}."
        yield from _missing_candidate(program)
    if current := others.current:
        yield (
            f"The current interval, {labels.interval(current.age_limit)}, "
            f"{_costs(current, plan, labels)}."
        )
    failure, nothing = others.run_to_failure, program.policy.doing_nothing.capitalize()
    if plan.interval is None:
        return
    if failure.total_cost < plan.total_cost * (1 - SLACK):
        fits = program.keeps_limits(failure)
        yield (
            f"{nothing} is cheaper: it {_costs(failure, plan, labels)}"
            f"{'' if fits else ', but breaks the limits'}."
        )
    else:
        yield f"{nothing} {_costs(failure, plan, labels)}."


def _advisable(program: GoalProgram, others: Alternatives) -> Iterator[str]:
    """Under a rule, only what it would allow is set beside the plan."""
    plan, rule, failure = program.plan, program.rule, others.run_to_failure
    assert rule and program.verdict
    if plan.interval and rule.today < math.inf and failure.total_cost > plan.total_cost:
        nothing = program.policy.doing_nothing.capitalize()
        yield f"{nothing} {_costs(failure, plan, program.labels)}."
    best = np.array([cheapest(program.policy).interval])
    if program.verdict.changed and rule.within_a_step(best):
        yield from _missing_candidate(program)


def _missing_candidate(program: GoalProgram) -> Iterator[str]:
    best, terms = cheapest(program.policy), program.terms
    saving = 1 - best.cost_rate / program.criteria.cost_rate.min()
    if math.isinf(best.interval) or saving <= WORTH_SAYING:
        return
    at = program.stock_at(best.interval)
    purchases = at.rate[0] * terms.horizon * terms.unit_price
    if allowed(at.criteria, program.preferences.limits)[0] and terms.affords(purchases):
        yield (
            f"An interval near {program.labels.interval(best.interval, 3)} would have a cost "
            f"rate {percent(saving)} below every candidate's; consider adding one."
        )


def _instead(other: Plan, plan: Plan, labels: Labels) -> str:
    orders = f"orders {other.order_quantity:,}"
    if other.interval != plan.interval:
        every = f"replaces every {labels.interval(other.age_limit)}"
        orders = f"{every if other.interval else 'runs to failure'}, {orders}"
    return f"{orders} and {_costs(other, plan, labels)}"


def _costs(other: Plan, plan: Plan, labels: Labels) -> str:
    """The other plan's total cost beside this one's."""
    gap = other.total_cost - plan.total_cost
    if not math.isfinite(gap):
        return "has an unbounded cost"
    if abs(gap) <= SLACK * plan.total_cost:
        return "costs the same"
    share = percent(abs(gap) / plan.total_cost)
    return f"costs {labels.money(abs(gap))} ({share}) {'more' if gap > 0 else 'less'}"

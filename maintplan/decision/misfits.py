"""In words: why no stock rule fits, and what the one that does gives up."""

from collections.abc import Iterable, Iterator

from maintplan.decision.costing import Plan
from maintplan.decision.preferences import SLACK, Goal
from maintplan.policies import Policy
from maintplan.policies.inspection import Inspection
from maintplan.stock.terms import SupplyTerms
from maintplan.words import Labels, apart, listing, number, percent

_LONG_WAITS = 0.1  # of a position's time
_OFTEN = 0.1  # of the demands


def cap_name(plan: Plan, terms: SupplyTerms) -> str:
    """The key that caps this plan's max."""
    fresh = plan.demand / terms.horizon * terms.shelf_life
    return "spares.shelf_life" if fresh < terms.max_stock else "spares.max_stock"


def missed_target(plan: Plan, terms: SupplyTerms) -> str | None:
    """As "a fill rate of 80.0%, not 95.0%"."""
    for name in ("service_level", "fill_rate"):
        reached, wanted = getattr(plan, name), getattr(terms, name)
        if reached is not None and wanted and reached < wanted - 10 * SLACK:
            return f"a {name.replace('_', ' ')} of {percent(reached)}, not {percent(wanted)}"
    return None


def why_no_rule_fits(nearest: Plan, terms: SupplyTerms, pinned: bool = False) -> str:
    """`nearest` has the rule that comes nearest, and `pinned` says that its quantity is."""
    cap = cap_name(nearest, terms)
    order = f"the {'pinned' if pinned else 'smallest'} order, {number(nearest.order_quantity)}"
    if nearest.operational_availability < terms.least_availability * (1 - SLACK):
        reached, wanted = apart(nearest.operational_availability, float(terms.least_availability))
        return (
            f"with the wait for spares, the stock that {cap} allows gives an availability of "
            f"{reached}, below limits.availability.min of {wanted}. Relax one, or shorten the lead "
            "time"
        )
    if terms.target_stated and (missed := missed_target(nearest, terms)):
        return f"with {order}, the stock that {cap} allows gives {missed}. Relax one of them"
    return f"{order}, does not fit within {cap}; raise that, or allow a smaller order"


def missed_goals(plan: Plan, goals: Iterable[Goal]) -> str:
    """Their names. A score depends on the other candidates, and is left out."""
    judged = (goal for goal in goals if goal.name != "score")
    return listing(goal.name for goal in judged if not goal.is_met(getattr(plan, goal.figure)))


def cap_warnings(plan: Plan, terms: SupplyTerms) -> Iterator[str]:
    if not terms.capped or plan.max is None:
        return
    if missed := missed_target(plan, terms):
        yield f"{cap_name(plan, terms)} keeps the max at {number(plan.max)}, which gives {missed}."
    fresh = float(plan.demand / terms.horizon * terms.shelf_life)
    if plan.max > fresh * 1.01:
        yield (
            f"the smallest stock that works, {number(plan.max)}, is more than the "
            f"{number(fresh, 2)} used in spares.shelf_life; some may expire."
        )


def rule_warnings(plan: Plan, policy: Policy, terms: SupplyTerms, labels: Labels) -> Iterator[str]:
    """For a part with a lifetime."""
    yield from cap_warnings(plan, terms)
    unmet = 0.0 if plan.fill_rate is None else 1 - plan.fill_rate
    if isinstance(policy, Inspection) and plan.interval and unmet > _OFTEN:
        yield (
            f"{percent(unmet, 0)} of the defects that are found must wait for a spare. The plan "
            "takes the position to stop meanwhile; if it runs on, some will become failures."
        )
    if not (terms.stockout_cost and plan.waiting):
        return
    if terms.stockout_cost < plan.cost_rate:
        price = labels.calendar_rate(float(terms.stockout_cost))
        yield (
            f"spares.stockout_cost, {price}, is less than a running position costs in maintenance, "
            "so waiting looks like a saving; check it and its unit."
        )
    elif (idle := plan.waiting / float(terms.units)) > _LONG_WAITS:
        yield (
            f"a position waits for a spare {percent(idle, 0)} of the time; if that is too long, "
            "raise spares.stockout_cost or set limits.availability.min."
        )

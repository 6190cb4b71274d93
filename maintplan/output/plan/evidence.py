"""For each change, what it rests on, with a small chart."""

import math
from collections.abc import Iterator

from maintplan.jobs.plan.results import ItemStock, PlanOfPlant, Strategy
from maintplan.output.html import ON_A_PAGE, Card, Cards, Item, Sketch
from maintplan.output.plan import answer
from maintplan.output.plan.answer import rough
from maintplan.output.plan.tables import full_name, rule, the_rest
from maintplan.output.view import Text
from maintplan.words import HOURS, count, number, percent

_NEVER = 1.0  # where running to failure stands in a sketch; the intervals take the part before
_LONGEST = 0.82
_TALLEST = 1.6  # times the dearer of the two, at which the curve is cut off


def intervals(plan: PlanOfPlant) -> Iterator[Item]:
    changed = [each for each in answer.by_saving(plan) if each.changed]
    if changed:
        yield Text(
            "Each chart has a year's cost against the interval, with running to failure at the far "
            "right. The ring is today, and the dot is the plan. Ranges hold nine times in ten.",
            "dim",
        )
        yield Cards([_interval_card(each, plan) for each in changed[:ON_A_PAGE]])
    yield from the_rest(ON_A_PAGE, len(changed), "change")


def _interval_card(each: Strategy, plan: PlanOfPlant) -> Card:
    lead, facts = each.reason, []
    if each.saving:
        low, high = rough(each.saving_low), rough(each.saving_high)
        lead += (
            f" It {'saves' if each.saving > 0 else 'costs'} {rough(abs(each.saving), plan)} a year"
        )
        lead += f" ({low} to {high})." if low != high and each.saving > 0 else "."
    if each.assets:
        jobs = f"{count(each.failures, 'failure')} and {count(each.planned_jobs, 'planned job')}"
        facts.append(f"{jobs} at {count(len(each.assets), 'position')}.")
    if each.costs and each.costs.preventive:
        failure, job = rough(each.costs.corrective), rough(each.costs.preventive)
        facts.append(f"A failure costs {failure}, a planned change {job}.")
    title = full_name(each) + (f", class {each.criticality}" if each.criticality else "")
    return Card(title, lead, " ".join([*facts, _wear(each)]).strip(), _costs(each, plan))


def _wear(each: Strategy) -> str:
    if (shape := (each.lifetime or {}).get("shape")) is None:
        return ""
    return f"It {'wears' if shape >= 1.5 else 'hardly wears'} (shape {number(shape, 2)})."


def _costs(each: Strategy, plan: PlanOfPlant) -> Sketch | None:
    if not each.curve:
        return None
    *curve, (_, never) = each.curve
    start, span = math.log(curve[0][0]), math.log(curve[-1][0] / curve[0][0])

    def point(time: float | None) -> tuple[float, float]:
        if not time:
            return _NEVER, never
        days, cost = min(curve, key=lambda at: abs(at[0] - time * HOURS[plan.time_unit] / 24))
        return _LONGEST * (math.log(days) - start) / span, cost

    ring, dot = point(each.current_interval), point(each.interval)
    top = _TALLEST * max(y for _, y in (ring, dot) if y < math.inf)
    line = [(_LONGEST * (math.log(days) - start) / span, cost / top) for days, cost in curve]
    line.append((_NEVER, never / top))
    return Sketch(
        "Cost against interval",
        line=[(x, y) for x, y in line if y <= 1],
        ring=(ring[0], min(ring[1] / top, 1)),
        dot=(dot[0], min(dot[1] / top, 1)),
    )


def rules(plan: PlanOfPlant) -> Iterator[Item]:
    changed = [each for each in answer.by_gain(plan) if each.changed]
    if changed:
        when = "below the min" if plan.reorder_when == "below" else "to the min or below"
        yield Text(
            f"The system orders when stock falls {when}. Each bar runs from the min to the max: "
            "today's in grey, and the new one in blue.",
            "dim",
        )
        yield Cards(list(map(_rule_card, changed[:ON_A_PAGE])))
    yield from the_rest(ON_A_PAGE, len(changed), "change")


def _rule_card(each: ItemStock) -> Card:
    rules = (each.current_min, each.current_max), (each.min, each.max)
    change = f"From {rule(*rules[0])} to {rule(*rules[1])}"
    if each.fill_rate is not None:
        change += f", which fills {percent(min(each.fill_rate, 0.9999))}"
    if each.current_fill_rate is not None:
        change += f" (today {percent(min(each.current_fill_rate, 0.9999))})"
    ends = [(max(low or 0, 0), max(low or 0, high or 0, 0)) for low, high in rules]
    top = max(high for _, high in ends) or 1
    sketch = Sketch("Min to max", bars=[(low / top, high / top) for low, high in ends])
    return Card(full_name(each), f"{change}.", each.reason, sketch)

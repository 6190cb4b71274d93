"""For each change, what it rests on, with a small chart."""

import math
from collections.abc import Iterator

from maintplan.jobs.plan.results import ItemStock, PlanOfPlant, Strategy
from maintplan.output.html import ON_A_PAGE, Card, Cards, Item, Sketch
from maintplan.output.plan import answer
from maintplan.output.plan.answer import interval, rough, share
from maintplan.output.plan.tables import rule
from maintplan.output.view import Text
from maintplan.words import HOURS, count, number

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
    if changed[ON_A_PAGE:]:
        yield Text(f"The workbook has {count(len(changed) - ON_A_PAGE, 'smaller change')}.", "dim")


def _interval_card(each: Strategy, plan: PlanOfPlant) -> Card:
    which = f", class {each.criticality}" if each.criticality else ""
    change = f"From {interval(each.current_interval, plan)} to {interval(each.interval, plan)}"
    change = change.replace("on failure", "running to failure")
    low, high = rough(each.saving_low), rough(each.saving_high)
    effect = f"{'saves' if each.saving >= 0 else 'costs'} {rough(abs(each.saving), plan)} a year"
    effect += f" ({low} to {high})" * (low != high and each.saving > 0)
    facts = (
        f"{count(each.failures, 'failure')} and {count(each.planned_jobs, 'planned job')} at "
        f"{count(len(each.assets), 'position')}."
    ) * bool(each.assets)
    if each.costs and each.costs.preventive:
        failure, job = rough(each.costs.corrective), rough(each.costs.preventive)
        facts += f" A failure costs {failure}, a job {job}."
    why = each.reason.partition(": ")[2]
    facts += f" {_wear(each)}{why[:1].upper()}{why[1:]}"
    title = f"{each.item} {each.description}".strip() + which
    return Card(
        title,
        f"{change}: {effect}." if each.saving else f"{change}.",
        facts.strip(),
        _costs(each, plan),
    )


def _wear(each: Strategy) -> str:
    if (shape := (each.lifetime or {}).get("shape")) is None:
        return ""
    return f"It {'wears' if shape >= 1.5 else 'hardly wears'} (shape {number(shape, 2)}). "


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
    if changed[ON_A_PAGE:]:
        yield Text(f"The workbook has {count(len(changed) - ON_A_PAGE, 'smaller change')}.", "dim")


def _rule_card(each: ItemStock) -> Card:
    was, top = (
        (each.current_min or 0, each.current_max or 0),
        max(each.current_max or 0, each.max or 0) or 1,
    )
    change = f"From {rule(each.current_min, each.current_max)} to {rule(each.min, each.max)}"
    if each.fill_rate is not None:
        change += f": fills {share(each.fill_rate)}"
        change += f", today {share(each.current_fill_rate)}" * (each.current_fill_rate is not None)
    bars = [
        (max(low, 0) / top, min(max(low, high) / top, 1))
        for low, high in (was, (each.min or 0, each.max or 0))
    ]
    title, why = (
        f"{each.item} {each.description}".strip(),
        each.reason.partition(": today's rule fills")[0],
    )
    return Card(title, f"{change}.", f"{why.rstrip('.')}.", Sketch("Min to max", bars=bars))

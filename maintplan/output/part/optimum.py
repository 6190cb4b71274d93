"""The cheapest interval of all."""

from collections.abc import Iterator
from typing import Any

from maintplan.jobs.part.curves import CostCurve
from maintplan.jobs.part.instructions import replacement
from maintplan.jobs.part.modes import dominant_mode
from maintplan.jobs.part.results import NearOptimal, Optimum, PolicyOptimum
from maintplan.output.common import framed
from maintplan.output.view import Block, Facts, Text, TextTable, View, lazy_chart
from maintplan.policies import POLICIES
from maintplan.words import Labels, column, number, percent

_LAST = ("present_value", "availability")  # scripts expect these after all other columns


def view(result: Optimum, curve: CostCurve) -> View:
    return View(
        blocks=lambda: framed(result.about, _blocks(result)),
        data=lambda: result,
        rows=lambda: result.comparison or [_row(result)],
        warnings=result.warnings,
        chart=lazy_chart("cost", "cost_by_interval", curve, result),
    )


def _row(result: Optimum) -> dict[str, Any]:
    hidden = ("about", "near_optimal", "comparison", "warnings", "modes", *_LAST)
    row = {key: value for key, value in vars(result).items() if key not in hidden}
    for near in result.near_optimal:
        ends = {"shortest": near.shortest, "longest": near.longest}
        row[f"within_{near.within * 100:g}_percent"] = ends
    row["run_to_failure"] = {
        k: v for k, v in vars(result.run_to_failure).items() if k not in _LAST[:1]
    }
    row |= {key: getattr(result, key) for key in _LAST}
    if result.modes:
        row["dominant_mode"] = result.modes[0].mode
    return {"name": result.about.name, **row}


def _blocks(result: Optimum) -> Iterator[Block]:
    labels = result.about.labels
    if result.interval is None:
        policy = POLICIES[result.about.policy]
        never = (
            "Never replace early: run to failure"
            if policy.shows_ahead
            else policy.failure_instruction
        )
        if result.about.two_modes:
            never = (
                "Do not act on this yet: one lifetime favours running to failure, but may hide wear"
            )
        yield Text(f"{never}.", "lead")
        yield Text(result.reason or "")
    else:
        yield Text(replacement(result.interval, POLICIES[result.about.policy], labels, 5), "lead")
    yield facts(result)
    if result.modes:
        yield Text(dominant_mode(result.modes, result.interval, labels))
    if result.comparison:
        yield _comparison(result.comparison, labels)
        yield from _cheapest_policy(result.comparison, result.about.policy, labels)


def facts(result: Optimum) -> Facts:
    labels, saving = result.about.labels, result.saving
    rows = [("Cost rate", labels.rate(result.cost_rate) + ", for each position")]
    if result.present_value is not None:
        rows.append(("Present value", f"{labels.money(result.present_value)}, from a new part on"))
    if result.availability is not None:
        rows.append(("Availability", percent(result.availability, 2)))
    if result.exact_cost_rate is not None:
        rows.append(("Exact cost rate", labels.rate(result.exact_cost_rate)))
    if result.interval is not None:
        failure = labels.rate(result.run_to_failure.cost_rate)
        if saving is not None:
            failure += f"; the optimum {'saves' if saving >= 0 else 'loses'} {percent(abs(saving))}"
        rows.append((POLICIES[result.about.policy].doing_nothing.capitalize(), failure))
    if current := result.current_cost_rate:
        gain = 1 - result.cost_rate / current
        change = f"{'saves' if gain >= -1e-9 else 'loses'} {percent(abs(gain))}"
        rows.append(("Current interval", f"{labels.rate(current)}; the optimum {change}"))
    rows += [(f"Within {near.within:.0%}", _span(near, labels)) for near in result.near_optimal]
    if turning := result.turning_points:
        relation = (
            "holds: Cp/Cf = {} is below {}"
            if turning.holds
            else "fails: Cp/Cf = {} is not below {}"
        )
        rows.append(
            ("Condition 17", relation.format(number(turning.cost_ratio), number(turning.limit)))
        )
        if turning.minimum and turning.maximum:
            first, last = labels.time(turning.minimum, 5), labels.time(turning.maximum, 5)
            rows.append(("Roots", f"a local minimum at {first}, a maximum at {last}"))
    return Facts(rows)


def _span(near: NearOptimal, labels: Labels) -> str:
    if near.longest is None:
        return f"any interval from {labels.time(near.shortest or 0, 4)} up"
    return f"{number(near.shortest or 0)} to {labels.time(near.longest, 4)}"


def _cheapest_policy(
    optima: tuple[PolicyOptimum, ...], own: str, labels: Labels
) -> Iterator[Block]:
    """Minimal repair is another kind of repair, so it competes only where the config chose it."""
    rivals = [o for o in optima if o.policy == own or POLICIES[o.policy].renewed_by_failure]
    best = min(reversed(rivals), key=lambda found: found.cost_rate)
    name, words = best.policy, replacement(best.interval, POLICIES[best.policy], labels, 4)
    yield Text(f"The cheapest is {name}. {words}", "heading")


def _comparison(optima: tuple[PolicyOptimum, ...], labels: Labels) -> TextTable:
    rows = [
        [
            found.policy,
            "never" if found.interval is None else number(found.interval),
            cost,
            "" if found.saving is None else percent(round(found.saving, 9)),
            found.assumes,
        ]
        for found, cost in zip(optima, column(o.cost_rate for o in optima), strict=True)
    ]
    headers = ["Policy", f"Interval\n{labels.times}", f"Cost rate\n{labels.rate_unit}", "Saving"]
    return TextTable([*headers, "Assumes"], rows, "Each policy at its own optimum", words=[0, 4])

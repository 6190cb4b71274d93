"""What the views share."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from maintplan.jobs.part.results import About, Plan, Solution
from maintplan.life.findings import LogCheck
from maintplan.output.view import Block, Bullets, Text
from maintplan.policies import POLICIES
from maintplan.words import (
    Labels,
    amount,
    count,
    distribution_title,
    duration,
    listing,
    number,
    parameter_list,
    percent,
)

if TYPE_CHECKING:  # one part's commands start faster without these
    from maintplan.jobs.plant.catalog_results import CatalogPart, CurrentRule, PartBacktest, Totals
    from maintplan.jobs.plant.schedule_results import Schedule, ScheduledPart

_JUDGED = ("changed", "reason", "saving", "saving_low", "saving_high", "chance")
FOR_FAILURES_ONLY = (
    "Where planned spares are ordered ahead, the min and max cover failures only. They are safe "
    "only if planned jobs get their own orders."
)


def framed(about: About, blocks: Iterable[Block]) -> Iterator[Block]:
    """A result under its part and file, and over the account of any records that were fitted."""
    source = about.config or "no file"
    yield Text(f"{about.name} ({source})" if about.name else source, "title")
    yield Text(summary(about), "dim")
    yield from blocks
    if about.lifetime_origin:
        yield Text(about.lifetime_origin)


def summary(about: About) -> str:
    mean = about.labels.interval(about.mean_life, 4)
    usage = f", running {about.labels.time(about.usage, 4)} a day" if about.usage else ""
    if about.discount_rate:
        usage += f", discounted at {100 * about.discount_rate:g}% a year"
    return (
        f"{POLICIES[about.policy].title.capitalize()}, {count(about.units, 'position')}{usage}\n"
        f"{_life(about.lifetime)}, mean {mean}"
    )


def _life(settings: dict[str, Any]) -> str:
    def one(life: dict[str, Any]) -> tuple[str, str]:
        numbers = {k: v for k, v in life.items() if k not in ("distribution", "share")}
        return distribution_title(life["distribution"]), parameter_list(numbers)

    if modes := settings.get("modes"):
        each = (f"{name} ({', '.join(one(life))})" for name, life in modes.items())
        return f"Failure modes {listing(each)}"
    if mixture := settings.get("mixture"):
        each = (f"{percent(life['share'])} ({', '.join(one(life))})" for life in mixture)
        return f"A mixture of {listing(each)}"
    name, numbers = one(settings)
    return f"{name.capitalize()} life" + ("" if name == "exponential" else f" ({numbers})")


def judged_columns(part: Solution | CatalogPart) -> dict[str, Any]:
    """The last columns of a row, for a result in which any part is judged."""
    return {key: getattr(part, key) for key in _JUDGED}


def plan_columns(plan: Plan | None) -> tuple[dict[str, Any], dict[str, Any], dict[str, Any]]:
    """A plan's fields in three parts. Scripts count on the places of columns, so each part follows
    the other columns of the release that added it."""
    cells = [(field.name, getattr(plan, field.name, None)) for field in fields(Plan)]
    second, third = map(
        [name for name, _ in cells].index, ("stockout_cost", "operational_availability")
    )
    return dict(cells[:second]), dict(cells[second:third]), dict(cells[third:])


def saving_in_words(saved: Solution | ScheduledPart | Schedule, labels: Labels) -> str:
    """With its middle 90% and its chance, where it has them. A saving below 0 is a loss."""
    low, high = (number(end or 0.0, 3) for end in (saved.saving_low, saved.saving_high))
    span = f" (90%: {low} to {high})" * (low != high)
    return (
        f"{labels.money(saved.saving or 0.0)}{span} over today's practice{chance_in_words(saved)}"
    )


def judgement(part: Solution | ScheduledPart, labels: Labels) -> Iterator[tuple[str, str]]:
    """What a change saves, and how the forecast stands beside the log."""
    if part.changed and part.saving is not None:
        yield "Saving", saving_in_words(part, labels)
    if part.log_check:
        yield "The log", part.log_check.in_words()


def logs_in_words(checks: Sequence[LogCheck]) -> str:
    """Several parts' checks as one."""
    years = [c for c in checks if c.forecast_last_year is not None]
    return LogCheck(
        days=max(c.days for c in checks),
        positions=sum(c.positions for c in checks),
        failures=sum(c.failures for c in checks),
        forecast=sum(c.forecast for c in checks),
        failures_last_year=sum(c.failures_last_year or 0 for c in years),
        forecast_last_year=sum(c.forecast_last_year or 0 for c in years) if years else None,
    ).in_words()


def chance_in_words(saved: Solution | ScheduledPart | Schedule | Totals) -> str:
    if saved.chance is None or saved.saving_low == saved.saving_high:
        return ""
    return f"; {chance_cell(saved.chance)} likely to pay"


def chance_cell(chance: float | None) -> str:
    """Draws cannot tell a chance from 0 or 100% more finely."""
    if chance is None:
        return ""
    return "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else f"{chance:.0%}"


def min_and_max(rule: Plan | CurrentRule | PartBacktest) -> list[str]:
    """A min of "none" orders only what has been asked for."""
    low, high = ("" if level is None else amount(level) for level in (rule.min, rule.max))
    return ["none" if (rule.min or 0) < 0 else low, high]


def min_to_max(plan: Plan) -> str:
    """The min and the max in words, with how a system must read them."""
    reading = "below" if plan.min != plan.reorder_point else "at or below"
    return (
        f"min {amount(plan.min or 0)} and max {amount(plan.max or 0)}, ordering {reading} the min"
    )


def interval_cell(interval: float | None, labels: Labels | None = None) -> str:
    """With `labels` that have a usage, the length on the calendar follows."""
    if interval is None:
        return "on failure"
    calendar = f" ({labels.calendar(interval, 2)})" if labels and labels.usage else ""
    return duration(interval) + calendar


def percents(fractions: Iterable[float]) -> list[str]:
    """A column of percentages, with decimals enough to tell those near 100% apart."""
    fractions = list(fractions)
    gap = min((1 - f for f in fractions if f < 1 - 1e-6), default=1.0)
    decimals = next((d for d in (1, 2, 3) if gap >= 10.0**-d / 5), 4)
    return [f"{f:.{decimals}%}" if f == 1 else percent(f, decimals) for f in fractions]


def measure(name: str, value: float, labels: Labels, digits: int = 4) -> str:
    """A goal's quantity with its unit."""
    if name in ("availability", "reliability"):
        return percent(value, digits - 2)
    if name == "remaining_life":
        return labels.time(value, digits)
    if name == "score":
        return number(value, digits)
    unit = labels.rate_unit if name == "cost_rate" else labels.currency
    return f"{number(value, digits)} {unit}".strip()


def setting(value: Any) -> str:
    """A config value as it would be typed."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{k}: {setting(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(setting, value)) + "]"
    if isinstance(value, float | int):
        return number(value, 9)
    return "null" if value is None else str(value)


def accounts(sentences: Sequence[str], most: int = 6) -> Iterator[Text]:
    """How each file was read. A list may name a file of records in every row."""
    yield from (Text(sentence, "dim") for sentence in sentences[:most])
    if more := len(sentences[most:]):
        yield Text(f"The JSON result says how {count(more, 'more file')} were read.", "dim")


def warnings_in_words(warnings: Sequence[str]) -> Bullets:
    return Bullets([warning[:1].upper() + warning[1:] for warning in warnings], "Warnings")


def warnings_ahead(warnings: Sequence[str]) -> list[Text]:
    """Beside a page's answer, since its warnings come last."""
    return [Text(f"See {count(len(warnings), 'warning')} at the end.", "dim")] if warnings else []

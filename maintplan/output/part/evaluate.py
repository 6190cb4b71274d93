"""The candidates and their criteria."""

import math
from collections.abc import Iterator
from dataclasses import asdict

from maintplan.jobs.part.results import Candidate, Evaluation, RunToFailure
from maintplan.output.common import framed, interval_cell, percents
from maintplan.output.view import Block, Bullets, Text, TextTable, View, lazy_chart
from maintplan.spelling import option
from maintplan.words import column

_MOST_REASONS = 12


def view(result: Evaluation) -> View:
    return View(
        blocks=lambda: framed(result.about, blocks(result)),
        data=lambda: result,
        rows=lambda: result.candidates or [{"interval": None, **asdict(result.run_to_failure)}],
        warnings=result.warnings,
        chart=lazy_chart("criteria", "all_criteria", result),
    )


def blocks(result: Evaluation) -> Iterator[Block]:
    about, labels, candidates = result.about, result.about.labels, result.candidates
    both: list[Candidate | RunToFailure] = [*candidates, result.run_to_failure]
    columns = {
        f"Interval\n{labels.times}": [
            *(interval_cell(c.interval, labels) for c in candidates),
            "on failure",
        ],
        f"Cost rate\n{labels.rate_unit}": column(c.cost_rate for c in both),
        "Availability": percents(c.availability for c in both),
        f"Life left\n{labels.times}": [*column((c.remaining_life for c in candidates), 3), ""],
        "Reliability": [*percents(c.reliability for c in candidates), ""],
    }
    if about.discount_rate:
        values = column(math.inf if c.present_value is None else c.present_value for c in both)
        columns[f"Present\nvalue {labels.currency}".strip()] = values
    if about.horizon:
        columns[f"Spares in\n{labels.period(about.horizon)}"] = column(
            (c.demand or 0 for c in both), 3
        )
    excluded = [c for c in candidates if c.excluded]
    if excluded:
        columns[""] = [*("x" if c.excluded else "" for c in candidates), ""]
    yield TextTable(list(columns), list(zip(*columns.values(), strict=True)))
    if result.proposed:
        yield Text("These intervals are proposed; set `intervals` to choose your own.", "hint")
    reasons = [f"{labels.time(c.interval)}: {c.excluded}" for c in excluded[:_MOST_REASONS]]
    if len(excluded) > _MOST_REASONS:
        more = len(excluded) - _MOST_REASONS
        reasons.append(f"and {more:,} more; {option('format', 'csv')} has every reason")
    yield Bullets(reasons, "Excluded (x)")
    yield from map(Text, result.notes)

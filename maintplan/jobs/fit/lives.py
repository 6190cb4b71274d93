"""The lives that were derived from records, as a table that `fit` reads."""

import csv
import io
from collections.abc import Iterator, Sequence

from maintplan.days import calendar_date
from maintplan.plant.events import Status
from maintplan.plant.history import History
from maintplan.words import NO_UNIT, Labels, not_a_formula

_WORDS = {
    Status.FAILED: "failed",
    Status.PLANNED: "planned",
    Status.RUNNING: "running",
    Status.SUSPENDED: "suspended",
}


def lives_table(parts: Sequence[History], time_unit: str) -> str:
    """CSV with a row for each spell. `source row` is the row of the records that ended it."""
    unit = "" if time_unit == NO_UNIT else f" ({Labels(time_unit).times})"
    ranged = any(part.seen.interval_failures for part in parts)
    ages = [f"{role}{unit}" for role in (("lower", "upper") if ranged else ("time",))]
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow(
        [
            "part",
            "asset",
            *ages,
            "event",
            f"entry{unit}",
            "count",
            "mode",
            "began",
            "ended",
            "source row",
        ]
    )
    for part in parts:
        writer.writerows(_rows(part, ranged))
    return text.getvalue()


def _rows(part: History, ranged: bool) -> Iterator[list[object]]:
    names = part.names
    rows = zip(*(values.tolist() for values in part.watched), strict=True)
    for _, position, outcome, entry, lower, upper, units, start, end, mode, row in rows:
        failed = outcome == Status.FAILED
        ends = [_age(upper) if failed else ""] if ranged else []
        yield [
            not_a_formula(part.name or ""),
            not_a_formula(names.position(position).name),
            _age(lower),
            *ends,
            _WORDS[Status(int(outcome))],
            _age(entry),
            int(units),
            not_a_formula(names.modes.spelt[mode]) if failed else "",
            calendar_date(start),
            calendar_date(end),
            row or "",
        ]


def _age(age: float) -> str:
    """Never with three decimals, which could be read as thousands."""
    text = f"{age:.10g}"
    return text + "0" if text[-4:-3] == "." else text

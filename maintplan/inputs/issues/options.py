"""The options that say how a history of issues is read."""

import datetime
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import copy_context
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator

from maintplan.inputs.table_options import Pairs, TableOptions, pairs
from maintplan.inputs.values import chooser, parse_duration, parse_text, split_duration
from maintplan.spelling import option, spelt
from maintplan.words import HOURS, quoted

Moment = datetime.date | str | int
"""A date, or a period's number where the periods have no dates."""

_meaning = chooser(
    ("issue", "return", "ignored"),
    issues="issue",
    returns="return",
    reversal="return",
    ignore="ignored",
)


def parse_days(value: Any) -> float:
    """Read "week", "4 weeks" or "1 year" as days."""
    text = str(value).strip().lower()
    text = {"daily": "day", "quarter": "3 months"}.get(text, text)
    text = text.removesuffix("ly") if text[:1].isdigit() else f"1 {text.removesuffix('ly')}"
    try:
        days = parse_duration(text, "day") if split_duration(text)[1] in HOURS else 0
    except ValueError:
        days = 0
    if not 1 <= days <= 36_500:
        raise ValueError(
            "must be from a day to a century, with its unit, such as week or 6 months, not "
            f"{quoted(value)}"
        )
    return days


class HistoryOptions(TableOptions):
    """See `maintplan.catalog`. `period` is in days."""

    path: Path
    period: Annotated[float, BeforeValidator(parse_days)] | None = None
    since: Any = None
    as_of: Any = None
    movement: Annotated[Pairs, pairs(parse_text, _meaning, "{WA: issue}")] = ()
    skip_invalid: bool = False


@contextmanager
def spelt_for_history() -> Iterator[None]:
    """Within this, messages name the history's own settings, where the parts list has the same."""
    outer = copy_context()

    def spell(name: str, value: Any) -> str:
        if name == "columns" and value:
            value = {"history.part" if k == "part" else k: header for k, header in value.items()}
        return outer.run(
            option, f"history_{name}" if name in ("sheet", "header_row") else name, value
        )

    with spelt(spell):
        yield

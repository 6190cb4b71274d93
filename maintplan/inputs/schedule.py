"""The keys of a config that only the schedule reads."""

import datetime
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator, ValidationInfo

from maintplan.inputs.reading import beside_config
from maintplan.inputs.section import Problem, Section
from maintplan.inputs.table_options import TableOptions
from maintplan.inputs.times import PositiveCalendarTime
from maintplan.inputs.values import Text, one_of, parse_date, parse_text
from maintplan.words import quoted

ROLES: tuple[str, ...] = (
    "position",
    "asset",
    "installed",
    "age",
    "part",
    "count",
    "usage",
    "tested",
)
ROLES += ("replaced", "site", "status")
"""Of the columns of an installed file."""


def _file(value: Any, info: ValidationInfo) -> Path:
    """A parts list may well have a column of counts or dates under this name."""
    if re.fullmatch(r"[-\d./,: T]*\d", parse_text(value)):
        remedy = "the number in service is `units`"
        raise ValueError(f"must name a file of positions, not {quoted(value)}; {remedy}")
    return beside_config(value, info)


def _several(value: Any) -> Any:
    """A list; or one text, as a table's cell has it, with semicolons between the items."""
    return value if isinstance(value, list | tuple) else parse_text(value).split(";")


Date = Annotated[
    datetime.date,
    PlainValidator(parse_date, json_schema_input_type=str),
    PlainSerializer(str, when_used="json"),
]
_SEVERAL = BeforeValidator(_several, json_schema_input_type=list[str] | str)


class ShutdownsSpec(Section):
    dates: Annotated[tuple[Date, ...], Field(min_length=1, max_length=5000), _SEVERAL] | None = (
        Field(None, description="The days of the shutdowns; past the last, the last gap repeats")
    )
    first: Date | None = Field(None, description="In place of dates: the day of one shutdown")
    every: PositiveCalendarTime | None = Field(
        None, description="With first: the time from each shutdown to the next"
    )
    rule: Annotated[str, one_of("nearest", "before")] | None = Field(
        None,
        description="nearest to the due date, or the last one before it; default: whichever suits "
        "the limits, the goals and the cost",
    )

    @classmethod
    def conflicts(cls, given: Mapping[str, Any]) -> Iterable[Problem]:
        if "dates" in given:
            for key in ("first", "every"):
                if key in given:
                    yield (key,), "give dates, or first and every; not both"
        elif "first" not in given:
            yield ("dates",), "missing; give dates, or first and every"
        elif "every" not in given:
            yield ("every",), "missing; add it (the time from each shutdown to the next)"


class InstalledReading(TableOptions):
    columns: dict[Annotated[str, one_of(*ROLES)], Text] | None = Field(
        None, description="The header (or none) for a role, as {position: Tag, age: Hours}"
    )
    where: Annotated[tuple[Text, ...], _SEVERAL] | None = Field(
        None, description="Conditions that rows must meet, as [Plant=A]"
    )


class ScheduleKeys(Section):
    installed: Annotated[Path, BeforeValidator(_file)] | None = Field(
        None,
        description="For `schedule`: a table of the positions in service, relative to the config; "
        "default: those in lifetime.records",
    )
    installed_reading: InstalledReading | None = Field(
        None, description="How to read that table, where it leaves a doubt"
    )
    today: Date | None = Field(
        None, description="For `schedule`; default: the records' as_of, else the computer's date"
    )
    shutdowns: ShutdownsSpec | None = Field(
        None, description="For `schedule`: the only days on which planned work can be done"
    )

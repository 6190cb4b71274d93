"""The options that settle how a file of failure records is read."""

import datetime
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator, ValidationInfo

from maintplan.files import protect
from maintplan.inputs.section import Section
from maintplan.inputs.values import Count, Switch, Text, TimeUnit, chooser, one_of, parse_text
from maintplan.words import quoted

ROLES = (
    *("time", "event", "count", "entry", "part", "lower", "upper", "installed", "removed"),
    *("asset", "position", "date", "meter", "cost", "mode", "order_status"),
    *("failures", "suspensions", "inspected"),
)


def beside_config(value: Any, info: ValidationInfo) -> Path:
    if not (name := parse_text(value)):
        raise ValueError("is empty; name a CSV or TSV file, or a workbook")
    name = os.path.expanduser(name)  # noqa: PTH111 (Path's own raises for an unknown user)
    protect(path := Path((info.context or {}).get("folder", ""), name))
    return path


def _moment(value: Any) -> datetime.date:
    """A date, with its time of day if it has one."""
    try:
        moment = datetime.datetime.fromisoformat(parse_text(value))
    except ValueError:
        raise ValueError(f"must be a date written as 2024-06-30, not {quoted(value)}") from None
    return moment if moment.time() != datetime.time() else moment.date()


def _end_of_records(value: Any) -> datetime.date | str:
    return "last" if parse_text(value).lower() == "last" else _moment(value)


def _conditions(value: Any) -> tuple[str, ...]:
    if isinstance(value, Mapping):
        lists = {key: v if isinstance(v, list | tuple) else [v] for key, v in value.items()}
        return tuple(f"{key}={','.join(map(parse_text, v))}" for key, v in lists.items())
    return tuple(map(parse_text, value if isinstance(value, list | tuple) else [value]))


def _pairs(key: Callable[[Any], str], value: Callable[[Any], str], example: str) -> PlainValidator:
    """Reads a mapping as pairs, which can be hashed."""

    def read(given: Any) -> tuple[tuple[str, str], ...]:
        if not isinstance(given, Mapping | tuple):
            raise ValueError(f"must be a mapping such as {example}, not {quoted(given)}")
        return tuple((key(k), value("" if v is None else v)) for k, v in dict(given).items())

    return PlainValidator(read, json_schema_input_type=dict[str, str | float | None])


_role = chooser(ROLES, reason="event", status="event")
_outcome = chooser(
    ("failed", "suspended", "ignored", "planned", "running", "retired", "found_failed"),
    **dict.fromkeys(("f", "failure", "corrective"), "failed"),
    **dict.fromkeys(("s", "suspension", "censored"), "suspended"),
    preventive="planned",
    ignore="ignored",
)
_AS_TEXT = PlainSerializer(str, when_used="json")
_Moment = Annotated[datetime.date, PlainValidator(_moment, json_schema_input_type=str), _AS_TEXT]
_End = Annotated[
    datetime.date | Literal["last"],
    PlainValidator(_end_of_records, json_schema_input_type=str),
    _AS_TEXT,
]
_Conditions = Annotated[
    tuple[str, ...],
    BeforeValidator(_conditions, json_schema_input_type=list[str] | str | dict[str, Any]),
]
_Pairs = Annotated[tuple[tuple[str, str], ...], PlainSerializer(lambda pairs: dict(pairs))]


class ReadingOptions(Section):
    """What settles how a file of failure records is read."""

    columns: Annotated[_Pairs, _pairs(_role, parse_text, "{time: Hours}")] | None = Field(
        None,
        description="Records: the header (or none) for a role, as {time: Hours, asset: Tag}",
    )
    status: Annotated[_Pairs, _pairs(parse_text, _outcome, "{worn: failed}")] | None = Field(
        None,
        description="Records: what status words mean, as {worn: failed, PM03: ignored}",
    )
    as_of: _End | None = Field(
        None, description="Records: the date of the export; or last, for each asset's last row"
    )
    date_order: Annotated[str, one_of("dmy", "mdy", "ymd")] | None = Field(
        None, description="Records: dmy, mdy or ymd, for dates such as 03/04/2024"
    )
    age_unit: TimeUnit | None = Field(
        None,
        description="Records: the unit of the file's ages; default: the header's, or time_unit",
    )
    decimal: Annotated[str, one_of("point", "comma", dot="point")] | None = Field(
        None, description="Records: point or comma, for numbers such as 1,500"
    )
    sheet: Text | None = Field(None, description="Records: a workbook's sheet, by name or number")
    encoding: Text | None = Field(None, description="Records: the text encoding, such as cp1250")
    ages: Annotated[str, one_of("cumulative", "separate")] | None = Field(
        None, description="Records: cumulative if ages run on through an asset's rows, or separate"
    )
    failures: Annotated[Path, BeforeValidator(beside_config)] | None = Field(
        None, description="Records: a second log that lists the failures; relative to the config"
    )
    where: _Conditions | None = Field(
        None, description="Records: conditions that rows must meet, as [Plant=A, Text~seal]"
    )
    since: _Moment | None = Field(
        None, description="Records: the date from which they are complete"
    )
    repaired: bool | None = Field(
        None, description="Records: true if a failure is mended, and leaves the age as it was"
    )
    by_mode: Switch | None = Field(
        None, description="Records: true to fit each failure mode, and let them compete"
    )
    header_row: Count | None = Field(None, description="Records: the number of the header's row")
    skip_invalid: bool | None = Field(
        None, description="Records: true to leave out faulty rows, with a warning"
    )


READING_KEYS = tuple(ReadingOptions.model_fields)

"""The options that settle how a file of failure records is read."""

import datetime
import os
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator, ValidationInfo

from maintplan.files import protect
from maintplan.inputs.table_options import Pairs, TableOptions, pairs
from maintplan.inputs.values import (
    Switch,
    TimeUnit,
    chooser,
    one_of,
    parse_date,
    parse_moment,
    parse_text,
)

ROLES = (
    *("time", "event", "count", "entry", "part", "lower", "upper", "installed", "removed"),
    *("asset", "position", "date", "meter", "cost", "mode", "order_status"),
    *("failures", "suspensions", "inspected", "site", "movement", "quantity"),
)


def beside_config(value: Any, info: ValidationInfo) -> Path:
    if not (name := parse_text(value)):
        raise ValueError("is empty; name a CSV or TSV file, or a workbook")
    name = os.path.expanduser(name)  # noqa: PTH111 (Path's own raises for an unknown user)
    protect(path := Path((info.context or {}).get("folder", ""), name))
    return path


def _end_of_records(value: Any) -> datetime.date | str:
    if parse_text(value).lower() == "last":
        return "last"
    parse_date(value)  # which refuses a far one
    return parse_moment(value)


_role = chooser(ROLES, reason="event", status="event")
_outcome = chooser(
    (
        "failed",
        "suspended",
        "ignored",
        "planned",
        "running",
        "retired",
        "found_failed",
        "done",
        "reversal",
    ),
    **dict.fromkeys(("f", "failure", "corrective"), "failed"),
    **dict.fromkeys(("s", "suspension", "censored"), "suspended"),
    preventive="planned",
    ignore="ignored",
)
_AS_TEXT = PlainSerializer(str, when_used="json")
_Moment = Annotated[
    datetime.date, PlainValidator(parse_moment, json_schema_input_type=str), _AS_TEXT
]
_End = Annotated[
    datetime.date | Literal["last"],
    PlainValidator(_end_of_records, json_schema_input_type=str),
    _AS_TEXT,
]


class ReadingOptions(TableOptions):
    """What settles how a file of failure records is read."""

    columns: Annotated[Pairs, pairs(_role, parse_text, "{time: Hours}")] | None = Field(
        None,
        description="Records: the header (or none) for a role, as {time: Hours, asset: Tag}",
    )
    status: Annotated[Pairs, pairs(parse_text, _outcome, "{worn: failed}")] | None = Field(
        None,
        description="Records: what status words mean, as {worn: failed, PM03: ignored}",
    )
    as_of: _End | None = Field(
        None, description="Records: the date of the export; or last, for each asset's last row"
    )
    age_unit: TimeUnit | None = Field(
        None,
        description="Records: the unit of the file's ages; default: the header's, or time_unit",
    )
    ages: Annotated[str, one_of("cumulative", "separate")] | None = Field(
        None, description="Records: cumulative if ages run on through an asset's rows, or separate"
    )
    failures: Annotated[Path, BeforeValidator(beside_config)] | None = Field(
        None, description="Records: a second log that lists the failures; relative to the config"
    )
    since: _Moment | None = Field(
        None, description="Records: the date from which they are complete, for all `units`"
    )
    repaired: bool | None = Field(
        None, description="Records: true if a failure is mended, and leaves the age as it was"
    )
    by_mode: Switch | None = Field(
        None, description="Records: true to fit each failure mode, and let them compete"
    )
    estimate: Annotated[str, one_of("mle", "bayes")] | None = Field(
        None,
        description="Records: mle, the default; or bayes, which allows for few failures or none, "
        "and counts silent time",
    )
    skip_invalid: bool | None = Field(
        None, description="Records: true to leave out faulty rows, with a warning"
    )


READING_KEYS = tuple(ReadingOptions.model_fields)

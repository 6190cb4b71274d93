"""The `lifetime` section."""

import datetime
import math
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator, ValidationInfo

from maintplan.inputs.section import Problem, Section
from maintplan.inputs.values import (
    Duration,
    Number,
    Positive,
    PositiveDuration,
    Text,
    TimeUnit,
    chooser,
    one_of,
    parse_text,
)
from maintplan.words import NO_UNIT, listing, quoted

# One key of each group is needed.
PARAMETERS: dict[str, tuple[tuple[str, ...], ...]] = {
    "weibull": (("shape",), ("scale", "alpha")),
    "exponential": (("rate", "mean"),),
    "gamma": (("shape",), ("scale",)),
    "lognormal": (("mu",), ("sigma",)),
    "loglogistic": (("shape",), ("scale",)),
}
_ALL_PARAMETERS = ("shape", "scale", "alpha", "location", "rate", "mean", "mu", "sigma")
distribution_name = chooser(PARAMETERS, erlang="gamma")

SHAPES = (0.02, 1000.0)
ROLES = ("time", "event", "count", "entry", "part", "lower", "upper", "installed", "removed")

Shape = Annotated[Positive, Field(ge=SHAPES[0], le=SHAPES[1])]
FittedName = Annotated[str, one_of(*PARAMETERS, "best", erlang="gamma")]


class DistributionSpec(Section):
    """A distribution and its parameters."""

    distribution: Annotated[str, one_of(*PARAMETERS, erlang="gamma")] = Field(
        description=listing(PARAMETERS, "or")
    )
    shape: Shape | None = Field(None, description="Weibull, gamma and log-logistic; 0.02 to 1000")
    scale: PositiveDuration | None = Field(None, description="Weibull, gamma and log-logistic")
    alpha: Positive | None = Field(
        None, description="Weibull, in place of scale: R = exp(-alpha t^shape)"
    )
    location: Duration = Field(0.0, description="Weibull: an age before which nothing fails")
    rate: Positive | None = Field(None, description="Exponential: failures per time unit")
    mean: PositiveDuration | None = Field(None, description="Exponential, in place of rate")
    mu: Annotated[Number, Field(ge=-100, le=100)] | None = Field(
        None, description="Lognormal: the mean of ln(life)"
    )
    sigma: Annotated[Positive, Field(ge=0.001, le=10)] | None = Field(
        None, description="Lognormal: the standard deviation of ln(life); 0.001 to 10"
    )

    @classmethod
    def conflicts(cls, given: Mapping[str, Any]) -> Iterable[Problem]:
        try:
            name = distribution_name(given.get("distribution"))
        except ValueError:
            return
        groups = PARAMETERS[name]
        for group in groups:
            found = [key for key in group if key in given]
            if not found:
                yield (group[0],), f"missing; {name} needs {listing(group, 'or')}"
            elif len(found) > 1:
                yield (found[1],), f"give {listing(group, 'or')}, not both"
        allowed = sum(groups, ("location",) if name == "weibull" else ())
        for key in _ALL_PARAMETERS:
            if key in given and key not in allowed:
                takes = listing(listing(group, "or") for group in groups)
                yield (key,), f"does not apply to {name}, which takes {takes}; remove it"

    def impossibilities(self) -> Iterable[Problem]:
        if self.distribution == "loglogistic" and self.shape and self.shape <= 1:
            yield ("shape",), "must be above 1: otherwise a log-logistic life has no finite mean"
        if self.alpha and self.shape and abs(math.log10(self.alpha) / self.shape) > 100:
            yield ("alpha",), "gives a scale beyond 1e100 or below 1e-100; check it and the shape"


def _beside_config(value: Any, info: ValidationInfo) -> Path:
    if not (name := parse_text(value)):
        raise ValueError("is empty; name a CSV, TSV or .xlsx file")
    name = os.path.expanduser(name)  # noqa: PTH111 (Path's own raises for an unknown user)
    return Path((info.context or {}).get("folder", ""), name)


def _iso_date(value: Any) -> datetime.date:
    try:
        return datetime.datetime.fromisoformat(parse_text(value)).date()
    except ValueError:
        raise ValueError(f"must be a date written as 2024-06-30, not {quoted(value)}") from None


def _pairs(key: Callable[[Any], str], value: Callable[[Any], str], example: str) -> PlainValidator:
    """Reads a mapping as pairs, which can be hashed."""

    def read(given: Any) -> tuple[tuple[str, str], ...]:
        if not isinstance(given, Mapping | tuple):
            raise ValueError(f"must be a mapping such as {example}, not {quoted(given)}")
        return tuple((key(k), value("" if v is None else v)) for k, v in dict(given).items())

    return PlainValidator(read, json_schema_input_type=dict[str, str | float | None])


_role = chooser(ROLES, reason="event", status="event")
_outcome = chooser(
    ("failed", "suspended"),
    **dict.fromkeys(("f", "failure"), "failed"),
    **dict.fromkeys(("s", "suspension", "censored", "running", "preventive"), "suspended"),
)
_Pairs = Annotated[tuple[tuple[str, str], ...], PlainSerializer(lambda pairs: dict(pairs))]


class ReadingOptions(Section):
    """What settles how a file of failure records is read."""

    columns: Annotated[_Pairs, _pairs(_role, parse_text, "{time: Hours}")] | None = Field(
        None,
        description=f"Records: the header (or none) for {listing(ROLES, 'or')}, as {{time: Hours}}",
    )
    status: Annotated[_Pairs, _pairs(parse_text, _outcome, "{worn: failed}")] | None = Field(
        None, description="Records: what status words mean, as {worn: failed, upgrade: suspended}"
    )
    as_of: Annotated[datetime.date, BeforeValidator(_iso_date)] | None = Field(
        None, description="Records: the date of the export, for parts still in service"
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


READING_KEYS = tuple(ReadingOptions.model_fields)


def shape_conflicts(given: Mapping[str, Any]) -> Iterable[Problem]:
    """Only a Weibull fit can have its shape fixed."""
    if "shape" in given and str(given.get("distribution", "weibull")).lower() != "weibull":
        yield ("shape",), "fixes a Weibull shape; remove it, or make the distribution weibull"


class _Fitted(Section):
    records: Annotated[Path, BeforeValidator(_beside_config)] | None = Field(
        None, description="Failure records to fit in place of parameters; relative to the config"
    )
    part: Text | None = Field(None, description="Records: the part to fit, if they hold several")


class LifetimeSpec(ReadingOptions, _Fitted, DistributionSpec):
    """How long a new part lasts: a distribution's parameters, or records to fit it to."""

    distribution: FittedName = Field(
        "weibull",
        description=f"{listing(PARAMETERS, 'or')}; with records also best, and weibull if left out",
    )
    shape: Shape | None = Field(
        None,
        description="Weibull, gamma and log-logistic; 0.02 to 1000. With records: a fixed Weibull "
        "shape",
    )

    _time_unit: str = NO_UNIT

    def model_post_init(self, context: Any) -> None:
        if self.records and context:
            self._time_unit = context.get("time_unit", NO_UNIT)

    @property
    def time_unit(self) -> str:
        """With records: the config's time unit, which their ages are converted to."""
        return self._time_unit

    @classmethod
    def conflicts(cls, given: Mapping[str, Any]) -> Iterable[Problem]:
        if "records" in given:
            yield from shape_conflicts(given)
            for key in _ALL_PARAMETERS[1:]:
                if key in given:
                    yield (key,), "cannot be set for a fit to records; remove it, or remove records"
            return
        for key in given:
            if key in READING_KEYS or key == "part":
                yield (key,), "applies only with records; add records, or remove it"
        if "distribution" not in given:
            yield ("distribution",), f"missing; add it ({listing(PARAMETERS, 'or')}), or records"
        yield from super().conflicts(given)

    def impossibilities(self) -> Iterable[Problem]:
        if self.distribution == "best" and not self.records:
            yield ("distribution",), "best needs records to choose by; name a distribution"
        yield from super().impossibilities()

"""A set of values given as a list or as `{from, to, step}`."""

import math
from collections.abc import Iterable
from typing import Any

from pydantic import BeforeValidator, Field, ValidationInfo

from maintplan.inputs.section import Problem, Section
from maintplan.inputs.values import Number, Positive, PositiveDuration

MAX_RANGE = 100_000


def steps(start: float, stop: float, step: float, limit: int = MAX_RANGE) -> tuple[float, ...]:
    """start, start + step, ... up to stop, rounded so that 0.05 * 6 is 0.3."""
    if step <= 0 or stop < start:
        raise ValueError("a range runs upwards, with a step above 0")
    size = math.floor((stop - start) / step + 1e-9) + 1
    if size > limit:
        raise ValueError(
            f"gives {size:,.0f} values, over the limit of {limit:,}; take a longer step"
        )
    decimals = 14 - math.floor(math.log10(max(abs(start), abs(stop), step)))
    return (start, *(round(start + i * step, decimals) for i in range(1, size)))


class Range(Section):
    start: Number = Field(alias="from", description="The first value")
    to: Number = Field(description="The last value")
    step: Positive = Field(description="The distance between values")

    def impossibilities(self) -> Iterable[Problem]:
        if self.to < self.start:
            yield ("to",), "is below `from`; swap them"


class DurationRange(Range):
    start: PositiveDuration = Field(alias="from", description="The shortest")
    to: PositiveDuration = Field(description="The longest")
    step: PositiveDuration = Field(description="The distance between them")


def expand(kind: type[Range], value: Any, info: ValidationInfo) -> Any:
    """A range or one bare value as a list; anything else as it is."""
    if isinstance(value, dict):
        span = kind.model_validate(value, context=info.context)
        return steps(span.start, span.to, span.step)
    return [value] if isinstance(value, str | int | float) else value


def list_or(kind: type[Range]) -> BeforeValidator:
    """The annotation for a tuple field that also takes a range, or one bare value."""
    return BeforeValidator(
        lambda value, info: expand(kind, value, info),
        json_schema_input_type=list[float | str | None] | kind,
    )

"""Times that are fixed, or that vary as a distribution."""

from functools import cache
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import PlainSerializer, TypeAdapter, ValidationInfo, WrapValidator

from maintplan.inputs.lifetime import DistributionSpec, from_cell
from maintplan.inputs.section import validation_error
from maintplan.inputs.times import CalendarTime, clock, parse_calendar
from maintplan.inputs.values import BARE, Duration, PositiveDuration


class ByMode(dict[str, Any]):
    """A time for each failure mode, by its name."""


@cache
def _times_by_mode() -> TypeAdapter[dict[str, Any]]:
    time = _varying(Duration, on_calendar=False)
    return TypeAdapter(dict[str, time])  # type: ignore[valid-type]


def _varying(fixed: Any, on_calendar: bool, by_mode: bool = False) -> Any:
    def read(value: Any, check_fixed: Any, info: ValidationInfo) -> Any:
        value = from_cell(value, "{")
        if not isinstance(value, dict | DistributionSpec):
            return check_fixed(value)
        if by_mode and isinstance(value, dict) and _names_modes(value):
            named = {str(name): time for name, time in value.items()}
            return ByMode(_times_by_mode().validate_python(named, context=info.context))
        if on_calendar and isinstance(value, dict) and clock(info)[1]:
            value = _from_calendar(value, info)
        return DistributionSpec.model_validate(value, context=info.context)

    kind: Any = BARE | DistributionSpec
    if by_mode:
        kind |= dict[str, BARE | DistributionSpec]
    reader = WrapValidator(read, json_schema_input_type=kind)
    return Annotated[fixed, reader, PlainSerializer(lambda value: value)]


def _names_modes(given: dict[str, Any]) -> bool:
    return bool(given) and given.keys().isdisjoint(DistributionSpec.model_fields)


def _from_calendar(given: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
    converted, problems = dict(given), []
    for key in sorted(given.keys() & {"scale", "location", "mean", "sd", "rate", "alpha", "mu"}):
        try:
            if key in ("rate", "alpha", "mu"):
                raise ValueError("has no unit, which `usage` needs; give a scale or a mean")
            converted[key] = parse_calendar(given[key], *clock(info))
        except ValueError as error:
            problems.append(((key,), str(error)))
    if problems:
        raise validation_error(problems)
    return converted


if TYPE_CHECKING:
    VaryingTime = float | DistributionSpec
    VaryingDuration = float | DistributionSpec | ByMode
else:
    VaryingTime = _varying(CalendarTime, on_calendar=True)
    VaryingDuration = _varying(PositiveDuration, on_calendar=False, by_mode=True)

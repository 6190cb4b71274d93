"""The options that any table is read with."""

from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator, ValidationError

from maintplan.errors import Fault, InputError
from maintplan.inputs.section import Section, problems_in
from maintplan.inputs.values import Count, Text, one_of, parse_text
from maintplan.spelling import option
from maintplan.words import quoted


def _conditions(value: Any) -> tuple[str, ...]:
    if isinstance(value, Mapping):
        lists = {key: v if isinstance(v, list | tuple) else [v] for key, v in value.items()}
        return tuple(f"{key}={','.join(map(parse_text, v))}" for key, v in lists.items())
    is_several = isinstance(value, Iterable) and not isinstance(value, str)
    return tuple(map(parse_text, value if is_several else [value]))


def pairs(key: Callable[[Any], str], value: Callable[[Any], str], example: str) -> PlainValidator:
    """Reads a mapping as pairs, which can be hashed."""

    def read(given: Any) -> tuple[tuple[str, str], ...]:
        if not isinstance(given, Mapping | tuple):
            raise ValueError(f"must be a mapping such as {example}, not {quoted(given)}")
        return tuple((key(k), value("" if v is None else v)) for k, v in dict(given).items())

    return PlainValidator(read, json_schema_input_type=dict[str, str | float | None])


Pairs = Annotated[tuple[tuple[str, str], ...], PlainSerializer(lambda given: dict(given))]
Conditions = Annotated[
    tuple[str, ...],
    BeforeValidator(_conditions, json_schema_input_type=list[str] | str | dict[str, Any]),
]


class TableOptions(Section):
    """Each kind of table adds its own."""

    columns: Pairs | Mapping[str, str] | None = None
    where: Conditions | None = Field(
        None, description="Conditions that rows must meet, as [Plant=A, Text~seal]"
    )
    date_order: Annotated[str, one_of("dmy", "mdy", "ymd")] | None = Field(
        None, description="dmy, mdy or ymd, for dates such as 03/04/2024"
    )
    decimal: Annotated[str, one_of("point", "comma", dot="point")] | None = Field(
        None, description="point or comma, for numbers such as 1,500"
    )
    sheet: Text | None = Field(None, description="A workbook's sheet, by name or number")
    encoding: Text | None = Field(None, description="The text encoding, such as cp1250")
    header_row: Count | None = Field(None, description="The number of the header's row")

    @property
    def skips_faults(self) -> bool:
        """Whether a faulty row is left out with a warning, where the kind of table allows that."""
        return bool(getattr(self, "skip_invalid", False))

    @classmethod
    def checked(cls, **settings: Any) -> Self:
        """From a caller's keywords, each fault being named by its keyword."""
        try:
            return cls.model_validate(settings)
        except ValidationError as error:
            faults = (Fault(message, option(str(path[0]))) for path, message in problems_in(error))
            raise InputError(*faults) from None

"""JSON and CSV."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any

from pydantic_core import to_json as _to_json
from pydantic_core import to_jsonable_python

from maintplan.output.view import Row
from maintplan.words import not_a_formula


def to_data(value: Any) -> Any:
    """A result as JSON's dicts, lists and scalars. What is not finite becomes None."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, (list, tuple)):
        return [to_data(item) for item in value]
    if (entries := _entries(value)) is not None:
        return {key: to_data(item) for key, item in entries}
    return to_data(value.tolist()) if hasattr(value, "tolist") else to_jsonable_python(value)


def _entries(value: Any) -> Iterable[tuple[str, Any]] | None:
    """The keys and values of a dataclass or a mapping; None for anything else."""
    if is_dataclass(kind := type(value)):
        return [(name, getattr(value, name)) for name in _shown_fields(kind)]
    return value.items() if isinstance(value, Mapping) else None


@cache
def _shown_fields(kind: Any) -> list[str]:
    """A field with `repr=False` or a leading underscore is in no format."""
    return [field.name for field in fields(kind) if field.repr and not field.name.startswith("_")]


def to_json(result: Any) -> str:
    """Strict, unrounded JSON."""
    return _to_json(to_data(result), indent=2, ensure_ascii=True).decode() + "\n"


def _cells(row: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """A dataclass or a mapping as scalars, with dotted names for what was nested."""
    for key, value in _entries(row) or ():
        if value is None or isinstance(value, (float, str, int)):
            yield prefix + key, to_data(value)
        elif is_dataclass(value) or isinstance(value, Mapping):
            yield from _cells(value, f"{prefix}{key}.")
        elif isinstance(value, (list, tuple)):
            yield prefix + key, "; ".join(map(str, value))
        else:
            yield prefix + key, to_data(value)


def tabulate(rows: Iterable[Any]) -> tuple[list[str], list[Row]]:
    """Flat rows, and every column that any of them has."""
    flat = [dict(_cells(row)) for row in rows]
    layouts = dict.fromkeys(tuple(row) for row in flat)
    return list(dict.fromkeys(key for layout in layouts for key in layout)), flat


def to_csv(rows: Iterable[Any], columns: Sequence[str] = ()) -> str:
    """Unrounded CSV, of these `columns` or else of all. Text that a spreadsheet would run as a
    formula gets a leading apostrophe."""
    found, flat = tabulate(rows)
    headers = columns or found
    writer = csv.writer(buffer := io.StringIO(), lineterminator="\n")
    writer.writerow(map(_csv_cell, headers))
    writer.writerows([_csv_cell(row.get(key)) for key in headers] for row in flat)
    return buffer.getvalue()


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str):
        return not_a_formula(value)
    return str(value).lower() if isinstance(value, bool) else value

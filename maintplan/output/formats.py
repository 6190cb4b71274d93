"""JSON and CSV."""

import csv
import io
import math
from collections.abc import Iterable, Iterator
from dataclasses import is_dataclass
from typing import Any

from pydantic_core import to_json as _to_json

from maintplan.output.view import Row

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def to_json(data: Any) -> str:
    """Strict, unrounded JSON: what is not finite becomes null."""
    text = _to_json(data, indent=2, inf_nan_mode="null", ensure_ascii=True, fallback=_plain)
    return text.decode() + "\n"


def _plain(value: Any) -> Any:
    """A numpy scalar or array as Python's own."""
    return value.tolist()


def flatten(row: Any) -> Row:
    """A dataclass or dict as one row of scalars, with dotted names for what was nested."""
    return dict(_cells(row, ""))


def _cells(row: Any, prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in (row if isinstance(row, dict) else vars(row)).items():
        if isinstance(value, float):
            yield prefix + key, float(value) if math.isfinite(value) else None
        elif isinstance(value, str | int | None):
            yield prefix + key, value
        elif isinstance(value, dict) or is_dataclass(value):
            yield from _cells(value, f"{prefix}{key}.")
        elif isinstance(value, list | tuple):
            yield prefix + key, "; ".join(map(str, value))
        else:
            yield prefix + key, _plain(value)


def tabulate(rows: Iterable[Any]) -> tuple[list[str], list[Row]]:
    """Flat rows, and every column that any of them has."""
    flat = [flatten(row) for row in rows]
    layouts = dict.fromkeys(tuple(row) for row in flat)
    return list(dict.fromkeys(key for layout in layouts for key in layout)), flat


def to_csv(rows: Iterable[Any]) -> str:
    """Unrounded CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    headers, flat = tabulate(rows)
    writer = csv.writer(buffer := io.StringIO(), lineterminator="\n")
    writer.writerow(map(_csv_cell, headers))
    writer.writerows([_csv_cell(row.get(key)) for key in headers] for row in flat)
    return buffer.getvalue()


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str):
        return "'" + value if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
    return str(value).lower() if isinstance(value, bool) else value

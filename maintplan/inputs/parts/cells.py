"""The cells of a parts list as config values: units, percentages, money and lists of intervals."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from maintplan.errors import Fault, InputError
from maintplan.inputs.tables import Table, with_plain_numbers
from maintplan.words import listing

MONEY = re.compile(r"costs\.|.*(_cost|price|budget)(\.target)?$")

_CODES = {"$": r"..D|MXN|BRL|ARS|CLP|COP", "€": "EUR|EUROS?", "£": "GBP", "¥": "JPY|CNY|RMB"}
_SYMBOLS = "".join(_CODES)


def is_currency(unit: str) -> bool:
    return unit in _CODES or re.fullmatch("[A-Z]{3}", unit) is not None


def check_one_currency(table: Table, units: Mapping[int, str], currency: str) -> None:
    """`units` has each column of money, with the unit in its header."""
    joined = "".join(cell for x in units for cell in table.columns[x] if isinstance(cell, str))
    marks = {currency.upper(), *units.values(), *(s for s in _SYMBOLS if s in joined)} - {""}
    codes = marks - set(_SYMBOLS)
    named = {s for s, fits in _CODES.items() if any(s in c or re.fullmatch(fits, c) for c in codes)}
    if len(marks - named) > 1:
        message = f"costs are in {listing(sorted(marks))}, which do not add up; use one currency"
        raise InputError(Fault(message, table.source))


def values_of(
    table: Table,
    columns: Mapping[str, int],
    units: Mapping[int, str],
    decimal: str | None,
    currency: str,
) -> tuple[dict[str, Sequence[Any]], tuple[str, ...]]:
    """The values of each key whose column holds numbers, and notes on how the file was read."""
    single = {key: x for key, x in columns.items() if key != "intervals"}
    lists = table.texts(columns["intervals"]) if "intervals" in columns else []
    # Each place in the lists becomes a column, so that it follows the file's way with numbers.
    places = list(zip_longest(*map(_items, lists), fillvalue=""))
    extra = range(len(table.columns), len(table.columns) + len(places))
    headers = (*table.headers, *(table.headers[columns["intervals"]] for _ in places))
    table = replace(table, headers=headers, columns=(*table.columns, *places))
    table = with_plain_numbers(table, [*single.values(), *extra], decimal)

    values: dict[str, Sequence[Any]] = {}
    for key, x in single.items():
        if MONEY.match(key):
            values[key] = [
                _amount(c, currency) if isinstance(c, str) else c for c in table.columns[x]
            ]
        else:
            values[key] = (
                [_with_unit(t, units[x]) for t in table.texts(x)] if units[x] else table.columns[x]
            )
    if lists:
        rows = zip(lists, *map(table.texts, extra), strict=True)
        unit = units[columns["intervals"]]
        values["intervals"] = [_intervals(text, items, unit) for text, *items in rows]
    return values, table.notes


def _amount(text: str, currency: str) -> str:
    return text.strip(_SYMBOLS).removesuffix(currency) or text


def _with_unit(text: str, unit: str) -> str:
    """Under "(%)" a number below 1 is already a share: a workbook stores 95% as 0.95."""
    is_share = unit == "%" and text.startswith(("0.", "."))
    return f"{text} {unit}" if unit and text[-1:].isdigit() and not is_share else text


def _items(text: str) -> list[str]:
    """The parts of "10; 20; 30", "[10, 20, 30]" or "10:30:10"; none if commas leave it in doubt."""
    text = text.strip("[] ")
    if re.search(r"[;|:]|,\s", text) or "," not in text:
        return [item.strip() for item in re.split(r"[;|:]|,\s", text)]
    items = text.split(",")
    sizes = [float(item) for item in items if re.fullmatch(r"(0|[1-9]\d*)(\.\d+)?", item)]
    return items if len(sizes) == len(items) > 2 and sizes == sorted(sizes) else []


def _intervals(text: str, items: list[str], unit: str) -> Any:
    """What cannot be read is passed on whole, for the schema to refuse."""
    found = [_with_unit(item, unit) for item in items if item]
    if ":" in text:
        is_range = text.count(":") == 2 and len(found) == 3
        return dict(zip(("from", "to", "step"), found, strict=True)) if is_range else text
    return found or text

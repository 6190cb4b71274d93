"""Decimal commas, thousands separators and h:mm.

Most numbers show their own convention: 2,5 and 1,234.5 and 1 234. Only the likes of 1,500 and
1.500 do not, and the cells around them usually settle it.
"""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import NamedTuple

from maintplan.errors import Fault, InputError
from maintplan.inputs.tables.money import CURRENCY
from maintplan.inputs.tables.table import NOT_CALCULATED, Exact, Table
from maintplan.spelling import option
from maintplan.words import quoted

_MARKS = {"point": ".", "comma": ","}
_CELL = re.compile(
    rf"([-+−(]? ?(?:{CURRENCY} ?[-(]?)??)([.,]?\d(?:[\d.,'’ ]*\d)?)(?:[.,][-–]+)?"
    r"((?:[eE][-+]?\d+)?(?:[^\d.,]\D*)?)"
)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_PLAIN = re.compile(r"\d*([.,])\d+")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,'’ ])(?:\d{2,3}\1)*\d{3}(?:(?!\1)([.,])\d+)?")
_SEPARATED = tuple(map(re.compile, (",", r"'\d", r" \d", r"\.(?:\d{3}\.|-)")))  # quicker apart
_SURE_POINT = re.compile(r"(?m)^\d*\.(?:\d\d?|\d{4,})(?: ?[a-zA-Z%]+)?$|^0\.\d+$")
_PADDED = re.compile(r"[.,]\d\d0(?!\d)")
_PADDED_POINT = re.compile(r"\.\d\d0(?!\d)")  # five times as quick, where there is no comma
_CENTS = re.compile(r"-?(?:\d+|\d{1,3}(?:\.\d{3})+(?=,)|\d{1,3}(?:,\d{3})+(?=\.))[.,]\d\d-?")
_THREE_DECIMALS = re.compile(r"(?m)(?:^0|\d{4})[.,]\d{3}(?!\d)")
_CLOCK = re.compile(r"(\d[\d,. ]*):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?(?:h|hrs?|hours))?")


class _Number(NamedTuple):
    """A cell's text in plain form, with the decimal mark that it shows ("" for none, "?" for two
    readings, where `text` is unchanged)."""

    text: str
    mark: str


def with_plain_numbers(
    table: Table, columns: Iterable[int], decimal: str | None = None, small: Collection[int] = ()
) -> tuple[Table, list[Fault]]:
    """A copy in which these columns write numbers like 1234.5, with any other text left alone.

    A number may carry a unit: "2,5 weeks" becomes "2.5 weeks", and "1:30" becomes "1.5 h".
    `decimal` is "point" or "comma", and settles the cells that neither their column nor the other
    columns settle. The columns in `small` never run to thousands, so no warning doubts them.

    The questions come back beside it. Until they are answered, a point is the decimal mark.
    """
    columns = list(columns)
    check_calculated(table, columns)
    for x in columns:
        table = _with_hours(table, x)
    found = {x: _survey(table, x) for x in columns}
    anywhere = set().union(*(marks for _, marks in found.values()))
    questions, used, rewritten, settled = [], set(anywhere), dict[str, str](), dict[str, str]()
    for x, (numbers, marks) in found.items():
        plain = {cell: number.text for cell, number in numbers.items()}
        if doubtful := [cell for cell, number in numbers.items() if number.mark == "?"]:
            mark = _MARKS.get(decimal or "") or "".join(
                marks or anywhere or _customary(table, x, doubtful) or _in_amounts(table)
            )
            if len(mark) != 1:
                questions.append(_ambiguous(table, x, doubtful[0]))
                mark = "."
            elif not decimal and x not in small and (cell := _like_thousands(numbers, mark)):
                table = table.with_warning(_doubt(table, x, cell, mark))
            used.add(mark)
            own = {cell: _settled(cell, mark) for cell in doubtful}
            plain, settled = plain | own, settled | own
        table = _with_cells(table, x, plain)
        rewritten |= plain
    return replace(table, notes=(*table.notes, *_notes(rewritten, settled, used))), questions


def _with_cells(table: Table, x: int, texts: dict[str, str]) -> Table:
    if all(cell == text for cell, text in texts.items()):
        return table
    cells = [texts.get(c, c) if type(c) is str else c for c in table.columns[x]]
    return replace(table, columns=(*table.columns[:x], cells, *table.columns[x + 1 :]))


def _notes(rewritten: dict[str, str], settled: dict[str, str], marks: set[str]) -> list[str]:
    """What was done to the numbers, with one that had two readings as an example."""
    changes = ((cell, text) for cell, text in rewritten.items() if cell != text)
    if not any(re.search(r"[,'’]|\d \d", cell) or "." not in text for cell, text in changes):
        return []
    example = next((f" ({cell} is {text})" for cell, text in settled.items() if cell != text), "")
    return [("decimal commas" if "," in marks else "thousands separators") + example]


def check_calculated(table: Table, columns: Iterable[int]) -> None:
    """Refuse a workbook that has formulas without values in these columns."""
    for x in () if table.delimiter else columns:
        if NOT_CALCULATED in table.columns[x]:
            message = (
                "this formula was never calculated; open the workbook in a spreadsheet and save it"
            )
            raise InputError(table.fault(table.columns[x].index(NOT_CALCULATED), x, message))


def both_readings(text: str) -> tuple[float, float]:
    """The number in a cell if its decimal mark is a point, and if a comma; NaN for other text."""
    if text.isdecimal():
        return float(text), float(text)
    if clock := _CLOCK.fullmatch(text):
        return _hours(clock), _hours(clock)
    number = _read(text)
    if number is None:
        return math.nan, math.nan
    if number.mark == "?":
        return _value(_settled(text, ".")), _value(_settled(text, ","))
    value = _value(number.text)
    return value, value


def _value(text: str) -> float:
    match = _CELL.fullmatch(text)
    if match is None or len(match[3]) > 8:  # more than a unit follows, so this is a name
        return math.nan
    is_negative = "-" in match[1] or "(" in match[1] or match[3] == "-"
    return -float(match[2]) if is_negative else float(match[2])


def _hours(clock: re.Match[str]) -> float:
    return float(re.sub(r"\D", "", clock[1])) + int(clock[2]) / 60 + float(clock[3] or 0) / 3600


def _texts(table: Table, x: int) -> Collection[str]:
    """The cells that were typed as text."""
    return table.texts(x) if table.delimiter else [c for c in table.columns[x] if type(c) is str]


def _with_hours(table: Table, x: int) -> Table:
    """Under a header in minutes or seconds, 12:30 may be mm:ss, and is left to be refused."""
    texts, header = _texts(table, x), table.headers[x].lower()
    if ":" not in "".join(texts):
        return table
    in_minutes = re.search(r"(?<!h:)\b(mm:ss|min|mins|minutes|s|sec|seconds)\b(?! \w)", header)
    clocks = {text: clock for text in set(texts) if (clock := _CLOCK.fullmatch(text))}
    hours = {text: _hours(clock) for text, clock in clocks.items() if clock[3] or not in_minutes}
    if not hours:
        return table
    columns = list(table.columns)
    columns[x] = [Exact(f"{hours[c]:.15g} h") if c in hours else c for c in columns[x]]
    if max(hours.values()) < 24 and re.fullmatch(r"((start|end|failure) )?time", header):
        table = table.with_warning(
            f"{table.source}: {quoted(table.headers[x])} was read as hours and minutes of age, "
            "but may hold times of day."
        )
    return replace(table, columns=tuple(columns))


def _survey(table: Table, x: int) -> tuple[dict[str, _Number], set[str]]:
    """The distinct cells that may need rewriting, and the decimal marks that the column shows."""
    texts = [c for c in table.columns[x] if type(c) is str]
    joined = "\n".join(texts)
    if joined.isascii() and not any(p.search(joined) for p in _SEPARATED):  # the usual case
        if "." not in joined:
            return {}, set()
        is_even = not _PADDED_POINT.search(joined) or _THREE_DECIMALS.search(joined)
        if is_even and _SURE_POINT.search(joined):
            return {}, {"."}
    numbers = {text: number for text in dict.fromkeys(texts) if (number := _read(text))}
    return numbers, {number.mark for number in numbers.values()} - {"", "?"}


def _read(cell: str) -> _Number | None:
    match = _CELL.fullmatch(unicodedata.normalize("NFKC", cell))
    if match is None:
        return None
    before, digits, after = match.groups()
    if digits.isdecimal():
        return _Number(before + digits + after, "")
    if _EITHER.fullmatch(digits) and not re.match(r"[eE][-+]?\d", after):
        return _Number(cell, "?")
    if plain := _PLAIN.fullmatch(digits):
        return _Number(before + digits.replace(",", ".") + after, plain[1])
    if grouped := _GROUPED.fullmatch(digits):
        mark = grouped[2] or {",": ".", ".": ","}.get(grouped[1], "")
        return _Number(before + digits.replace(grouped[1], "").replace(",", ".") + after, mark)
    return None


def _settled(cell: str, mark: str) -> str:
    text = re.sub(r"[.,][-–]+", "", unicodedata.normalize("NFKC", cell))
    return re.sub(r"(?<=\d)[.,]", lambda m: "." if m[0] == mark else "", text, count=1)


def _customary(table: Table, column: int, doubtful: list[str]) -> set[str]:
    """A file with commas between its cells comes from a land of decimal points.

    Some programs do quote decimal commas there, so "1,500" needs support: several more like it,
    or a bare 950 beside it, since no number format drops the zeros of one and keeps the other's.
    """
    if table.delimiter != ",":
        return set()
    commas = [cell for cell in doubtful if "," in cell]
    if not commas:
        return set() if _dwarfed(table, column, doubtful) else {"."}
    padded = any(re.search(r",\d\d0", cell) for cell in commas)
    bare = any(re.fullmatch(r"[1-9]\d{0,2}", str(cell)) for cell in table.columns[column])
    several = len(commas) >= 3 and len(table.headers) > 1
    return {"."} if len(commas) == len(doubtful) and (several or (padded and bare)) else set()


def _in_amounts(table: Table) -> set[str]:
    """The marks in any column of amounts with two decimals, used or not, as -65,00 has."""
    samples = ([c for c in column[:200] if type(c) is str and c] for column in table.columns)
    return {
        cells[0].rstrip("-")[-3]
        for cells in samples
        if cells[1:] and all(map(_CENTS.fullmatch, cells))
    }


def _dwarfed(table: Table, column: int, doubtful: list[str]) -> bool:
    """Whether the likes of 1.782 stand beside 950, nearer to it as thousands than as they are."""
    whole = [float(c) for c in set(_texts(table, column)) if re.fullmatch(r"[1-9]\d\d", c)]
    sizes = sorted(_value(_settled(cell, ".")) for cell in doubtful)
    return bool(whole) and max(whole) > sizes[len(sizes) // 2] * math.sqrt(1000)


def _like_thousands(numbers: dict[str, _Number], mark: str) -> str | None:
    """A cell such as 12.000 that is read with decimals, though its column writes no others so."""
    suspects = [cell for cell, n in numbers.items() if n.mark == "?" and mark in cell]
    others = [cell for cell, n in numbers.items() if n.mark != "?"]
    if not suspects or any(map(_THREE_DECIMALS.search, others)):
        return None
    padded = list(filter(_PADDED.search, suspects))
    if padded and (others or len(padded) == len(suspects)):
        return padded[0]
    are_whole = others and not any(numbers[cell].mark for cell in others)
    return suspects[0] if are_whole and any(re.search(r"\d{3}", c) for c in others) else None


def _doubt(table: Table, column: int, cell: str, mark: str) -> str:
    name, other = ("point", ",") if mark == "." else ("comma", ".")
    message = (
        f"{quoted(cell)} was read as {_value(_settled(cell, mark)):g}, but may mean "
        f"{_value(_settled(cell, other)):g}. If so, write the column without thousands marks; "
        f"if not, {option('decimal', name)} says so."
    )
    return str(table.fault(table.columns[column].index(cell), column, message))


def _ambiguous(table: Table, column: int, cell: str) -> Fault:
    message = (
        f"{quoted(cell)} is {_settled(cell, '.')} with a decimal point but {_settled(cell, ',')} "
        "with a decimal comma, and no other cell settles it; "
        f"give {option('decimal', 'point')} or {option('decimal', 'comma')}"
    )
    return table.fault(table.columns[column].index(cell), column, message)

"""A table that has been read, and the limits on its size."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import compress
from typing import TypeAlias, cast

from maintplan.errors import Fault, InputError
from maintplan.inputs.tables.vocabulary import word_key
from maintplan.words import listing, quoted, suggestion

MAX_BYTES = 100 << 20
MAX_UNPACKED_BYTES = 300 << 20
MAX_CELLS = 20_000_000
ROOM: ContextVar[int] = ContextVar("room", default=1)
"""How many times those limits a table may be. A whole plant's exports are given more."""

Cell: TypeAlias = str | float
"""Trimmed text, "" where empty. A workbook's bare numbers are floats, and its dates ISO text."""

NOT_CALCULATED = "#NOT CALCULATED: open and save the workbook"
"""The cell of a formula that has no saved value."""

_SPACES = {"\u00a0": " ", "\u2007": " ", "\u2009": " ", "\u202f": " ", "\u200b": "", "\ufeff": ""}


class Exact(str):
    """A workbook's number with its unit, such as "1.234 €". Its point is a decimal point."""

    __slots__ = ()


@dataclass(frozen=True)
class Table:
    """Cells by column. `rows` holds each row's number as a spreadsheet shows it.

    `source` names the file, and the sheet of a workbook. `delimiter` is "" for a workbook.
    `notes` are phrases on how the file was read, and name every row that is not among the cells
    unless it is empty. Headers may repeat; a column without one is called "column C".
    `warnings` are sentences on what may have been misread. `date_system` is the year, 1900 or
    1904, from which a bare day number counts.
    """

    source: str
    headers: tuple[str, ...]
    header_row: int
    rows: Sequence[int]
    columns: tuple[Sequence[Cell], ...]
    delimiter: str = ""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    date_system: int = 1900

    def __len__(self) -> int:
        return len(self.rows)

    def place(self, index: int | None = None) -> str:
        """Where the row at `index` is, such as "parts.csv row 3"; the header's place for None."""
        return f"{self.source} row {self.header_row if index is None else self.rows[index]}"

    def fault(self, index: int, column: int, message: str) -> Fault:
        return Fault(message, self.place(index), self.headers[column])

    def column_headed(self, name: str, setting: str) -> int:
        """The column that the user calls `name` in `setting`, with or without its unit."""
        for spelling in (
            str.strip,
            word_key,
            lambda header: word_key(re.split(r"[(\[]", header)[0]),
        ):
            found = [x for x, h in enumerate(self.headers) if spelling(h) == spelling(name) != ""]
            if len(found) == 1:
                return found[0]
            if found:
                message = f"several columns are headed {quoted(name)}; rename all but one"
                raise InputError(Fault(message, self.place(), setting))
        message = f"no column is headed {quoted(name)}; {suggestion(name, self.headers)}"
        raise InputError(Fault(message, self.place(), setting))

    def row(self, index: int) -> list[str]:
        return [as_text(column[index]) for column in self.columns]

    def without(self, indices: Iterable[int], note: str = "") -> "Table":
        """A copy without these rows. In the note, `{rows}` stands for "rows 4 and 9"."""
        keep = [True] * len(self)
        dropped = sorted(indices)
        if not dropped:
            return self
        for index in dropped:
            keep[index] = False
        if not any(keep):
            raise no_rows(self.source)
        return replace(
            self,
            rows=list(compress(self.rows, keep)),
            columns=tuple(list(compress(column, keep)) for column in self.columns),
            notes=(*self.notes, note.replace("{rows}", self.named(dropped)))
            if note
            else self.notes,
        )

    def named(self, indices: Sequence[int]) -> str:
        """These rows as "row 4" or "rows 4, 9 and 12", cut short where they are many."""
        numbers = [str(self.rows[index]) for index in indices]
        return f"row{'s' if len(numbers) > 1 else ''} {listing(numbers, most=8)}"

    def with_warning(self, sentence: str) -> "Table":
        """A copy with one more warning."""
        return replace(self, warnings=(*self.warnings, sentence))

    def texts(self, column: int) -> Sequence[str]:
        """A column as text: "00123" keeps its zeros, and a workbook's 123.0 is "123"."""
        return self.as_texts(self.columns[column])

    def as_texts(self, cells: Sequence[Cell]) -> Sequence[str]:
        if self.delimiter:
            return cast(Sequence[str], cells)
        return [cell if isinstance(cell, str) else as_text(cell) for cell in cells]


def as_text(cell: Cell) -> str:
    """A number has the 15 digits that a spreadsheet shows, and a long whole one all of its own."""
    if isinstance(cell, str):
        return cell
    return f"{Decimal(repr(cell)):.0f}" if 1e15 <= cell < 1e21 else f"{cell:.15g}"


def tidy(text: str) -> str:
    """Text with one spelling for each accent and for a space."""
    if text.isascii():
        return text
    for odd, usual in _SPACES.items():
        text = text.replace(odd, usual)
    return unicodedata.normalize("NFC", text)


class NoRowsError(InputError):
    """A table has a header, and nothing under it."""


def no_rows(source: str) -> InputError:
    return NoRowsError(Fault("no rows under the header; export the data again", source))


def check_cells(cells: int, source: str) -> None:
    if cells > (most := MAX_CELLS * ROOM.get()):
        message = (
            f"the table spans over the limit of {most:,} cells; "
            "delete unused columns and stray cells, or split it"
        )
        raise InputError(Fault(message, source))

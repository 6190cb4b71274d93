"""Finding the header among a file's first rows."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

from maintplan.errors import Fault, InputError
from maintplan.inputs.tables.table import Cell, as_text
from maintplan.inputs.tables.units import is_unit
from maintplan.spelling import option

SEARCHED_ROWS = 100

Recogniser = Callable[[str], bool]
Row = Sequence[Cell]

_NUMBER_OR_DATE = re.compile(r"[-+$€£¥]?[.,]?\d[\d.,:/ eET+-]*[%$€£¥]?")
_BRACKETED = re.compile(r"\(\D*\)|\[\D*\]")


@dataclass(frozen=True)
class Header:
    """A likely header, `height` rows high, whose last row is at `index`.

    `known` counts the different names that the caller knows.
    """

    index: int
    names: list[str]
    known: float
    height: int = 1

    @property
    def merit(self) -> tuple[float, int]:
        """The greater is the likelier."""
        return self.known, len(_words(self.names))


def texts_of(row: Row) -> list[str]:
    return [" ".join(as_text(cell).split()) for cell in row]


@dataclass(frozen=True)
class HeaderSearch:
    """`recognises` says whether a cell is a known header. `row` is the header's own, counted from
    1, if the user gave it. `numbered` says that numbers and dates may be headers too."""

    recognises: Recogniser
    row: int | None = None
    numbered: bool = False

    def among(self, rows: Iterable[Row]) -> Header | None:
        """The given row, or the first with the most known names, or the widest row of words.

        The row above or below it joins it where that makes more of the names known.
        """
        skipped = max(0, self.row - 2) if self.row else 0
        searched = islice(rows, skipped, self.row + 1 if self.row else SEARCHED_ROWS)
        top = dict(enumerate(map(texts_of, searched), skipped))
        if not self.row:
            best = self._likeliest(top)
        elif any(names := top.get(self.row - 1, [])):
            best = Header(self.row - 1, names, self._known(names))
        else:
            best = None
        if best is None:
            return None
        found = [best]
        for index in (best.index, best.index + 1):
            upper, lower = top.get(index - 1, []), top.get(index, [])
            is_title = not any(upper[1:])
            if not is_title and any(lower) and not _has_numbers([*upper, *lower]):
                names = _joined(upper, lower, self.recognises)
                found.append(Header(index, names, self._known(names), 2))
        return max(found, key=lambda header: header.known)

    def _likeliest(self, top: dict[int, list[str]]) -> Header | None:
        best, widest_words = None, 0
        for index, names in top.items():
            filled, has_numbers = sum(map(bool, names)), _has_numbers(names)
            if has_numbers and filled <= widest_words:
                continue  # data under its header, though a cell such as "N" may be known
            if not has_numbers:
                widest_words = max(widest_words, len(_words(names)))
            penalty = has_numbers / 2 if self.numbered else has_numbers
            header = Header(index, names, max(0, self._known(names) - penalty))
            is_possible = header.known or (_words(names) and not has_numbers)
            if is_possible and (best is None or header.merit > best.merit):
                best = header
        return best

    def _known(self, names: list[str]) -> float:
        """A name that ends in a colon counts half, since in a title it labels the next cell."""
        return sum(
            0.5 if name[-1] == ":" else 1 for name in set(_words(names)) if self.recognises(name)
        )

    def not_found(self, source: str) -> InputError:
        if self.row:
            message = f"row {self.row} is empty; give the number that a spreadsheet shows for it"
            return InputError(Fault(message, source, option("header_row")))
        message = (
            f"no header row in the first {SEARCHED_ROWS} rows; add one that names the columns, or "
            f"give its number with {option('header_row')}"
        )
        return InputError(Fault(message, source))


def _words(names: list[str]) -> list[str]:
    return [name for name in names if name.strip("-=+_|─ ") and not _NUMBER_OR_DATE.fullmatch(name)]


def _has_numbers(names: list[str]) -> bool:
    return any(map(_NUMBER_OR_DATE.fullmatch, names))


def _joined(upper: list[str], lower: list[str], recognises: Recogniser) -> list[str]:
    """One name a column. A name in the upper row spans the columns up to the next one."""
    names, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        if below in ("", above):
            names.append(above)
            group = ""
        elif is_unit(below) and (above or group):
            group = above or group
            names.append(f"{group} ({below.strip('()[]')})")
        else:
            group = above or group
            unit = _BRACKETED.search(group)
            ways = [f"{below} {group}", f"{group} {below}", f"{below} {unit[0] if unit else ''}"]
            names.append(next(filter(recognises, map(str.strip, ways)), ways[1].strip()))
    return names

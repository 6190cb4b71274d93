"""Failure records once they have been read and checked."""

import unicodedata
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from maintplan.errors import Fault, InputError
from maintplan.inputs.values import plain
from maintplan.words import listing, quoted, suggestion

Numbers: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Observations:
    """Each row is `count` units, watched from the age `entry`, that failed in (lower, upper].

    The two are equal for a failure at a known age, and `upper` is infinite for a suspension: a
    unit that was still running at `lower`, or was removed unfailed.
    """

    lower: Numbers
    upper: Numbers
    entry: Numbers
    count: Numbers

    def take(self, rows: Flags | NDArray[np.intp]) -> "Observations":
        return Observations(self.lower[rows], self.upper[rows], self.entry[rows], self.count[rows])

    @cached_property
    def failed(self) -> Flags:
        return self.upper < np.inf

    @cached_property
    def failures(self) -> int:
        return int(self.count[self.failed].sum())

    @cached_property
    def suspensions(self) -> int:
        return int(self.count[~self.failed].sum())

    @cached_property
    def interval_failures(self) -> int:
        return int(self.count[self.failed & (self.lower < self.upper)].sum())

    @cached_property
    def late_entries(self) -> int:
        return int(self.count[self.entry > 0].sum())

    @cached_property
    def oldest(self) -> float:
        return float(np.where(self.failed, self.upper, self.lower).max(initial=0))


@dataclass(frozen=True)
class Reading:
    """How a file was read: the header for each role, the headers not used, and the rest."""

    rows: int
    columns: dict[str, str]
    unused_columns: tuple[str, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Records:
    """`parts` maps `part_key` to a name and its rows; without a part column both are None."""

    path: Path
    time_unit: str
    reading: Reading
    parts: dict[str | None, tuple[str | None, Observations]]
    warnings: tuple[str, ...]

    @cached_property
    def _lookalikes(self) -> dict[str, list[str]]:
        groups: dict[str, list[str]] = {}
        for name, _ in self.parts.values():
            groups.setdefault(plain(name or ""), []).append(name or "")
        return groups

    def doubts(self, part: str | None) -> tuple[str, ...]:
        """A warning if the part's rows may be split between spellings of its name."""
        others = [quoted(n) for n in self._lookalikes[plain(part or "")] if part and n != part]
        message = f"the rows of {listing(others[:3])} are left out as another part's"
        return (f"{message}; if it is the same part, spell it one way",) if others else ()

    def select(self, part: str | None) -> list[tuple[str | None, Observations]]:
        """The part with this name, in any letter case; or every part, in the file's order."""
        if part is None:
            return list(self.parts.values())
        if found := self.parts.get(part_key(part)):
            return [found]
        if names := [name for name, _ in self.parts.values() if name]:
            alike = [name for name in names if part_key(name)[:2] == part_key(part)[:2]]
            near = names if len(names) <= 200 else (alike or names)[:200]  # the search is slow
            message = f"no records of the part {quoted(part)}; {suggestion(part, near)}"
        else:
            message = "no column names the part; leave out --part, or give --column part=HEADER"
        raise InputError(Fault(message, str(self.path)))


def part_key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")

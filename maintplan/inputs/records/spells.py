"""Spells: the stretches for which a part was watched in its position."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from maintplan.fitting.observations import Flags, Numbers
from maintplan.inputs.records.worksheet import Worksheet, mapped

Codes: TypeAlias = NDArray[np.intp]


class Spells(NamedTuple):
    """Arrays with an entry for each spell. Where a position has a history, it is in order of time.

    `part`, `position` and `mode` are codes for names. `outcome` is the Status FAILED, PLANNED,
    RUNNING, or SUSPENDED where it is not known to be either. The spell was watched from the age
    `entry` to `lower`, and a failure came by `upper`. `start` and `end` are the days on which the
    part was fitted and the spell ended, or NaN. `row` is the number of the row that ended it, or 0.
    """

    part: Codes
    position: Codes
    outcome: Numbers
    entry: Numbers
    lower: Numbers
    upper: Numbers
    units: Numbers
    start: Numbers
    end: Numbers
    mode: Codes
    row: Codes

    def take(self, rows: Flags | Codes) -> "Spells":
        return Spells._make(values[rows] for values in self)


class Jobs(NamedTuple):
    """The part of each replacement or repair, whether a failure caused it, and its cost or NaN."""

    part: Codes
    failed: Flags
    cost: Numbers


def part_key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def _asset_key(name: str) -> str:
    """One export pads an asset's number with zeros, and another writes it as 12.0."""
    digits = name.removesuffix(".0")
    return digits.lstrip("0") or "0" if digits.isdecimal() else part_key(name)


class Names:
    """Numbers names as they are met, and keeps each as first spelt. Code 0 is no name."""

    def __init__(self, key: Callable[[str], str] = part_key) -> None:
        self.spelt, self._key, self._codes = [""], key, {"": 0}

    def codes(self, texts: Sequence[str]) -> Codes:
        return mapped(texts, self.code).astype(np.intp)

    def code(self, text: str) -> int:
        code = self._codes.setdefault(self._key(text), len(self.spelt))
        if code == len(self.spelt):
            self.spelt.append(text)
        return code

    def __contains__(self, text: str) -> bool:
        return self._key(text) in self._codes

    def of(self, sheet: Worksheet, role: str) -> Codes:
        if role in sheet.roles:
            return self.codes(sheet.texts(role))
        return np.broadcast_to(np.intp(0), len(sheet.table))  # which takes no memory


@dataclass
class Register:
    """The names in a file of records, or in two that are read together."""

    parts: Names = field(default_factory=Names)
    assets: Names = field(default_factory=lambda: Names(_asset_key))
    slots: Names = field(default_factory=Names)
    modes: Names = field(default_factory=Names)
    positions: list[str] = field(default_factory=lambda: [""])

    def place(self, asset: Codes, slot: Codes, part: Codes) -> Codes:
        """Number the positions: each is an asset, a place on it, and a part."""
        width, parts = len(self.slots.spelt), len(self.parts.spelt)
        distinct, codes = np.unique((asset * width + slot) * parts + part, return_inverse=True)
        places = (divmod(code // parts, width) for code in distinct.tolist())
        self.positions = [
            f"{self.assets.spelt[a]} {self.slots.spelt[s]}".strip() for a, s in places
        ]
        return codes


@dataclass(frozen=True)
class Derived:
    """What a reader makes of its rows. `fates` counts the rows by what became of them.

    `in_order` says that each position's spells are its history. `as_of` is a day, or NaN.
    `paces` has, by position, what a meter gains in a day.
    """

    spells: Spells
    jobs: Jobs
    unit: str
    fates: Counter[str]
    in_order: bool = False
    as_of: float = np.nan
    paces: Numbers | None = None


def firsts(codes: Codes) -> Flags:
    """Where each run of equal codes starts."""
    return np.not_equal(np.diff(codes, prepend=-1), 0)


def largest(codes: Codes, values: Numbers, size: int) -> Numbers:
    """The largest of each code's values, NaN aside; −∞ where it has none."""
    found = np.full(size, -np.inf)
    np.fmax.at(found, codes, values)
    return found

"""A role is what a column holds. A kind of table is a list of them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from maintplan.inputs.tables.units import is_known_header, split_header
from maintplan.inputs.tables.vocabulary import headers, word_key
from maintplan.spelling import option

_LAST = 10**6  # the rank of a header that is not in the vocabulary


class Column(NamedTuple):
    header: str
    texts: Sequence[str]

    @property
    def sample(self) -> Sequence[str]:
        """Enough cells from all over the column to tell what it holds."""
        return self.texts[:: 1 + len(self.texts) // 2000]

    @property
    def values(self) -> set[str]:
        return set(self.texts) - {""}


@dataclass(frozen=True, eq=False)
class Role:
    """How to find one column. A list may have several roles of one name, the surest first.

    Attributes:
        name: What the column is called in `columns` and in the account.
        terms: Its headers, as terms of the vocabulary with spaces between, the best first.
        cells: A "number" may have a unit in its header, and a "name" or a "code" a word such as
            "No". Cells such as "n/a" are empty, except among codes and "words".
        words: More headers, which rank before those of the terms.
        also: A test for any other header; these rank last.
        fits: A check on the column. A role with no headers at all goes by this alone.
        ranked: Whether the best header wins. If not, two columns that differ are a question.
        doubt: What the column seems to hold, where that is too unsure to use, and is asked.
    """

    name: str
    terms: str = ""
    cells: Literal["text", "number", "name", "code", "words"] = "text"
    words: tuple[str, ...] = ()
    also: Callable[[str], bool] | None = None
    fits: Callable[[Column], bool] | None = None
    ranked: bool = True
    doubt: str = ""

    @cached_property
    def ranks(self) -> dict[str, int]:
        return headers(self.terms) | dict.fromkeys(map(word_key, self.words), -1)

    def rank(self, header: str) -> int | None:
        """How well a header suits, the lowest being the best; None if it does not."""
        for spelling in _spellings(header, self.cells):
            if spelling in self.ranks:
                return self.ranks[spelling]
        by_cells = not (self.ranks or self.also)
        return _LAST if by_cells or (self.also and self.also(header)) else None

    def suits(self, header: str) -> bool:
        return self.rank(header) is not None


@lru_cache(maxsize=8192)
def _spellings(header: str, cells: str) -> tuple[str, ...]:
    """The header, and what is left of it without a unit, or a word such as "No"."""
    name = split_header(header, False)[0]
    whole = word_key(name)
    if is_known_header(name):
        return (whole,)
    if cells == "number":
        return whole, word_key(split_header(header)[0])
    if cells in ("name", "code"):
        return whole, re.sub(rf"(?<=\w{{3}})({'|'.join(headers('numbering'))})$", "", whole)
    return (whole,)


@lru_cache(maxsize=16)
def recogniser(roles: tuple[Role, ...]) -> Callable[[str], bool]:
    """A quick test of whether a cell is a header of any of these roles."""
    known: dict[str, set[str]] = {}
    for role in roles:
        known.setdefault(role.cells, set()).update(role.ranks)
    others = [role.also for role in roles if role.also and role.cells == "number"]

    def recognises(cell: str) -> bool:
        named = any(not words.isdisjoint(_spellings(cell, kind)) for kind, words in known.items())
        return named or any(test(cell) for test in others)

    return recognises


def column(role: str, header: str = "HEADER") -> str:
    """The setting that gives a role to a header, as its reader would type it."""
    return option("columns", {role: header})


def unused_column(header: str, role: str, holds: str) -> str:
    """What to say of a column that would change the answer if it played this role."""
    return (
        f"the column {header!r} is not used, but may hold {holds}; give {column(role, header)} if "
        f"so, or else {column(role, 'none')}"
    )

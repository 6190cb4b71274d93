"""What the codes and words in a column mean. One that is unknown, or means two things, is asked."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import TypeVar

from maintplan.inputs.table_options import TableOptions
from maintplan.inputs.tables.reader import Reader
from maintplan.inputs.tables.vocabulary import folded, section, word_key, words_of
from maintplan.words import count, listing, quoted

_MOST_CODES = 40

Meaning = TypeVar("Meaning")


def code_key(text: str) -> str:
    """One spelling for a word or a code: "1.0" is "1", but "-1" is not."""
    try:
        return f"{float(text.replace(',', '.')):.15g}"
    except ValueError:
        return word_key(text) or text.strip("-– ") or "blank"


@dataclass(frozen=True, eq=False)
class Codebook:
    """A section of the vocabulary whose words may stand anywhere in a cell, as in "TECO CNF".

    Where a cell has words of several meanings, `overrules` says which each one silences.
    """

    section: str
    overrules: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    @cached_property
    def _search(self) -> tuple[re.Pattern[str], list[str]]:
        """One pattern with a group for each phrase, and their meanings. Longer ones come first."""
        entries = [(word, m) for m, words in section(self.section).items() for word in words]
        entries.sort(key=lambda entry: (-entry[0].count(" "), "#" in entry[0]))
        phrases = (folded(w).replace("*", r"\w*").replace("#", r"\d") for w, _ in entries)
        return re.compile(rf"\b(?:{'|'.join(f'({p})' for p in phrases)})\b"), [
            m for _, m in entries
        ]

    @lru_cache(maxsize=4096)  # noqa: B019 (there are only a few, and they last)
    def meaning(self, text: str) -> str | None:
        """A number that leads the cell is its code, and any other number is passed over."""
        words = words_of(text)
        is_coded = words and words[0].isdecimal() and len(words[0]) == 3
        words = words[:1] if is_coded else [word for word in words if not word.isdecimal()]
        pattern, meanings = self._search
        found = {meanings[(hit.lastindex or 1) - 1] for hit in pattern.finditer(" ".join(words))}
        found -= {weaker for meaning in found for weaker in self.overrules.get(meaning, ())}
        return found.pop() if len(found) == 1 else None


def classify(
    reader: Reader[TableOptions],
    role: str,
    meaning_of: Callable[[str], Meaning | None],
    remedy: Callable[[list[str]], str] | None,
) -> dict[str, Meaning]:
    """The meaning of each text that is known in a role's column, among the rows in use.

    The others are asked about in one question, unless `remedy` is None. That is given them, the
    commonest first, and says how to answer.
    """
    texts = reader.texts(role)
    rows = reader.tally(texts)
    known = {text: meaning for text in rows if (meaning := meaning_of(text))}
    unknown = by_spelling({text: n for text, n in rows.items() if text not in known})
    if unknown and remedy:
        first = next(y for y, text in enumerate(texts) if text not in known and reader.kept[y])
        which = "it" if len(unknown) == 1 else "each"
        message = f"the meaning of {with_counts(unknown)} is not known; say what {which} means"
        reader.ask(f"{message}, as in {remedy([t for t, _ in unknown.most_common()])}", role, first)
    return known


def by_spelling(rows: Mapping[str, int]) -> Counter[str]:
    """The rows of each code, under the first of its spellings."""
    spelt: dict[str, str] = {}
    found: Counter[str] = Counter()
    for text, n in rows.items():
        found[spelt.setdefault(code_key(text), text or "blank")] += n
    return found


def with_counts(rows: Counter[str], most: int = _MOST_CODES) -> str:
    """Write "'PM01' (12 rows) and 'PM02' (1 row)"."""
    return listing((f"{quoted(t)} ({count(n, 'row')})" for t, n in rows.most_common()), most=most)

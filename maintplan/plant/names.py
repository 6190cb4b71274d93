"""The one rule for when two spellings are one name."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from maintplan.life.arrays import Rows


def name_key(name: str) -> str:
    """Letter case, runs of spaces and a final dot do not count.

    Nor do the zeros that lead a number: one export pads 12 to 00012, and another writes 12.0.
    """
    if name.isascii() and name.isdecimal():  # as a long log's order numbers are
        return name.lstrip("0") or "0"
    key = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
    digits = key.removesuffix(".0")
    return digits.lstrip("0") or "0" if digits.isdecimal() else key


def lookalikes(names: Iterable[str]) -> list[list[str]]:
    """Groups of names that differ only in punctuation, as "O-ring" and "O ring" do."""
    groups = defaultdict(list)
    for name in names:
        groups[lookalike_key(name)].append(name)
    return [group for key, group in groups.items() if key and len(group) > 1]


def lookalike_key(name: str) -> tuple[str, ...]:
    """Its letters and its numbers, so that P-1-11 is not like P-11-1."""
    return tuple(re.findall(r"[^\W\d_]|\d+", name_key(name)))


class Names:
    """Numbers names as they are met, and keeps each as first spelt. Code 0 is no name.

    The `listed` names come first, and stay apart even where the rule would join them.
    """

    def __init__(self, listed: Iterable[str] = ()) -> None:
        self.spelt = list(dict.fromkeys(["", *listed]))
        self._by_spelling = {name: code for code, name in enumerate(self.spelt)}
        self._by_key = {name_key(name): code for name, code in reversed(self._by_spelling.items())}

    def __len__(self) -> int:
        return len(self.spelt)

    def find(self, name: str) -> int | None:
        code = self._by_spelling.get(name)
        return self._by_key.get(name_key(name)) if code is None else code

    def code(self, name: str) -> int:
        if (code := self._by_spelling.get(name)) is None:
            code = self._by_key.setdefault(name_key(name), len(self.spelt))
            if code == len(self.spelt):
                self.spelt.append(name)
        return code

    def codes(self, names: Sequence[str]) -> Rows:
        found = {name: self.code(name) for name in dict.fromkeys(names)}
        return np.fromiter(map(found.__getitem__, names), np.intp, len(names))

"""The words that tables are read by, which are data: one file for each system and language."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from functools import cache, lru_cache
from pathlib import Path


@cache
def _sections() -> dict[str, dict[str, list[str]]]:
    found: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for file in sorted(Path(__file__).parents[1].glob("vocabulary/*.toml")):
        for name, lines in tomllib.loads(file.read_text(encoding="utf-8")).items():
            for meaning, line in lines.items():
                found[name][meaning] += [word.strip() for word in line.split(",")]
    return {name: dict(lines) for name, lines in found.items()}


def section(name: str) -> dict[str, list[str]]:
    """Each meaning in a section, with its spellings as they are written, the likeliest first."""
    return _sections()[name]


@cache
def meanings(name: str) -> dict[str, str]:
    """The meaning of each word in a section, by its `word_key`."""
    return {word_key(word): meaning for meaning, words in section(name).items() for word in words}


@cache
def headers(terms: str) -> dict[str, int]:
    """The rank of each header of these terms, by its `word_key`. Spaces part the terms."""
    words = (word_key(word) for term in terms.split() for word in section("headers")[term])
    return {word: rank for rank, word in enumerate(dict.fromkeys(words))}


def folded(text: str) -> str:
    """Text without letter case or accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=8192)
def word_key(text: str) -> str:
    """Text without letter case, accents, spaces or punctuation."""
    return "".join(words_of(text))


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", folded(text))


@cache
def blanks() -> frozenset[str]:
    """The cells that stand for an empty one, in each letter case that is usual."""
    words = section("blanks")["any"]
    cases = (case(word) for word in words for case in (str, str.upper, str.capitalize))
    return frozenset((*cases, "NaN", "NaT", "k.A.", "N/a"))

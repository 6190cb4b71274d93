"""Picking a table's rows by what their cells equal or contain."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from maintplan.errors import Fault, InputError
from maintplan.inputs.tables.table import Table, tidy
from maintplan.life.arrays import Mask
from maintplan.spelling import option
from maintplan.words import closest, count, quoted, some_names

_CONDITION = re.compile(r"(.+?)(!?)(==?|~)(.*)", re.DOTALL)
_LETTER = "[a-z\u00df-\u024f\u0370-\u052f]"  # of the scripts that put spaces between words

Warn = Callable[[str], object]


def matching(table: Table, conditions: Sequence[str], warn: Warn = lambda _: None) -> Mask:
    """Which rows meet every condition, in any letter case.

    `COLUMN=A,B` keeps the cells that equal A or B, and `COLUMN~A,B` those with a word that starts
    so: `seal` finds "Seals", but `CNF` not "PCNF". `*` stands for any letters. `!=` and `!~` drop
    the rows. `warn` is told of values that find nothing; conditions that leave no row are refused.
    """
    keep = np.ones(len(table), bool)
    for condition in conditions:
        keep &= _meeting(table, condition, warn)
    if not keep.any():
        raise InputError(
            Fault(f"no row is left by {option('where', list(conditions))}", table.source)
        )
    return keep


def where(header: str, sign: str, values: Iterable[str]) -> str:
    """The setting that keeps ("=") or drops ("!=") the rows with these values, for a remedy."""
    cells = ('"' + v.replace('"', '""') + '"' if "," in v or v[:1] == '"' else v for v in values)
    return option("where", [header + sign + ",".join(cells)])


def filtered_column(table: Table, condition: str) -> int:
    """The column that a condition looks at."""
    return table.column_headed(_parsed(condition)[1], option("where", [condition]))


def _parsed(condition: str) -> re.Match[str]:
    if match := _CONDITION.fullmatch(condition):
        return match
    message = f"{quoted(condition)} is not COLUMN=A,B or COLUMN~WORD,WORD (or != and !~ to drop)"
    raise InputError(Fault(message, option("where")))


def _meeting(table: Table, condition: str, warn: Warn) -> Mask:
    _, negated, sign, listed = _parsed(condition).groups()
    x, setting = filtered_column(table, condition), option("where", [condition])
    texts = table.texts(x)
    counts = Counter(texts)
    folded = {text: _folded(text) for text in counts}
    values = [listed] if _folded(listed) in folded.values() else _values(listed)
    hits = {value: _hits(folded, _folded(value), sign) for value in values}
    found, misses = set().union(*hits.values()), [value for value in values if not hits[value]]
    if not found and not negated:
        message = f"no row meets {setting}; {_remedy(misses[0], sign, counts)}"
        raise InputError(Fault(message, table.source, table.headers[x]))
    for value in misses:
        warn(f"{quoted(value)} in {setting} finds no row; {_remedy(value, sign, counts)}")
    for value in (value for value in values if sign == "~" and value not in misses):
        word = _folded(value)
        if word and (
            within := [t for t, cell in folded.items() if word in cell and t not in found]
        ):
            warn(_not_within_words(setting, value, {text: counts[text] for text in within}))
    met = np.fromiter(map(found.__contains__, texts), bool, len(texts))
    return ~met if negated else met


def _hits(folded: dict[str, str], word: str, sign: str) -> set[str]:
    if sign == "~" and word:
        return _containing(folded, word)
    return {text for text, cell in folded.items() if cell == word}


def _not_within_words(setting: str, value: str, rows: dict[str, int]) -> str:
    return (
        f"{setting} does not look within words, as in {quoted(next(iter(rows)))} "
        f"({count(sum(rows.values()), 'row')}); write *{value} if those count too."
    )


def _folded(text: str) -> str:
    return " ".join(tidy(text).casefold().split())


def _values(listed: str) -> list[str]:
    """The values between commas; one that holds a comma stands in double quotes."""
    values = next(csv.reader([" ".join(listed.split())], skipinitialspace=True))
    return [value.strip() for value in values if value.strip()] or [""]


def _containing(folded: dict[str, str], word: str) -> set[str]:
    pieces = word.split("*")
    start = r"(?<!\d)" if word[0].isdigit() else f"(?<!{_LETTER})" if word[0].isalpha() else ""
    search = re.compile(start + r"\w*".join(map(re.escape, filter(None, pieces)))).search
    sure = max(pieces, key=len)
    return {text for text, cell in folded.items() if sure in cell and search(cell)}


def _remedy(value: str, sign: str, counts: Counter[str]) -> str:
    word = _folded(value)
    if holder := next((text for text in counts if word and word in _folded(text)), None):
        how = f"write *{value} to look within words" if sign == "~" else "use ~ for part of a cell"
        return f"{how}, as in {quoted(holder)}."
    common = [text for text, _ in counts.most_common(200)]
    if guess := closest(value, common):
        return f"did you mean {quoted(guess)}?"
    return f"the column holds {some_names((text for text, _ in counts.most_common()), 8)}."

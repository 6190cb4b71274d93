"""Warnings of unused columns that would change the fit if they were used."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from maintplan.fitting.signs import rank_test
from maintplan.inputs.records.roles import TIME
from maintplan.inputs.records.table import RecordsReader
from maintplan.inputs.tables import column
from maintplan.inputs.tables.arrays import rough_numbers
from maintplan.inputs.tables.roles import unused_column
from maintplan.inputs.tables.units import is_known_header
from maintplan.inputs.tables.vocabulary import words_of
from maintplan.life.arrays import Array
from maintplan.plant.names import Names
from maintplan.spelling import option
from maintplan.words import quoted

_SAMPLE = 5000
_COUNT = re.compile(
    r"\b(counts?|cnt|qty|quantit\w+|freq\w*|weights?|wt|w|n|nb|units|cases|pcs|pieces|amount|"
    r"occurrences|menge|stuck\w*|nombre|cantidad|aantal|risk)\b|^(number|num|no)( of|$)|failures"
)
_PART = re.compile(
    r"\b(part|item|material|comp|sku|spare|model|product|assembly|artik|teil|bauteil|piece)|"
    r"^(type|kind|description|name|class|category)$"
)
_ENTRY = re.compile(r"entr[yé]|enter|trunc|start|begin|initial|prior|previous|^from|^t ?0$|onset")
_TEXT = re.compile(r"text|desc|comment|remark|note|summary")


def lookalike_warnings(reader: RecordsReader, history: bool) -> Iterator[str]:
    if not reader.unused:
        return
    rows = np.flatnonzero(reader.kept)[:_SAMPLE].tolist()
    aged = next((role for role in ("time", "upper") if role in reader.roles), None)
    texts = reader.texts(aged) if aged else [""] * len(reader.table)
    ages = rough_numbers([texts[y] for y in rows])

    for x in reader.unused:
        cells = reader.table.texts(x)
        if found := _seems_to_hold(reader, x, [cells[y] for y in rows], None if history else ages):
            yield unused_column(reader.headers[x], *found)


def _seems_to_hold(
    reader: RecordsReader, x: int, texts: list[str], ages: Array | None
) -> tuple[str, str] | None:
    """A role that is still open, and what it means. `ages` is None where the rows are events."""
    header, values, settled = (
        reader.headers[x],
        rough_numbers(texts),
        {*reader.roles, *reader.chosen},
    )
    words = " ".join(words_of(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)))
    if (
        ages is not None
        and not settled & {"count", "suspensions", "inspected"}
        and _counts(words, values)
    ):
        if "failures" in reader.roles or re.search("susp|cens|surviv", words):
            return "suspensions", "counts of units that did not fail"
        return "count", "how many units each row stands for"
    if ages is not None and "entry" not in settled and _entries(words, values, ages):
        return "entry", "the ages at which observation began"
    if "part" not in settled and _parts(words, texts, values, ages):
        return "part", "different parts, which were fitted as one"
    if reader.is_log and "meter" not in settled and TIME.suits(header) and _rises(reader, x):
        return "meter", "meter readings, though ages were taken from the calendar"
    return None


def check_free_text(reader: RecordsReader) -> None:
    """A log's jobs may be on any part. Unless rows were picked, a fit of them all is refused."""
    free = {x for x, header in enumerate(reader.headers) if _TEXT.search(header.lower())}
    if not reader.is_log or "part" in {*reader.roles, *reader.chosen} or reader.filtered & free:
        return
    rows = np.flatnonzero(reader.kept)[:_SAMPLE].tolist()
    for header, cells in map(reader.column, sorted(free.intersection(reader.unused))):
        if len({cells[y] for y in rows}) > 1:
            message = (
                f"no column names the part, and the jobs in {quoted(header)} differ. Pick one "
                f"part's rows, as with {option('where', [f'{header}~seal'])}, or give "
                f"{column('part', 'none')} if every job renews the same part"
            )
            (reader.warnings.append if reader.options.where else reader.ask)(message)
            return


def _counts(words: str, values: Array) -> bool:
    """Whole numbers under a header of counts; or under any, small ones that are mostly 1."""
    values = values[np.isfinite(values)]
    if len(values) < 2 or (values < 0).any() or (values % 1).any() or values.max() < 2:
        return False
    if (np.diff(values) == 1).all():  # the rows' own numbers
        return False
    named = _COUNT.search(words) or re.search("susp|cens|surviv", words)
    return bool(named or (np.mean(values == 1) >= 0.4 and not is_known_header(words)))


def _entries(words: str, values: Array, ages: Array) -> bool:
    known = np.isfinite(values)
    below = not (values > ages)[known].any()
    return bool(_ENTRY.search(words) and known.mean() > 0.3 and values[known].any() and below)


def _parts(words: str, texts: Sequence[str], values: Array, ages: Array | None) -> bool:
    """Groups of rows under a header of parts; or under any, groups whose ages differ widely."""
    groups = Counter(text for text in texts if text)
    if not 1 < len(groups) <= groups.total() / 2:
        return False
    if _PART.search(words) and not (ages is None and words == "description"):
        return True
    if ages is None or np.isfinite(values).any() or len(groups) > 30 or np.isnan(ages).any():
        return False
    return rank_test(ages, np.ones(len(ages)), Names().codes(texts))[0] < 0.001


def _rises(reader: RecordsReader, x: int) -> bool:
    """Whether a column keeps to one direction on each asset, in the file's order."""
    asset = reader.codes("asset")[:_SAMPLE]
    order = np.argsort(asset, kind="stable")
    steps = np.diff(rough_numbers(reader.table.texts(x)[:_SAMPLE])[order])[
        np.diff(asset[order]) == 0
    ]
    return bool(len(steps) > 5 and max(np.mean(steps > 0), np.mean(steps < 0)) > 0.9)

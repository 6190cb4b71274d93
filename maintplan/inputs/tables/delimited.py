"""CSV, TSV and their kin."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import repeat

from maintplan.errors import Fault, InputError
from maintplan.inputs.tables.encodings import text_of
from maintplan.inputs.tables.header import Header, HeaderSearch
from maintplan.inputs.tables.layout import build
from maintplan.inputs.tables.printed import with_tabs
from maintplan.inputs.tables.table import Table, tidy

# The first wins a tie, so that a lone column of decimal commas is not cut in two.
_DELIMITERS = {"|": "bars", "│": "bars", "\t": "tabs", ";": "semicolons", ",": "commas"}
_SAMPLE = 1 << 16


def read_delimited(data: bytes, source: str, search: HeaderSearch, encoding: str | None) -> Table:
    text, notes = text_of(data, source, encoding)
    text = _unwrapped(tidy(text))
    if not text or text.isspace():
        raise InputError(Fault("the file is empty; export it again", source))
    sample = text[: _SAMPLE + 1000 * (search.row or 0)]
    delimiter, header = _layout(sample, source, search)
    aligned = _aligned_header(sample, search) if len(header.names) == 1 else None
    if aligned and aligned.known > header.known:
        text, delimiter = with_tabs(text, _line(sample, aligned.index)), "\t"
        header = aligned
        notes.append("columns aligned with spaces")
    elif delimiter != "," and len(header.names) > 1:
        notes.append(f"{_DELIMITERS[delimiter]} between cells")
    if '" ' in text:  # the strict parser refuses spaces after a closing quote
        text = re.sub(rf'" +(?=[{delimiter}\n]|\Z)', '"', text)
    content = text.encode()
    del text
    table = build(_rows(content, delimiter, source), header, source, delimiter)
    if len(table.headers) == 1:
        table = replace(table, delimiter=",")
    return replace(table, notes=(*notes, *table.notes))


def _unwrapped(text: str) -> str:
    """Blank Excel's `sep=;` line, and the code fence of a table that was pasted."""
    if text.startswith("```"):
        text = re.sub(r"(?m)^```\w*$", "", text)
    return text[5:] if re.match(r"sep=.\n", text) else text


def _layout(sample: str, source: str, search: HeaderSearch) -> tuple[str, Header]:
    """The delimiter that gives the likeliest header. Those that never occur are all alike."""
    found: list[tuple[str, Header]] = []
    absent = [delimiter for delimiter in _DELIMITERS if delimiter not in sample]
    for delimiter in (*(d for d in _DELIMITERS if d not in absent), *absent[:1]):
        if delimiter in absent and any(header.known > 1 for _, header in found):
            break  # whole lines cannot do better, and are slow to search
        rows = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
        if header := search.among(rows):
            found.append((delimiter, header))
    if not found:
        raise search.not_found(source)
    found.sort(key=lambda pair: list(_DELIMITERS).index(pair[0]))
    # Cut at the wrong delimiter, a row of numbers can pass for a word.
    return max(found, key=lambda pair: (pair[1].merit, pair[0] in _line(sample, pair[1].index)))


def _aligned_header(sample: str, search: HeaderSearch) -> Header | None:
    rows = (re.split(r"\s{2,}", line.strip()) for line in sample.split("\n"))
    header = search.among(rows)
    return header if header and header.height == 1 and len(header.names) > 1 else None


def _line(sample: str, index: int) -> str:
    return sample.split("\n", index + 1)[index]


def _rows(content: bytes, delimiter: str, source: str) -> Iterator[list[str]]:
    """Short lines without quotes are only split, which is quicker than parsing them."""
    lines = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", newline="\n")
    block = csv.field_size_limit() // 2  # a cell over the limit would cover a whole block
    ends = range(block, len(content), block)
    if b'"' not in content and all(b"\n" in content[end - block : end] for end in ends):
        return map(str.split, lines, repeat(delimiter))
    return _parsed(lines, delimiter, source)


def _parsed(lines: Iterable[str], delimiter: str, source: str) -> Iterator[list[str]]:
    """Strictly, since a quote that is never closed would swallow the rows after it."""
    done = 0
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True):
            done += 1
            yield row
    except csv.Error:
        message = (
            'a quote (") is not closed where the cell ends, or the cell is over '
            f'{csv.field_size_limit():,} characters; close it, and write "" for a quote inside'
        )
        raise InputError(Fault(message, f"{source} row {done + 1}")) from None

"""What printing adds to a list: frames, and the titles, headers and footers of its pages."""

import re
from functools import cache

import numpy as np

from maintplan.inputs.tables.table import Table

_RULE = re.compile(r"[-=+_|:*.\s─-╿]*")
_FOOTER = re.compile(
    r"(?i)[-*=( ]*(?:"
    r"(?:.*\s)?(?:page|seite|p[aá]gina|strona|sida|blatt)[ :]+\d+"
    r"(?: ?(?:/|of|von|de|sur|di|van) ?\d+)?"
    r"|[\d.,]+ (?:rows?|records?|entries|lines)(?: \w+)?\.?"
    r"|end of (?:report|list)|(?:printed|generated|exported|created) (?:on|by|at)\b.*"
    r"|(?:number of|total) records\b.*"
    r")[-*=) ]*"
)


def with_tabs(text: str, header: str) -> str:
    """A list aligned with spaces, with each word moved to the column of the name that it is under.

    `header` is the line of names, which stand two or more spaces apart.
    """
    spans = [name.span() for name in re.finditer(r"\S+(?: \S+)*", header)]

    @cache
    def nearest(start: int, end: int) -> tuple[int, int]:
        """The gap to the nearest name, below 0 where they overlap, and its column."""
        return min((max(a, start) - min(b, end), x) for x, (a, b) in enumerate(spans))

    def cut(line: str) -> str:
        cells, x, last_end = [""] * len(spans), 0, -2
        for word in re.finditer(r"\d{1,3}(?: \d{3})+(?!\d)\S*|\S+", line):  # 1 200 is one word
            gap, under = nearest(*word.span())
            spaces = word.start() - last_end
            x = x if spaces == 1 and gap >= 0 else under
            cells[x] += " " * min(spaces, 2) + word[0].replace('"', '""')
            last_end = word.end()
        return "\t".join(f'"{cell.strip()}"' for cell in cells)

    return "\n".join(map(cut, text.split("\n")))


def without_page_furniture(table: Table, titles: list[list[str]], header: list[list[str]]) -> Table:
    """`titles` are the rows above the header, and `header` its own rows as they were written."""
    is_framed = (
        table.delimiter in ("|", "│") and not header[-1][0] and table.headers[0] == "column A"
    )
    title_shapes = {_shape(row) for row in titles if any(map(str.isalpha, "".join(row)))}
    header_lines = {_line(row) for row in header}
    rules, pages, headers, titled = [], [], [], []
    for y in _suspects(table, [*titles, *header]):
        row = table.row(y)
        line = _line(row)
        if line in header_lines:
            headers.append(y)
        elif _RULE.fullmatch(line) and re.search(r"(\S)\1\1", line):
            rules.append(y)
        elif (is_framed and line == row[0]) or _is_footer(row):
            pages.append(y)
        elif _shape(row) in title_shapes:
            titled.append(y)
    # A row of data may resemble a title, so it takes a sign of pages, or the very same words.
    title_lines = set(map(_line, titles))
    pages += [y for y in titled if headers or _line(table.row(y)) in title_lines]
    return _without(
        table,
        {
            "the header again in {rows}": headers,
            "page titles or footers in {rows}": pages,
            "ruled lines left out": rules,
        },
    )


def _without(table: Table, groups: dict[str, list[int]]) -> Table:
    """Leave out each group of rows, under its note."""
    numbers = {note: {table.rows[y] for y in group} for note, group in groups.items() if group}
    for note, dropped in numbers.items():
        table = table.without([y for y, n in enumerate(table.rows) if n in dropped], note)
    return table


def _suspects(table: Table, top: list[list[str]]) -> list[int]:
    """The few rows that are worth a look: nearly empty, ruled, or like the header or a title."""
    starts = {next(filter(None, row), "") for row in top} - {""}
    starts |= {cell for cell in table.row(0)[:3] if _RULE.fullmatch(cell)} - {""}
    starts |= {mark * length for mark in "-=─" for length in range(3, 200)}
    filled = np.zeros(len(table), np.int32)
    marked = np.zeros(len(table), bool)
    for x, column in enumerate(table.columns):
        filled += np.array(column, object) != "" if "" in column else 1
        if x < 3 and not starts.isdisjoint(column):
            marked |= np.fromiter(map(starts.__contains__, column), bool, len(table))
    sparse = (filled <= 3) & (filled < np.median(filled)) if len(table.columns) > 1 else False
    edges = np.arange(len(table)) >= len(table) - 3
    return [int(y) for y in np.flatnonzero(marked | sparse | edges)]


def _line(row: list[str]) -> str:
    return " ".join(" ".join(row).split())


def _shape(row: list[str]) -> str:
    """A title without the number of its page, which comes last."""
    return re.sub(r"(?<= )\d{1,4}( ?(/|of) ?\d+)?$", "#", _line(row))


def _is_footer(row: list[str]) -> bool:
    """A row of data may end in "see page 3", but then it has a number of its own too."""
    has_number = any(re.fullmatch(r"[\d.,]+", cell) for cell in row)
    is_short = sum(map(bool, row)) <= 2
    return is_short and not has_number and _FOOTER.fullmatch(_line(row)) is not None

"""From a file's rows to a table: its columns, without the rows that are not data."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress, islice, zip_longest

from maintplan.errors import Fault, InputError
from maintplan.inputs.tables.header import Header, Row, texts_of
from maintplan.inputs.tables.printed import without_page_furniture
from maintplan.inputs.tables.table import Cell, Table, check_cells, no_rows
from maintplan.inputs.tables.totals import without_totals
from maintplan.inputs.tables.units import is_unit
from maintplan.words import count, quoted

_CHUNK = 500
_LONG = 20_000
_MOST_SHARED = 50_000


def build(rows: Iterator[Row], header: Header, source: str, delimiter: str) -> Table:
    """The table under `header`. A delimited file's rows may be ragged and untrimmed."""
    top = [texts_of(row) for row in islice(rows, header.index + 1)]
    names = header.names
    numbers, columns = _columns(rows, len(names), header.index + 2, source, delimiter)
    if not numbers:
        raise no_rows(source)
    used = [x for x, name in enumerate(names) if name or any(c != "" for c in columns[x])]
    place = f"row {len(top)}" if header.height == 1 else f"rows {len(top) - 1} and {len(top)}"
    if titles := sum(any(map(str.isalnum, "".join(row))) for row in top[: -header.height]):
        place += f", under {count(titles, 'title row')}"
    table = Table(
        source,
        tuple(names[x] or f"column {_letters(x)}" for x in used),
        header.index + 1,
        numbers,
        tuple(columns[x] for x in used),
        delimiter,
        (f"header in {place}",) if titles or header.height > 1 else (),
    )
    del columns
    table = without_page_furniture(table, top[: -header.height], top[-header.height :])
    table = without_totals(_with_units(table))
    return _without_empty_columns(table, [names[x] for x in used])


def _without_empty_columns(table: Table, names: list[str]) -> Table:
    """Those that have no name, and held only what has been left out."""
    kept = [x for x, cells in enumerate(table.columns) if names[x] or any(c != "" for c in cells)]
    headers, columns = [table.headers[x] for x in kept], [table.columns[x] for x in kept]
    return replace(table, headers=tuple(headers), columns=tuple(columns))


def _columns(
    rows: Iterator[Row], width: int, first: int, source: str, delimiter: str
) -> tuple[list[int], list[list[Cell]]]:
    """Row numbers and columns, a chunk at a time so that a long file's rows are never all held."""
    numbers: list[int] = []
    columns: list[list[Cell]] = [[] for _ in range(width)]
    seen: list[dict[Cell, Cell]] = [{} for _ in range(width)]
    while chunk := list(islice(rows, _CHUNK)):
        check_cells((len(numbers) + len(chunk)) * max(width, *map(len, chunk)), source)
        block: list[Sequence[Cell]] = list(zip_longest(*chunk, fillvalue=""))
        block += [[""] * len(chunk)] * (width - len(block))
        if delimiter:
            block = [list(map(str.strip, column)) for column in block]  # type: ignore[arg-type]
        _check_overflow(block[width:], width, first, source, delimiter)
        filled = _filled(block)
        numbers += compress(range(first, first + len(chunk)), filled)
        for column, cells, known in zip(columns, block, seen, strict=False):
            kept = cells if all(filled) else list(compress(cells, filled))
            column += _shared(kept, known) if len(numbers) > _LONG else kept
        first += len(chunk)
    return numbers, columns


def _filled(block: list[Sequence[Cell]]) -> list[bool]:
    if "" not in block[0]:
        return [True] * len(block[0])
    empty = ("",) * len(block)
    return [row != empty for row in zip(*block, strict=True)]


def _shared(cells: Sequence[Cell], known: dict[Cell, Cell]) -> Iterator[Cell]:
    """Equal cells as one object, which saves most of a long export's memory."""
    if len(known) > _MOST_SHARED:
        known.clear()
    return map(known.setdefault, cells, cells)


def _check_overflow(
    extra: Sequence[Sequence[Cell]], width: int, first: int, source: str, delimiter: str
) -> None:
    message = (
        f"more cells than the header's {width}; put quotes round any value that holds "
        f"{quoted(delimiter)}, or name the extra column"
    )
    long = [y for y, cells in enumerate(zip(*extra, strict=True)) if any(cells)]
    if long:
        raise InputError(*(Fault(message, f"{source} row {first + y}") for y in long[:10]))


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def _with_units(table: Table) -> Table:
    """A row of units under the header joins it: "Age" over "h" is "Age (h)"."""
    first = table.row(0)
    cells = [
        "" if cell == header else cell for cell, header in zip(first, table.headers, strict=True)
    ]
    if not all(is_unit(cell) for cell in cells if cell):
        return table
    units = [cell.strip("()[]- ") for cell in cells]
    headers = tuple(f"{h} ({u})" if u else h for h, u in zip(table.headers, units, strict=True))
    again = [
        y for y, cell in enumerate(table.columns[0]) if cell == first[0] and table.row(y) == first
    ]
    return replace(table, headers=headers).without(again, "units in {rows}")

"""Several files with the same columns, as one table."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from maintplan.errors import Fault, InputError
from maintplan.inputs.tables.table import Cell, Table, check_cells
from maintplan.life.arrays import Rows
from maintplan.words import listing, some_names

_FILE = 10**9  # more than any row's number


@dataclass(frozen=True)
class JoinedTable(Table):
    """A number in `rows` also says which of the `sources` the row is in."""

    sources: tuple[str, ...] = ()

    def place(self, index: int | None = None) -> str:
        file, row = (0, self.header_row) if index is None else divmod(self.rows[index], _FILE)
        return f"{self.sources[file]} row {row}"

    def named(self, indices: Sequence[int]) -> str:
        return f"({listing(map(self.place, indices), most=3)})"


def files_of(table: Table) -> Rows:
    """For each row, which file it is from, counted from 0."""
    return np.asarray(table.rows, np.intp) // _FILE


def joined(tables: Sequence[Table]) -> Table:
    first, *others = tables
    if not others:
        return first
    for other in others:
        if differing := sorted(set(first.headers) ^ set(other.headers)):
            message = f"its columns differ from those of {first.source} in {some_names(differing)}"
            raise InputError(Fault(f"{message}; export both alike", other.place()))
    source = f"{first.source} and {len(others):,} more"
    check_cells(sum(map(len, tables)) * len(first.headers), source)

    def cells(table: Table, x: int) -> Sequence[Cell]:
        same = table.headers == first.headers
        return table.columns[x if same else table.headers.index(first.headers[x])]

    return JoinedTable(
        source=source,
        headers=first.headers,
        header_row=first.header_row,
        rows=[n * _FILE + row for n, table in enumerate(tables) for row in table.rows],
        columns=tuple(
            list(chain.from_iterable(cells(table, x) for table in tables))
            for x in range(len(first.headers))
        ),
        delimiter=first.delimiter if all(table.delimiter for table in tables) else "",
        notes=(f"{len(tables)} files joined", *(n for table in tables for n in table.notes)),
        warnings=tuple(warning for table in tables for warning in table.warnings),
        date_system=first.date_system,
        sources=tuple(table.source for table in tables),
    )

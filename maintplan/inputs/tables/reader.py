"""A table while it is being read: its columns by role, the rows in use, and the questions."""

import copy
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import Generic, Self, TypeVar

import numpy as np

from maintplan.errors import Fault, InputError
from maintplan.inputs.account import JOINED_USES, ROW_USES, Reading
from maintplan.inputs.table_options import TableOptions
from maintplan.inputs.tables.files import read_table
from maintplan.inputs.tables.filters import filtered_column, matching
from maintplan.inputs.tables.header import HeaderSearch
from maintplan.inputs.tables.joined import joined
from maintplan.inputs.tables.numbers import with_plain_numbers
from maintplan.inputs.tables.roles import Column, Role, column, recogniser, unused_column
from maintplan.inputs.tables.table import Cell, as_text
from maintplan.inputs.tables.vocabulary import blanks, word_key
from maintplan.life.arrays import Mask, Rows
from maintplan.words import count, listing, quoted

SHOWN = 10
"""Faults of one kind that are listed by row; the rest are counted."""

_NO_NAME = frozenset(("#N/A", "?"))  # where a lookup found none

Options = TypeVar("Options", bound=TableOptions, covariant=True)


class Reader(Generic[Options]):
    """Faults and questions are gathered, so that `stop_if_faulty` can raise them all at once.

    Attributes:
        roles: The column of each role, by its index.
        kept: The rows that are still to be used; only their cells are checked.
        invalid: The rows that have a fault.
        left_out: How many rows were not used, by the reason.
        filtered: The columns that a condition looks at.
        unmet: The `optional` conditions and roles that found no column, each with its fault.
        dates_in_doubt: Whether the order of day and month is being asked. Checks on dates wait.
        date_order: That in which its dates were read, where their form leaves it open.
        likely_order: The one to take where the dates themselves do not tell.
    """

    may_share: frozenset[str] = frozenset()
    """Roles that one column may play at once."""

    def __init__(
        self,
        path: Path,
        options: Options,
        known: tuple[Role, ...],
        *,
        optional: Collection[str] = (),
        numbered: bool = False,
        more: Sequence[Path] = (),
    ) -> None:
        """Open the file at the row with the most `known` headers, and apply the options.

        `optional` conditions and roles may be meant for another file. `numbered` says that numbers
        may be headers too. The rows of any `more` files follow those of the first.
        """
        self.path, self.options = path, options
        self.chosen = dict(options.columns or ())
        is_known, is_named = recogniser(known), recogniser(self.named_roles)
        search = HeaderSearch(lambda c: is_known(c) or is_named(c), options.header_row, numbered)
        self.table = joined(
            [read_table(each, search, options.sheet, options.encoding) for each in (path, *more)]
        )
        self.size = len(self.table)
        self.roles: dict[str, int] = {}
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.faults: list[tuple[int, Fault]] = []
        self.left_out: Counter[str] = Counter()
        self.filtered: set[int] = set()
        self.passed_over: set[int] = set()
        self.unmet: dict[str, InputError] = {}
        self.kept, self.invalid = np.ones(self.size, bool), np.zeros(self.size, bool)
        self._kinds = {role.name: role.cells for role in known}
        self._cells: dict[tuple[int, str], Sequence[Cell]] = {}
        self._as_texts: dict[tuple[int, str], Sequence[str]] = {}
        self._joined: list[int] = []
        self._asked = self.dates_in_doubt = False
        self.date_order = self.likely_order = ""
        self._name_columns(optional)
        self._filter(optional)

    @property
    def named_roles(self) -> tuple[Role, ...]:
        """The headers that the options name, so that the header row is known by them too."""
        named = tuple(name for name in self.chosen.values() if word_key(name) not in ("", "none"))
        return (Role("", words=named),) if named else ()

    def _name_columns(self, optional: Collection[str]) -> None:
        for role, header in list(self.chosen.items()):
            if header.lower() in ("", "none") and header not in self.table.headers:
                continue
            try:
                self.roles[role] = self.table.column_headed(header, column(role, header))
            except InputError as error:
                if role not in optional:
                    raise
                self.unmet[role] = error
                del self.chosen[role]
        for x, times in Counter(self.roles.values()).items():
            sharing = {role for role, at in self.roles.items() if at == x}
            if times > 1 and sharing != self.may_share:
                raise self.error("one header is given two roles; give each role its own")

    def _filter(self, optional: Collection[str]) -> None:
        for condition in self.options.where or ():
            try:
                self.filtered.add(filtered_column(self.table, condition))
            except InputError as error:
                if condition not in optional:
                    raise
                self.unmet[condition] = error
        if where := [c for c in self.options.where or () if c not in self.unmet]:
            self.set_aside(~matching(self.table, where, self.warnings.append), "filtered")

    # Columns

    def candidates(self, role: Role) -> list[int]:
        """The free columns that suit a role, the best first."""
        if role.name in self.chosen:
            return []
        ranks = {x: rank for x in self.unused if (rank := role.rank(self.headers[x])) is not None}
        found = sorted(ranks, key=ranks.__getitem__)
        return [x for x in found if not role.fits or role.fits(self.column(x))]

    def assign(self, *roles: Role) -> None:
        """Give each role that has no column yet its best one. A tie is a question."""
        for role in roles:
            if role.name in self.roles or not (found := self.candidates(role)):
                continue
            if role.doubt:
                if unsettled := [x for x in found if x not in self.filtered]:
                    self.ask(unused_column(self.headers[unsettled[0]], role.name, role.doubt))
                continue
            self.roles[role.name], self._kinds[role.name] = found[0], role.cells
            cells = [self.table.columns[x] for x in found]
            if not role.ranked and any(other != cells[0] for other in cells[1:]):
                self._ask_between(role.name, found)

    def take(self, role: str, columns: Sequence[int]) -> None:
        """Give a role that is still open the first of these columns, which a caller has ranked."""
        if columns and role not in self.chosen:
            self.roles.setdefault(role, columns[0])

    def _ask_between(self, role: str, columns: list[int]) -> None:
        names = list(dict.fromkeys(self.headers[x] for x in columns))
        self.passed_over.update(columns)
        if len(names) == 1:
            self.ask(f"several columns are headed {quoted(names[0])}; rename all but one")
        else:
            message = f"{listing(map(quoted, names))} could each be the {role} column"
            self.ask(f"{message}; choose one, as in {column(role, names[0])}")

    def read_numbers(
        self, columns: Collection[int] | None = None, small: Collection[int] = ()
    ) -> None:
        """Rewrite columns with decimal points; by default those of the roles that are numbers.

        Call it once: a second reading would take the new points for the file's own.
        """
        if columns is None:
            columns = [x for role, x in self.roles.items() if self._kinds.get(role) == "number"]
        self.table, questions = with_plain_numbers(self.table, columns, self.options.decimal, small)
        self._forget_cells()
        self._asked |= bool(questions)
        self.faults += [(-1, fault) for fault in questions]

    @property
    def headers(self) -> tuple[str, ...]:
        return self.table.headers

    @property
    def unused(self) -> list[int]:
        taken = self.passed_over.union(self.roles.values())
        return [x for x in range(len(self.headers)) if x not in taken]

    def header(self, role: str) -> str:
        return self.headers[self.roles[role]]

    def column(self, x: int) -> Column:
        return Column(self.headers[x], self._texts(x, "text"))

    def cells(self, role: str) -> Sequence[Cell]:
        """A role's cells; all are empty if it has no column."""
        if role not in self.roles:
            return [""] * len(self.table)
        return self.cells_at(self.roles[role], self._kinds.get(role, "text"))

    def texts(self, role: str) -> Sequence[str]:
        if role not in self.roles:
            return [""] * len(self.table)
        return self._texts(self.roles[role], self._kinds.get(role, "text"))

    def cells_at(self, x: int, kind: str = "number") -> Sequence[Cell]:
        """A column in which "n/a" and its kin are empty, unless its cells are codes or words."""
        if (x, kind) not in self._cells:
            cells = self.table.columns[x]
            nothing = blanks() | _NO_NAME if kind == "name" else blanks()
            if kind not in ("code", "words") and not nothing.isdisjoint(cells):
                cells = ["" if cell in nothing else cell for cell in cells]
            self._cells[x, kind] = cells
        return self._cells[x, kind]

    def _forget_cells(self) -> None:
        self._cells, self._as_texts = {}, {}

    def _texts(self, x: int, kind: str) -> Sequence[str]:
        if (x, kind) not in self._as_texts:
            self._as_texts[x, kind] = self.table.as_texts(self.cells_at(x, kind))
        return self._as_texts[x, kind]

    # Rows

    def tally(self, texts: Sequence[str]) -> Counter[str]:
        """How many of the rows in use have each text of a column."""
        return Counter(compress(texts, self.kept.tolist()))

    def rows_at(self, indices: Sequence[int] | Rows) -> Mask:
        rows = np.zeros(len(self.table), bool)
        rows[indices] = True
        return rows

    def set_aside(self, rows: Mask, why: str) -> None:
        """Stop using these rows, for one of the reasons in ROW_USES."""
        self.left_out[why] += int((rows & self.kept & ~self.invalid).sum())
        self.kept = self.kept & ~rows

    def forget_unkept(self) -> None:
        """Take the rows that were set aside out of the table."""
        self.table = self.table.without(np.flatnonzero(~self.kept).tolist())
        self.kept, self.invalid = self.kept[self.kept], self.invalid[self.kept]
        self._forget_cells()

    def trial(self, **roles: int) -> Self:
        """A copy to try a reading on, whose notes and faults go nowhere."""
        other = copy.copy(self)
        other.roles, other.invalid = self.roles | roles, self.invalid.copy()
        other.notes, other.warnings, other.faults, other.left_out = [], [], [], Counter()
        return other

    # Questions and faults

    def ask(self, message: str, role: str = "", index: int | None = None) -> None:
        """Note a question, which leaving out rows would not settle; by default at the header."""
        self._asked = True
        fault = Fault(message, self.table.place(index), self.header(role) if role else "")
        self.faults.append((-1 if index is None else index, fault))

    def error(self, message: str) -> InputError:
        """A question that the reading cannot go on without, after any that came before it."""
        self.ask(message)
        return InputError(*self._listed())

    def fault(self, index: int, role: str, message: str) -> None:
        self.invalid[index] = True
        self.faults.append((index, self.table.fault(index, self.roles[role], message)))

    def refuse(self, rows: Mask, role: str, message: str) -> None:
        """Note a fault in each of these rows. `{cell}` in the message stands for the cell."""
        indices = np.flatnonzero(rows & self.kept).tolist()
        self.invalid[indices] = True
        for n, index in enumerate(indices[:SHOWN], 1):
            text = as_text(self.table.columns[self.roles[role]][index])
            more = len(indices) - SHOWN if n == SHOWN else 0
            tail = f" (and {count(more, 'more such row')})" if more else ""
            shown = quoted(text) if text else "an empty cell"
            self.fault(index, role, message.replace("{cell}", shown) + tail)

    def stop_if_faulty(self) -> None:
        """Raise the faults and questions; or, where faulty rows may be skipped, warn of them."""
        usable = (self.kept & ~self.invalid).any()
        if self.faults and (self._asked or not self.options.skips_faults or not usable):
            raise InputError(*self._listed())
        self.warnings += [f"left out {fault}" for fault in self._listed()]
        self.faults = []

    def _listed(self) -> list[Fault]:
        faults = list(dict.fromkeys(f for _, f in sorted(self.faults, key=lambda pair: pair[0])))
        if (more := len(faults) - 4 * SHOWN) > 0:
            faults[4 * SHOWN :] = [Fault(f"and {count(more, 'more fault')}", self.table.source)]
        return faults

    def account(
        self, history: bool = False, beside: Collection[int] = (), used: Collection[int] = ()
    ) -> Reading:
        """The result rests on the columns with a role, but not on those `beside`; and on the
        `used`."""
        uses = self.left_out + Counter(invalid=int((self.invalid & self.kept).sum()))
        uses["used"] = self.size - uses.total()
        unused = {*self.unused, *self.passed_over, *beside}.difference(used, self._joined)
        return Reading(
            rows=self.size,
            columns={
                role: self.header(role) for role in sorted(self.roles, key=self.roles.__getitem__)
            },
            unused_columns=tuple(self.headers[x] for x in sorted(unused)),
            notes=tuple(dict.fromkeys((*self.table.notes, *self.notes))),
            history=history,
            accounted={use: uses[use] for use in ROW_USES}
            | {use: uses[use] for use in JOINED_USES if uses[use]},
            path=str(self.path),
            source=self.table.source,
            warnings=tuple(dict.fromkeys((*self.table.warnings, *self.warnings))),
        )

    def of_header_row(self, role: str, cells: Sequence[str]) -> Self:
        """A reader of headers that are data, such as dates, as if they were a column."""
        other, rows = self.trial(), [self.table.header_row] * len(cells)
        other.table = replace(
            self.table, headers=("header",), rows=rows, columns=(cells,), delimiter=","
        )
        other.roles, other.faults = {role: 0}, list(self.faults)
        other._forget_cells()
        other.kept, other.invalid = np.ones(len(cells), bool), np.zeros(len(cells), bool)
        return other

    def join_columns(self, role: str, columns: Sequence[int], cells: Sequence[Cell]) -> None:
        """Give a role one column that was worked out from these."""
        header = "/".join(self.headers[x] for x in columns)
        self.passed_over.update(columns)
        self._joined += columns
        table, self.roles[role] = self.table, len(self.headers)
        self.table = replace(
            table, headers=(*table.headers, header), columns=(*table.columns, cells)
        )


def read(
    path: Path,
    options: TableOptions,
    roles: tuple[Role, ...],
    assign_more: Callable[[Reader[TableOptions]], None] = lambda _: None,
) -> Reader[TableOptions]:
    """The rows that meet the conditions, with a column for each role that the file has.

    `assign_more` gives the roles that depend on others, before the numbers are read.
    """
    reader = Reader(path, options, roles)
    reader.forget_unkept()
    reader.assign(*roles)
    assign_more(reader)
    reader.read_numbers()
    return reader


def stop_if_faulty(*readers: Reader[TableOptions]) -> None:
    """As the method, with the faults of all these files in one message."""
    faults: list[Fault] = []
    for reader in readers:
        try:
            reader.stop_if_faulty()
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)

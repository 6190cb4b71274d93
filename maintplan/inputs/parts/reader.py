"""From a parts list and its defaults to a checked config for each row."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError

from maintplan.errors import Fault, InputError
from maintplan.inputs.config import Config, StockItem
from maintplan.inputs.document import Document, KeyPath, key_name
from maintplan.inputs.load import FOR_ORDERS
from maintplan.inputs.parts.cells import Column
from maintplan.inputs.parts.columns import read_columns
from maintplan.inputs.parts.defaults import Settings, tied_to_unit, with_defaults, with_long_goals
from maintplan.inputs.parts.headers import key_and_unit, ordering_below
from maintplan.inputs.parts.lifeless import Lifeless, gives_no_lifetime, stock_settings
from maintplan.inputs.section import Problem, clock_of, context_of, problems_in
from maintplan.inputs.tables import Table, read_table
from maintplan.inputs.tables.filters import filtered_column, matching
from maintplan.inputs.text import FILE_KEYS, protect_named
from maintplan.inputs.values import parse_text, plain, unit_name
from maintplan.spelling import option
from maintplan.words import NO_UNIT, count, quoted

_SHAREABLE = ("downtime", "intervals", "limits", "weights", "spares", "goals", "costs")


class PartRow(NamedTuple):
    """A row has a config or faults, never both."""

    name: str
    row: int
    config: Config | StockItem | None
    faults: tuple[Fault, ...]


@dataclass(frozen=True)
class PartsList:
    source: str
    rows: list[PartRow]
    notes: list[str]
    warnings: tuple[str, ...] = ()
    filtered_out: tuple[str, ...] = ()
    """The names in the rows that `where` left out."""


def read_parts(
    path: Path,
    defaults: Document,
    *,
    sheet: str | None,
    encoding: str | None,
    decimal: str | None,
    ignore: Collection[str],
    columns: Mapping[str, str],
    where: Sequence[str],
    header_row: int | None,
    progress: Callable[[str], None],
    history: Collection[str] | None = None,
) -> PartsList:
    """Raises InputError for faults of the whole list; those of one row stay with the row.

    Where there is a `history`, a row may lack a lifetime. It lists the conditions and headers that
    have found their column in it, and so need not find one here.
    """
    if defaults.faults:
        raise InputError(*defaults.faults.values())
    named = set(map(plain, columns.values()))
    table = read_table(
        path,
        lambda cell: plain(cell) in named or key_and_unit(cell)[0] is not None,
        sheet=sheet,
        encoding=encoding,
        header_row=header_row,
    )
    if history:
        where = [c for c in where if c not in history or has_column(table, c, filtered_column)]
        columns = {k: h for k, h in columns.items() if h not in history or has_column(table, h)}
    whole, table = table, _filtered(table, where)
    currency = defaults.data.get("currency")
    found, table = read_columns(
        table,
        columns,
        ignore,
        [filtered_column(table, condition) for condition in where],
        decimal,
        currency if isinstance(currency, str) else "",
    )
    for column in found:
        if (key := column.key.rpartition(".")[2]) in FILE_KEYS:
            for name in set(whole.texts(whole.headers.index(column.header))):
                protect_named({key: name}, path.parent)
    checker = _RowChecker(table, found, defaults, path.parent, history is not None)
    checked = []
    for index, cells in enumerate(zip(*(column.cells for column in found), strict=True)):
        checked.append(checker.check(index, cells))
        if index % 500 == 0:
            progress(f"read {index:,} of {len(table):,} parts")
    overridden = {column.key for column in found if "" not in column.cells}
    inherited = [text for key, text in defaults.warnings.items() if key_name(key) not in overridden]
    rows, gone = checker.part_rows(checked), set[str]()
    warnings = (*inherited, *table.warnings, *_headings(table, found), *_min_doubts(table, rows))
    if where:
        names = whole.texts(whole.headers.index(checker.headers["name"]))
        gone = set(names) - {row.name for row in rows}
    return PartsList(
        table.source, rows, [*table.notes, *_max_notes(found)], warnings, tuple(sorted(gone))
    )


def has_column(table: Table, name: str, find: Callable[[Table, str], int] | None = None) -> bool:
    """Whether a header, or with `find` a condition, names one of the table's columns."""
    try:
        _ = find(table, name) if find else table.column_headed(name, "")
    except InputError:
        return False
    return True


def _filtered(table: Table, where: Sequence[str]) -> Table:
    warnings: list[str] = []
    dropped = (~matching(table, where, warnings.append)).nonzero()[0].tolist()
    table = table.without(dropped, f"{count(len(dropped), 'row')} left out by {option('where')}")
    return replace(table, warnings=(*table.warnings, *warnings))


def _headings(table: Table, columns: list[Column]) -> list[str]:
    """A warning on rows with a name alone, in a list whose rows mostly have cells of their own."""
    settings = [c.cells for c in columns if c.key not in ("name", "description")]
    if len(settings) < 3 or not all("" in cells for cells in settings):
        return []
    bare = [y for y, row in enumerate(zip(*settings, strict=True)) if not any(c != "" for c in row)]
    if not bare or 2 * len(bare) > len(table):
        return []
    return [
        f"{table.source} {table.named(bare)}: only a name is given, so all else is taken from the "
        "defaults; delete it if it is a heading and not a part."
    ]


def _min_doubts(table: Table, rows: list[PartRow]) -> Iterator[str]:
    stocks = (row.config.spares for row in rows if row.config and row.config.spares)
    unset = any("reorder_when" not in spares.model_fields_set for spares in stocks)
    if unset and (header := ordering_below(table.headers)):
        yield (
            f"{quoted(header)} suggests SAP or Odoo, which order only below the min. Here a min "
            "orders at or below it, so each would be one too low there. Set spares.reorder_when to "
            "below; or to at_or_below, as for Maximo."
        )


def _max_notes(columns: list[Column]) -> Iterator[str]:
    for column in columns:
        if column.key == "spares.current_max" and "stock" in column.header.lower():
            yield f"{quoted(column.header)} is today's max (a cap is spares.max_stock)"


class _CheckedRow(NamedTuple):
    own: Settings
    config: Config | StockItem | None
    problems: list[Problem]


class _RowChecker:
    def __init__(
        self, table: Table, columns: list[Column], defaults: Document, folder: Path, history: bool
    ) -> None:
        self.table, self.document, self.folder = table, defaults, folder
        self.defaults, self.context = with_long_goals(defaults.data), context_of(defaults)
        self.headers = {column.key: column.header for column in columns}
        self.paths = [(path[:-1], path[-1]) for c in columns if (path := c.key.split("."))]
        self.shareable = set(_SHAREABLE) - {key.partition(".")[0] for key in self.headers}
        # By time unit and usage: the defaults that are already checked.
        self.shared: dict[tuple[str, float | None], Settings] = {}
        self.refusals: dict[int, list[Problem]] = {}
        for column in columns:
            for index, message in column.refusals.items():
                self.refusals.setdefault(index, []).append((tuple(column.key.split(".")), message))
        self.history, self.lifeless = history, Lifeless()
        self.first_rows: dict[str, int] = {}
        self.currency = self.defaults.get("currency")

    def check(self, index: int, cells: tuple[Any, ...]) -> _CheckedRow:
        own = self._own(cells)
        settings = with_defaults(self.defaults, own)
        problems = self._list_problems(index, own, settings)
        if index in self.refusals:
            return _CheckedRow(own, None, problems + self.refusals[index])
        context, usual = self.context, self.context["time_unit"]
        if "time_unit" in own or "usage" in own:
            context = context | clock_of(settings)
        lifeless = self.history and self.lifeless.holds_for(own, settings, context)
        if lifeless:
            settings = stock_settings(settings)
        if "time_unit" in own and usual not in (NO_UNIT, unit := unit_name(own["time_unit"])):
            message = f"is a bare number in {usual}, but this row is in {unit}; give it a unit"
            problems += [(p, f"{message} or a cell") for p in tied_to_unit(settings, own)]
        clock = context["time_unit"], context["usage"]
        shared = {} if lifeless else self.shared.get(clock)
        try:
            config = (StockItem if lifeless else Config).model_validate(
                settings | shared if shared else settings, context=context
            )
        except ValidationError as error:
            problems += problems_in(error)
            if not self.history and "costs" not in settings and gives_no_lifetime(own, settings):
                remedy = f"or plan the part from its issues with {option('history')}"
                problems = [(p, f"{m}, {remedy}" if p == ("costs",) else m) for p, m in problems]
            return _CheckedRow(own, None, problems)
        if shared is None:
            self.shared[clock] = {k: getattr(config, k) for k in self.shareable}
        return _CheckedRow(own, None, problems) if problems else _CheckedRow({}, config, [])

    def _own(self, cells: tuple[Any, ...]) -> Settings:
        own: Settings = {}
        for (sections, key), cell in zip(self.paths, cells, strict=True):
            if cell != "":
                node = own
                for section in sections:
                    if type(node.get(section)) is not dict:
                        node[section] = {}
                    node = node[section]
                node[key] = cell
        life = own.get("lifetime", {})
        for node, key in ((life, "records"), (life, "failures"), (own, "installed")):
            if file := node.get(key):
                node[key] = str((self.folder / file).absolute())
        return own

    def _list_problems(self, index: int, own: Settings, settings: Settings) -> list[Problem]:
        """What is wrong with a row as one of a list, though `load` would accept it."""
        problems: list[Problem] = [
            ((key,), "missing; planning orders needs it")
            for key in FOR_ORDERS
            if not settings.get(key)
        ]
        if "name" not in own:
            problems.append((("name",), "missing; every part needs a name"))
        elif (first := self.first_rows.setdefault(own["name"], index)) != index:
            message = f"{quoted(own['name'])} is already in row {self.table.rows[first]}"
            problems.append((("name",), f"{message}; give each part its own name"))
        if currency := own.get("currency"):
            self.currency = self.currency or currency
            if currency != self.currency:
                message = f"is not {quoted(self.currency)}; costs add up only in one currency"
                problems.append((("currency",), message))
        return problems

    def part_rows(self, checked: list[_CheckedRow]) -> list[PartRow]:
        """A fault that every row inherits is the defaults' fault, and is raised once."""
        inherited = Counter(
            problem for row in checked for problem in row.problems if not self._column(problem[0])
        )
        common = [problem for problem, n in inherited.items() if n == len(checked)]
        rows = [
            PartRow(
                row.config.name if row.config else parse_text(row.own.get("name", "")),
                self.table.rows[index],
                row.config,
                tuple(self._fault(index, row.own, *p) for p in row.problems if p not in common),
            )
            for index, row in enumerate(checked)
        ]
        if common:
            faults = (self.document.fault(path, self._remedy(text)) for path, text in common)
            raise InputError(*faults, *(fault for row in rows for fault in row.faults))
        return rows

    def _remedy(self, message: str) -> str:
        where = (
            "here or as a column" if self.document.file else f"in {option('config')} or as a column"
        )
        return f"{message}. Give it {where}" if message.startswith("missing") else message

    def _column(self, path: KeyPath) -> str | None:
        """The header of the column that gives a key, something above it, or something in it."""
        key = key_name([step for step in path if isinstance(step, str)]) + "."
        found = (h for k, h in self.headers.items() if key.startswith(k + ".") or k.startswith(key))
        return next(found, None)

    def _fault(self, index: int, own: Any, path: KeyPath, message: str) -> Fault:
        for step in path:
            own = own.get(step) if isinstance(own, dict) else own
        if own is None and path in self.document.places:
            message += f" (taken from {self.document.places[path]})"
        return Fault(message, self.table.place(index), self._column(path) or key_name(path))

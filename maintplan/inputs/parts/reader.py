"""From a parts list and its defaults to a checked config for each row."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from pathlib import Path
from typing import Any, NamedTuple, cast

from pydantic import ValidationError

from maintplan.errors import Fault, InputError
from maintplan.inputs.account import Reading
from maintplan.inputs.config import Config, StockItem
from maintplan.inputs.document import Document, KeyPath, key_name
from maintplan.inputs.load import FOR_ORDERS
from maintplan.inputs.parts.bins import with_bins_merged
from maintplan.inputs.parts.cells import Setting
from maintplan.inputs.parts.columns import ListReader
from maintplan.inputs.parts.defaults import Settings, tied_to_unit, with_defaults, with_long_goals
from maintplan.inputs.parts.lifetimes import RecordedParts, gives_no_lifetime, stock_settings
from maintplan.inputs.parts.roles import ordering_below
from maintplan.inputs.section import Problem, clock_of, context_of, problems_in
from maintplan.inputs.tables import Table
from maintplan.inputs.text import FILE_KEYS, protect_named
from maintplan.inputs.values import parse_text, unit_name
from maintplan.plant.model import Item
from maintplan.plant.names import name_key
from maintplan.spelling import option
from maintplan.words import NO_UNIT, quoted, some_names

_SHAREABLE = ("downtime", "intervals", "limits", "weights", "spares", "goals", "costs")


class RefusedRow(NamedTuple):
    name: str
    row: int
    faults: tuple[Fault, ...]

    @classmethod
    def of(cls, item: Item[object], source: str, error: InputError) -> "RefusedRow":
        place = f"{source} row {item.row}"
        return cls(item.name, item.row, tuple(Fault(str(fault), place) for fault in error.faults))


@dataclass(frozen=True)
class PartsList:
    """`named` has the refused rows too. `filtered_out` are the names that a condition left out."""

    items: list[Item[Config | StockItem]]
    named: list[Item[object]]
    refused: list[RefusedRow]
    filtered_out: tuple[str, ...]
    reading: Reading
    warnings: tuple[str, ...]


def read_parts(
    reader: ListReader, defaults: Document, progress: Callable[[str], None], with_history: bool
) -> PartsList:
    """Raises InputError for faults of the whole list; those of one row stay with the row.

    `with_history`, a row may lack a lifetime.
    """
    whole, currency = reader.table, defaults.data.get("currency")
    reader.forget_unkept()
    settings = reader.settings(currency if isinstance(currency, str) else "")
    settings = with_bins_merged(reader, settings)
    reader.stop_if_faulty()
    for setting in settings:
        if (key := setting.key.rpartition(".")[2]) in FILE_KEYS:
            for name in set(whole.texts(setting.x)):
                protect_named({key: name}, reader.path.parent)
    table = reader.table
    checker = _RowChecker(table, settings, defaults, reader.path.parent, with_history)
    checked = {}
    for index, cells in compress(
        enumerate(zip(*(s.cells for s in settings), strict=True)), reader.kept
    ):
        checked[index] = checker.check(index, cells)
        if index % 500 == 0:
            progress(f"read {index:,} of {len(table):,} parts")
    refused = checker.refused(checked)
    named = [
        Item(row.name, row.config, table.rows[y], *place)
        for (y, row), place in zip(checked.items(), _places(reader), strict=True)
    ]
    items = [cast(Item[Config | StockItem], item) for item in named if item.settings]
    reader.notes += _max_notes(settings)
    reader.warnings += (
        *_headings(table, settings),
        *_min_doubts(table, items),
        *_alike(table, named),
    )
    reader.invalid[[y for y, row in checked.items() if not row.config]] = True
    overridden = {setting.key for setting in settings if "" not in setting.cells}
    inherited = [text for key, text in defaults.warnings.items() if key_name(key) not in overridden]
    gone = (
        set(whole.texts(reader.roles["name"])) - set(reader.texts("name"))
        if len(table) < len(whole)
        else ()
    )
    reading = reader.account()
    return PartsList(
        items, list(named), refused, tuple(sorted(gone)), reading, (*inherited, *reading.warnings)
    )


def _places(reader: ListReader) -> Iterator[tuple[str, str, str]]:
    """Each part's site, store and unit. One that is kept in several stores is of none."""
    names, sites, stores, units = map(reader.texts, ("name", "site", "store", "unit"))
    first = dict(zip(reversed(names), reversed(stores), strict=True))
    spread = {name for name, store in zip(names, stores, strict=True) if store != first[name]}
    rows = compress(zip(names, sites, stores, units, strict=True), reader.kept)
    return ((site, "" if name in spread else store, unit) for name, site, store, unit in rows)


def _alike(table: Table, items: Sequence[Item[object]]) -> Iterator[str]:
    spellings = defaultdict(set)
    for item in items:
        spellings[name_key(item.name)].add(item.name)
    if alike := [sorted(names) for names in spellings.values() if len(names) > 1]:
        yield (
            f"{table.source}: {some_names(alike[0])} are planned as different parts; if they are "
            "one, keep one row."
        )


def _headings(table: Table, columns: list[Setting]) -> list[str]:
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


def _min_doubts(table: Table, items: list[Item[Config | StockItem]]) -> Iterator[str]:
    stocks = (item.settings.spares for item in items if item.settings.spares)
    unset = any("reorder_when" not in spares.model_fields_set for spares in stocks)
    if unset and (header := ordering_below(table.headers)):
        yield (
            f"{quoted(header)} suggests SAP or Odoo, which order only below the min. Here a min "
            "orders at or below it, so each would be one too low there. Set spares.reorder_when to "
            "below; or to at_or_below, as for Maximo."
        )


def _max_notes(columns: list[Setting]) -> Iterator[str]:
    for column in columns:
        if column.key == "spares.current_max" and "stock" in column.header.lower():
            yield f"{quoted(column.header)} is today's max (a cap is spares.max_stock)"


class _CheckedRow(NamedTuple):
    own: Settings
    config: Config | StockItem | None
    problems: list[Problem]

    @property
    def name(self) -> str:
        return self.config.name if self.config else parse_text(self.own.get("name", ""))


def _unit_problems(own: Settings, settings: Settings, usual: str) -> list[Problem]:
    """A row in a time unit of its own cannot inherit bare numbers that are in the `usual` one."""
    if "time_unit" not in own or usual in (NO_UNIT, unit := unit_name(own["time_unit"])):
        return []
    message = f"is a bare number in {usual}, but this row is in {unit}; give it a unit or a cell"
    return [(path, message) for path in tied_to_unit(settings, own)]


class _RowChecker:
    def __init__(
        self, table: Table, columns: list[Setting], defaults: Document, folder: Path, history: bool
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
        self.history, self.recorded = history, RecordedParts()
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
        by_issues = self.history and self.recorded.lack_a_lifetime(own, settings, context)
        if by_issues:
            settings = stock_settings(settings)
        problems += _unit_problems(own, settings, usual)
        clock = context["time_unit"], context["usage"]
        shared = {} if by_issues else self.shared.get(clock)
        try:
            config = (StockItem if by_issues else Config).model_validate(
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

    def refused(self, checked: dict[int, _CheckedRow]) -> list[RefusedRow]:
        """A fault that every row inherits is the defaults' fault, and is raised once."""
        problems = (problem for row in checked.values() for problem in row.problems)
        inherited = Counter(problem for problem in problems if not self._column(problem[0]))
        common = [problem for problem, n in inherited.items() if n == len(checked)]
        rows = [
            RefusedRow(
                row.name,
                self.table.rows[index],
                tuple(self._fault(index, row.own, *p) for p in row.problems if p not in common),
            )
            for index, row in checked.items()
            if row.problems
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

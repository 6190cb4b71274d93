"""From a parts list and the files that go with it, or from one part's config, to a plant."""

import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from maintplan.errors import Fault, InputError
from maintplan.inputs.account import Reading
from maintplan.inputs.config import Config, StockItem
from maintplan.inputs.document import Document
from maintplan.inputs.issues import roles as of_history
from maintplan.inputs.issues.options import HistoryOptions, spelt_for_history
from maintplan.inputs.issues.reader import read_movements
from maintplan.inputs.load import Source, override, read
from maintplan.inputs.parts.columns import ListOptions, ListReader
from maintplan.inputs.parts.reader import PartsList, RefusedRow, read_parts
from maintplan.inputs.parts.roles import NAME, role_of
from maintplan.inputs.tables import Reader, TableOptions
from maintplan.plant.model import Item, Plant
from maintplan.spelling import option
from maintplan.words import named

if TYPE_CHECKING:
    from maintplan.inputs.records.reader import Records

Settings = Config | StockItem
"""An item's: a Config if it has a lifetime, and else it is planned from its issues."""

_OF_BOTH = ("site", "store", "unit")


@dataclass(frozen=True)
class PlantInput:
    """A plant, with all that must be said of how it was read.

    Attributes:
        source: The list, or the one part's config; "" if that has no file.
        config: The file of the list's defaults.
        files: Every file that was read.
        readings: The account of each table.
        refused: The list's rows that could not be read.
        filtered_out: The names in the list's rows that a condition left out.
        partial: Whether the items are only some of the list's.
        today_from: Where the plant's date is from: "given", "records" or "clock".
    """

    plant: Plant[Settings]
    source: str
    files: tuple[str, ...]
    readings: tuple[Reading, ...]
    config: str | None = None
    refused: tuple[RefusedRow, ...] = ()
    filtered_out: tuple[str, ...] = ()
    partial: bool = False
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    today_from: str = ""

    @property
    def later_rows(self) -> int:
        """The most rows that a log had to leave out, for being dated after its `as_of`."""
        return max((r.accounted["after_as_of"] for r in self.readings if r.history), default=0)

    def fault(self, item: Item[Settings], key: str, message: str) -> Fault:
        """A fault in an item's settings, placed in its row or its config."""
        if isinstance(item.settings, Config) and not item.row:
            return item.settings.fault(tuple(key.split(".")), message)
        return Fault(message, f"{self.source} row {item.row}", key)


def plant_of(config: Config) -> PlantInput:
    """A plant of one item."""
    item, records = _with_history(Item(config.name, config))
    source = str(config.as_read.file or "")
    files = (source, *map(str, records.files if records else ()))
    readings = (records.reading,) if records else ()
    return PlantInput(Plant((item,)), source, tuple(filter(None, files)), readings)


def history_options(
    path: str | os.PathLike[str] | None, listing: ListOptions, skip_invalid: bool, **own: Any
) -> HistoryOptions | None:
    """The history shares the list's conditions, columns, encoding and decimal mark."""
    if path is None:
        if given := [key for key, value in own.items() if value]:
            raise InputError(Fault(f"is for a history; give {option('history')}", option(given[0])))
        return None
    settings = {key: getattr(listing, key) for key in ("columns", "where", "encoding", "decimal")}
    settings |= {key.removeprefix("history_"): value for key, value in own.items()}
    with spelt_for_history():
        return HistoryOptions.checked(path=path, skip_invalid=skip_invalid, **settings)


def defaults_of(config: Source | None, overrides: Mapping[str, Any] | None) -> Document:
    """What a list's empty cells stand for."""
    document = Document({}) if config is None else read(config)
    return override(document, overrides or {}, option("overrides"))


def read_plant(
    parts: Path,
    defaults: Document,
    listing: ListOptions,
    history: HistoryOptions | None,
    progress: Callable[[str], None],
) -> PlantInput:
    """Raises InputError for the faults of whole files; those of a row stay with the row."""
    if defaults.faults:
        raise InputError(*defaults.faults.values())
    list_reader, history_reader = _open(parts, listing, history)
    faults: list[Fault] = []
    try:
        listed = read_parts(list_reader, defaults, progress, with_history=history is not None)
    except InputError as error:
        listed, faults = None, list(error.faults)
    movements, of_movements = None, []
    try:
        if history_reader:
            with spelt_for_history():
                movements, reading = read_movements(history_reader, listed.named if listed else ())
            of_movements.append(reading)
    except InputError as error:
        faults += error.faults
    if faults or not listed:
        raise InputError(*faults)
    items, refused, records = _with_histories(listed)
    _check_some_are_named(items, records)
    counted = [item.name for item in items if _logged_units(item)]
    config, recorded = str(defaults.file or ""), sorted({str(f) for r in records for f in r.files})
    return PlantInput(
        plant=Plant(tuple(map(_with_logged_units, items)), movements),
        source=listed.reading.source,
        files=tuple(
            filter(
                None, (listed.reading.source, config, *recorded, *(r.source for r in of_movements))
            )
        ),
        readings=(listed.reading, *of_movements, *(each.reading for each in records)),
        config=config or None,
        refused=tuple(sorted(refused, key=lambda row: row.row)),
        filtered_out=listed.filtered_out,
        partial=bool(listing.where or refused),
        notes=(
            f"With no units given, {named(counted, 'part')} took the log's positions in service.",
        )
        if counted
        else (),
        warnings=(*listed.warnings, *(w for reading in of_movements for w in reading.warnings)),
    )


def _open(
    parts: Path, listing: ListOptions, history: HistoryOptions | None
) -> tuple[ListReader, of_history.HistoryReader | None]:
    """A condition, and the header of the names, sites or units, applies to each file that has
    it."""
    if history is None:
        return ListReader(parts, listing, ()), None
    of_list, own, shared = {}, {}, {}
    for key, header in dict(listing.columns or ()).items():
        name = key.strip().lower().removeprefix("history.")
        role = "quantity" if of_history.QUANTITY.suits(name) and not role_of(key) else name
        if name != key.strip().lower() or role in of_history.NAMES - {"part", *_OF_BOTH}:
            own[role] = header
        else:
            of_list[key] = header
            if role in _OF_BOTH or NAME.suits(key):
                shared[role if role in _OF_BOTH else "part"] = header
    if unknown := own.keys() - of_history.NAMES:
        raise InputError(Fault(f"a history has no role {min(unknown)!r}", option("columns")))
    optional = (*(listing.where or ()), *(shared.keys() - own.keys()))
    with spelt_for_history():
        options = history.model_copy(update={"columns": shared | own})
        issues = Reader(history.path, options, of_history.KNOWN, optional=optional, numbered=True)
    met = {"name" if each == "part" else each for each in optional if each not in issues.unmet}
    items = ListReader(parts, listing.model_copy(update={"columns": of_list}), met)
    for one, other in ((items, issues), (issues, items)):
        one.notes += _unreached(one, other)
    return items, issues


def _unreached(reader: Reader[TableOptions], other: Reader[TableOptions]) -> Iterator[str]:
    for condition in filter(reader.unmet.__contains__, reader.options.where or ()):
        setting = option("where", [condition])
        yield f"no column for {setting}, which reaches only {other.table.source}"


def _with_histories(
    listed: PartsList,
) -> tuple[list[Item[Settings]], list[RefusedRow], list["Records"]]:
    items, refused, records = [], list(listed.refused), []
    for item in listed.items:
        try:
            item, found = _with_history(item)
        except InputError as error:
            refused.append(RefusedRow.of(item, listed.reading.source, error))
            continue
        items.append(item)
        records.append(found)
    return items, refused, list(dict.fromkeys(filter(None, records)))


def _with_history(item: Item[Settings]) -> tuple[Item[Settings], "Records | None"]:
    """An item of a list takes the records that bear its name."""
    if isinstance(item.settings, StockItem) or not (spec := item.settings.lifetime).records:
        return item, None
    from maintplan.inputs.fitted_life import history_of, records_of

    records = records_of(spec)
    return replace(
        item, history=history_of(spec, records, item.name if item.row else None)
    ), records


def _check_some_are_named(items: list[Item[Settings]], records: list["Records"]) -> None:
    """A part that a log never names has had no job; but a log that names none misspells them."""
    histories = [(item.name, item.history) for item in items if item.history]
    if histories and not any(len(history.spells.row) for _, history in histories):
        for each in records:
            if each.names_parts and len(each.whole.spells.row):
                each.select(histories[0][0])  # which refuses the name, and suggests another


def _logged_units(item: Item[Settings]) -> int:
    if "units" in item.settings.model_fields_set or not (item.history and item.history.in_order):
        return 0
    return sum(each.count for each in item.in_service)


def _with_logged_units(item: Item[Settings]) -> Item[Settings]:
    """A row that does not say how many positions it has, has those that its log shows."""
    if not (units := _logged_units(item)):
        return item
    return replace(item, settings=item.settings.model_copy(update={"units": units}))

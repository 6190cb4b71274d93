"""What reading any export takes: its keys in messages, limits, one site, and faulty rows."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from itertools import compress
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from maintplan.errors import Fault, InputError
from maintplan.inputs.exports.spec import Export
from maintplan.inputs.tables import Reader, Role, TableOptions, column
from maintplan.inputs.tables.arrays import numbers_in
from maintplan.inputs.tables.filters import where
from maintplan.inputs.tables.header import SEARCHED_ROWS
from maintplan.inputs.tables.joined import files_of
from maintplan.inputs.tables.money import split_amount
from maintplan.inputs.tables.strays import usual_span
from maintplan.inputs.tables.table import MAX_BYTES, ROOM, Cell
from maintplan.inputs.tables.units import age_unit_of
from maintplan.inputs.values import parse_duration
from maintplan.life.arrays import Array, Mask, Rows
from maintplan.plant.events import firsts, grouped, largest
from maintplan.plant.names import Names, name_key
from maintplan.spelling import option, spelt
from maintplan.words import (
    HOURS,
    config_key,
    count,
    listing,
    quoted,
    some_names,
    suggestion,
)

MOST_ROWS = {
    "orders": 2_000_000,
    "movements": 6_000_000,
    "items": 100_000,
    "assets": 100_000,
    "bom": 1_000_000,
    "purchases": 1_000_000,
    "tasks": 1_000_000,
}
_ROOM = 5
FEW_ROWS = 4
_FAULTY = 0.02  # of the rows
_KEYS = {"movement": "types", "status": "types"}

AnyReader = Reader[TableOptions]
Options = TypeVar("Options", bound=TableOptions)


@contextmanager
def reading(kind: str) -> Iterator[None]:
    """Within this, a table may be larger, and messages name the keys of this export."""

    def as_key(name: str, value: Any) -> str:
        key = f"files.{kind}.{_KEYS.get(name, name)}"
        return config_key(key, value)

    token = ROOM.set(_ROOM)
    try:
        with spelt(as_key):
            yield
    finally:
        ROOM.reset(token)


def check_size(kind: str, paths: Sequence[Path]) -> None:
    """Refuse what is too large before any of it is parsed. A workbook's rows are counted later."""
    size = sum(path.stat().st_size for path in paths if path.is_file())
    if size > MAX_BYTES * _ROOM:
        raise _too_large(paths[0], f"{MAX_BYTES * _ROOM >> 20} MB")
    if size > MOST_ROWS[kind]:
        lines = 0
        for path in filter(Path.is_file, paths):
            with suppress(OSError), path.open("rb") as file:
                lines += sum(part.count(b"\n") for part in iter(partial(file.read, 1 << 20), b""))
        check_rows(kind, paths[0], lines - SEARCHED_ROWS)


def check_rows(kind: str, path: Path, rows: int) -> None:
    if rows > MOST_ROWS[kind]:
        raise _too_large(path, f"{MOST_ROWS[kind]:,} rows of {kind}")


def _too_large(path: Path, limit: str) -> InputError:
    remedy = "export one site or area at a time, or fewer years"
    return InputError(Fault(f"over the limit of {limit}; {remedy}", str(path)))


def options_for(
    kind: type[Options], export: Export, roles: Mapping[str, str], **own: Any
) -> Options:
    """The export's options, for another kind of reader. `roles` map each name that `columns` may
    have to that reader's own."""
    columns = {}
    for name, header in export.columns or ():
        if name not in roles:
            message = f"{quoted(name)} is no role of this file; {suggestion(name, roles)}"
            raise InputError(Fault(message, option("columns")))
        columns[roles[name]] = header
    shared = {key: getattr(export, key) for key in TableOptions.model_fields}
    return kind.model_construct(None, **shared | {"columns": columns} | own)


def role_names(roles: Sequence[Role]) -> dict[str, str]:
    return {role.name: role.name for role in roles} | {"item": "part"}


def with_columns(export: Export, roles: tuple[Role, ...], needed: tuple[str, ...]) -> AnyReader:
    """An export that needs no reader of its own."""
    options = options_for(Export, export, role_names(roles), path=export.path, skip_invalid=True)
    reader = Reader(export.path[0], options, roles, more=export.path[1:])
    reader.assign(*roles)
    require(reader, *needed)
    return reader


def require(reader: AnyReader, *roles: str) -> None:
    if missing := [role for role in roles if role not in reader.roles]:
        setting = option("columns", dict.fromkeys(missing, "HEADER"))
        raise reader.error(f"no column was found for the {listing(missing)}; give {setting}")


def places_in(reader: AnyReader, role: str, rows: Mask | None = None) -> list[str]:
    """The sites or the stores of the rows in use, the commonest first; unless a condition picks."""
    if role not in reader.roles or reader.roles[role] in reader.filtered:
        return []
    texts = Counter(compress(reader.texts(role), (reader.kept if rows is None else rows).tolist()))
    return list({name_key(text): text for text, _ in texts.most_common() if text}.values())


def check_one_place(reader: AnyReader, role: str, rows: Mask | None = None) -> None:
    if len(found := places_in(reader, role, rows)) > 1:
        header = reader.header(role)
        raise reader.error(
            f"{quoted(header)} holds several {role}s, {some_names(found)}; plan one, as with "
            f"{where(header, '=', found[:1])}, or give {column(role, 'none')} to take them as one"
        )


def drop_superseded(reader: AnyReader, key: Rows) -> None:
    """Where several files are joined, the last one that has a key is right about it."""
    if (file := files_of(reader.table)).any():
        last = largest(key, file.astype(float), int(key.max()) + 1)
        reader.set_aside((key > 0) & (file < last[key]), "merged")


def drop_overlap(reader: AnyReader) -> None:
    """Rows that an earlier file has too. Two equal rows in one file are two movements."""
    if not (file := files_of(reader.table)).any():
        return
    alike = grouped(*(Names().codes(reader.table.texts(x)) for x in range(len(reader.headers))))
    order = np.lexsort((file, alike))
    starts = firsts(grouped(alike, file)[order])
    repeat = np.arange(len(order)) - np.flatnonzero(starts)[starts.cumsum() - 1]
    first = np.unique(grouped(alike[order], repeat), return_index=True)[1]
    reader.set_aside(~reader.rows_at(order[first]), "merged")


def amounts(reader: AnyReader, role: str, unit: str = "") -> Array:
    """A column of figures, NaN where a cell has none. Times are converted to `unit`."""
    if role not in reader.roles:
        return np.full(len(reader.table), np.nan)
    own = (unit and age_unit_of(reader.header(role))) or unit
    own = own if own in HOURS else unit

    def read(cell: Cell) -> float:
        if unit:
            return parse_duration(cell, own)
        return float((split_amount(cell) or (cell,))[0] if isinstance(cell, str) else cell)

    cells = reader.cells(role)
    values = numbers_in(cells, read) * (HOURS[own] / HOURS[unit] if unit else 1)
    values[~(np.abs(values) < 1e12) | (bool(unit) & (values < 0))] = np.nan
    unread = [y for y in np.flatnonzero(np.isnan(values) & reader.kept).tolist() if cells[y] != ""]
    if unread:
        reader.warnings.append(
            f"{reader.table.place(unread[0])}: {quoted(cells[unread[0]])} is no figure for "
            f"{quoted(reader.header(role))}; {count(len(unread), 'such cell')} taken as empty"
        )
    return np.abs(values)


def refuse_strays(reader: AnyReader, days: Array) -> None:
    """A mistyped year would stretch the watch, or move today."""
    first, last = usual_span(np.where(reader.kept & ~reader.invalid, days, np.nan))
    message = "{cell} lies far from the other dates; correct it"
    reader.refuse(np.isfinite(days) & ((days < first) | (days > last)), "date", message)


def settle(reader: AnyReader, export: Export) -> None:
    """Raise the questions. Faulty rows are left out with a warning, unless they are many."""
    faulty = int((reader.invalid & reader.kept).sum())
    if faulty > max(_FAULTY * reader.kept.sum(), FEW_ROWS) and not export.skip_invalid:
        remedy = f"correct them, or give {option('skip_invalid', True)} to leave them out"
        reader.ask(f"{count(faulty, 'row')} cannot be read; {remedy}")
    reader.stop_if_faulty()
    reader.left_out["invalid"] += faulty
    reader.kept = reader.kept & ~reader.invalid

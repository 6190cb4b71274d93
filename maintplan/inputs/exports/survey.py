"""Which file or sheet in a folder is which export, by its headers."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from maintplan.errors import Fault, InputError
from maintplan.inputs import roles as shared
from maintplan.inputs.exports import opening, roles
from maintplan.inputs.exports.opening import AnyReader
from maintplan.inputs.exports.spec import Files
from maintplan.inputs.issues import roles as of_history
from maintplan.inputs.tables import Reader, Role, TableOptions
from maintplan.inputs.tables.files import sheet_names
from maintplan.inputs.tables.periods import period_columns
from maintplan.inputs.tables.table import NoRowsError

_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".htm", ".html", ".mhtml")
_ROLES = {
    "orders": roles.ORDERS,
    "movements": roles.MOVEMENTS,
    "items": roles.ITEMS,
    "assets": roles.ASSETS,
    "bom": roles.BOM,
    "purchases": (*roles.PURCHASES, roles.PURCHASE, roles.DELIVERY),
    "tasks": roles.TASKS,
}
_EVERY_ROLE = tuple(role for each in _ROLES.values() for role in each)
_OF_STOCK = ("spares.unit_price", "spares.lead_time", "spares.current_min", "spares.on_hand")


class Table(NamedTuple):
    """A file, or a sheet of one that has several. `merit` is the number of its known headers, and
    of its rows."""

    path: Path
    sheet: str | None
    headers: frozenset[str]
    merit: tuple[int, int]

    @property
    def name(self) -> str:
        return self.path.name + (f" ({self.sheet})" if self.sheet else "")


class Survey(NamedTuple):
    """By kind, the files that make up its export; and each other table, with why it is not used."""

    found: dict[str, list[Table]]
    unused: list[tuple[str, str]]


def survey(folder: Path, progress: Callable[[str], None]) -> Survey:
    """`folder` may also be one workbook."""
    by_kind, unused = defaultdict(list), []
    for path in _files(folder):
        progress(f"looking at {path.name}")
        with opening.reading("file"):
            for table, kind, why_not in _tables(path):
                if kind:
                    by_kind[kind].append(table)
                else:
                    unused.append((table.name, why_not))
    found = {}
    for kind in filter(by_kind.__contains__, Files.model_fields):
        best = max(by_kind[kind], key=lambda table: table.merit)
        found[kind] = [
            t for t in by_kind[kind] if (t.sheet, t.headers) == (best.sheet, best.headers)
        ]
        why = f"it looks like {kind} too, but {best.name} is taken"
        unused += [(table.name, why) for table in by_kind[kind] if table not in found[kind]]
    return Survey(found, unused)


def _files(folder: Path) -> list[Path]:
    if folder.is_file():
        return [folder]
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(
            Fault(f"{error.strerror}; name the folder of the exports", str(folder))
        ) from None
    tables = (path for path in paths if path.suffix.lower() in _ENDINGS and path.is_file())
    return [path for path in tables if not path.name.startswith((".", "~$"))]


def _tables(path: Path) -> Iterator[tuple[Table, str | None, str]]:
    """Each with its kind, or else with the reason why it has none."""
    try:
        names = sheet_names(path)
    except InputError as error:
        yield Table(path, None, frozenset(), (0, 0)), None, error.faults[0].message
        return
    for sheet in names if names[1:] else (None,):
        try:
            reader = Reader(path, TableOptions.checked(sheet=sheet), _EVERY_ROLE)
        except InputError as error:
            why = "it has no rows" if isinstance(error, NoRowsError) else error.faults[0].message
            yield Table(path, sheet, frozenset(), (0, 0)), None, why
            continue
        kind = kind_of(reader)
        known = sum(
            any(r.ranks and r.suits(h) for r in _ROLES.get(kind or "", ())) for h in reader.headers
        )
        table = Table(path, sheet, frozenset(reader.headers), (known, reader.size))
        yield table, kind, "its headers are not those of any export"


def kind_of(reader: AnyReader) -> str | None:
    def has(*some: Role) -> bool:
        return any(reader.candidates(role) for role in some)

    asset, part = (
        has(roles.ASSET),
        has(roles.PART, *(r for r in roles.ITEMS if r.name == "name" and not has(roles.ASSET))),
    )
    dated, counted = has(*of_history.DATE), has(of_history.QUANTITY)
    stocked = sum(has(role) for role in roles.ITEMS if role.name in _OF_STOCK)
    assets = reader.column(reader.candidates(roles.ASSET)[0]) if asset else None
    recurs = bool(assets and 2 * len(assets.values) <= len(assets.texts))
    kinds = {
        "movements": part and dated and counted and has(shared.MOVEMENT, of_history.DATE[0]),
        "tasks": asset and has(roles.CYCLE),
        "orders": asset
        and has(roles.DATE)
        and (has(roles.TYPE) or not part)
        and (has(roles.ORDER) or recurs),
        "purchases": part
        and has(roles.PURCHASE, roles.DELIVERY)
        and has(roles.PURCHASES[1])
        and stocked < 2,
    }
    if kind := next(filter(kinds.get, kinds), None):
        return kind
    if (
        part
        and stocked < 2
        and ((dated and counted) or period_columns(reader.headers, reader.unused))
    ):
        return "movements"
    if part and asset and stocked < 2:
        return "bom"
    if part and stocked:
        return "items"
    return "assets" if asset else None

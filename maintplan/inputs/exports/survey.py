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
    "purchases": (*roles.PURCHASES, roles.PURCHASE),
    "tasks": roles.TASKS,
}
_EVERY_ROLE = tuple(role for each in _ROLES.values() for role in each)
_OF_STOCK = ("spares.unit_price", "spares.lead_time", "spares.current_min", "spares.on_hand")


class FoundTable(NamedTuple):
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

    found: dict[str, list[FoundTable]]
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


def _tables(path: Path) -> Iterator[tuple[FoundTable, str | None, str]]:
    """Each with its kind, or else with the reason why it has none."""
    try:
        opening.check_size("movements", [path])  # which may be the longest
        names = sheet_names(path)
    except InputError as error:
        yield FoundTable(path, None, frozenset(), (0, 0)), None, error.faults[0].message
        return
    for sheet in names if names[1:] else (None,):
        try:
            reader = Reader(path, TableOptions.checked(sheet=sheet), _EVERY_ROLE)
        except InputError as error:
            why = "it has no rows" if isinstance(error, NoRowsError) else error.faults[0].message
            yield FoundTable(path, sheet, frozenset(), (0, 0)), None, why
            continue
        kind = kind_of(reader)
        known = sum(
            any(r.ranks and r.suits(h) for r in _ROLES.get(kind or "", ())) for h in reader.headers
        )
        table = FoundTable(path, sheet, frozenset(reader.headers), (known, reader.size))
        yield table, kind, "its headers are not those of any export"


def kind_of(reader: AnyReader) -> str | None:
    """The first kind that the columns suit."""

    def has(*some: Role) -> bool:
        return any(reader.candidates(role) for role in some)

    asset = has(roles.ASSET)
    part = has(roles.PART) or (not asset and has(*(r for r in roles.ITEMS if r.name == "name")))
    stocked = sum(has(role) for role in roles.ITEMS if role.name in _OF_STOCK)
    in_lines = part and stocked < 2  # a line of any list may have a price
    issues = has(*of_history.DATE) and has(of_history.QUANTITY)
    jobs = asset and has(roles.DATE) and (has(roles.ORDER) or _assets_recur(reader))
    kinds = (
        ("movements", part and issues and has(shared.MOVEMENT, of_history.DATE[0])),
        ("tasks", asset and has(roles.CYCLE)),
        ("orders", jobs and (has(roles.TYPE) or not part)),
        ("purchases", in_lines and has(roles.PURCHASE, roles.DELIVERY) and has(roles.OUTSTANDING)),
        ("movements", in_lines and (issues or period_columns(reader.headers, reader.unused))),
        ("orders", in_lines and jobs and not has(roles.PER_ASSET)),  # a log that lacks its types
        ("bom", in_lines and asset),
        ("items", part and stocked),
        ("assets", asset),
    )
    return next((kind for kind, suits in kinds if suits), None)


def _assets_recur(reader: AnyReader) -> bool:
    assets = reader.column(reader.candidates(roles.ASSET)[0])
    return 2 * len(assets.values) <= len(assets.texts)

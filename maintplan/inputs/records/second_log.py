"""A second log that lists the failures, read to match the first."""

from contextlib import suppress
from pathlib import Path

import numpy as np

from maintplan.errors import InputError
from maintplan.inputs.records.layouts import assign_roles
from maintplan.inputs.records.roles import KNOWN
from maintplan.inputs.records.table import RecordsReader
from maintplan.inputs.tables import Table
from maintplan.inputs.tables.filters import filtered_column, matching
from maintplan.plant.names import Names
from maintplan.spelling import option
from maintplan.words import listing, quoted

_SHARED = ("asset", "position", "date", "meter", "part")


def open_failures(log: RecordsReader, path: Path) -> RecordsReader:
    """The second log, with the first one's columns under their own headers or others."""
    status = tuple(pair for pair in log.options.status or () if pair[1] in ("ignored", "done"))
    own = {"status": status, **dict.fromkeys(("columns", "where", "sheet", "header_row"))}
    reader = RecordsReader(path, log.options.model_copy(update=own), (*KNOWN, *log.named_roles))
    _match_columns(log, reader)
    assign_roles(reader)
    if missing := [role for role in _SHARED if role in log.roles and role not in reader.roles]:
        raise reader.error(
            f"the failures need the log's {listing(missing)} too; add a column headed "
            f"{listing(quoted(log.header(role)) for role in missing)}"
        )
    for condition in log.options.where or ():
        _filter_failures(log, reader, condition)
    roles = reader.account().roles_in_words()
    log.notes.append(
        f"failures are the rows of {reader.table.source} ({roles}); other rows are planned"
    )
    return reader


def _match_columns(log: RecordsReader, reader: RecordsReader) -> None:
    absent = {"event", *(_SHARED - log.roles.keys()), *(log.chosen.keys() - log.roles.keys())}
    reader.chosen = dict.fromkeys(absent, "none")
    for role in log.roles.keys() - {"event"}:
        with suppress(InputError):
            reader.roles[role] = reader.table.column_headed(log.header(role), role)
    for role in ("part", "asset"):  # by its names, whatever its header: often "failure"
        if role in log.roles and role not in reader.roles:
            known = Names(set(log.texts(role)))
            samples = {x: reader.column(x).sample for x in reader.unused}
            shares = {
                x: np.mean([bool(known.find(t)) for t in texts]) for x, texts in samples.items()
            }
            if shares and shares[best := max(shares, key=shares.__getitem__)] > 0.5:
                reader.roles[role] = best


def _filter_failures(log: RecordsReader, reader: RecordsReader, condition: str) -> None:
    """Apply a condition to the column of the same role or header; without one, go by the assets."""
    x, table = filtered_column(log.table, condition), reader.table
    header = log.headers[x]
    role = next((role for role, at in log.roles.items() if at == x and role in reader.roles), None)
    if role or header in table.headers:
        cells = table.texts(reader.roles[role] if role else table.headers.index(header))
        both = [*log.table.texts(x), *cells]  # together, since only the log may hold a match
        joined = Table(table.source, (header,), 1, range(len(both)), (both,), ",")
        reader.set_aside(~matching(joined, [condition])[len(log.table) :], "filtered")
        return
    if "asset" in log.roles:
        names = Names()
        kept = log.codes("asset", names)[matching(log.table, [condition])]
        reader.set_aside(~np.isin(reader.codes("asset", names), kept), "filtered")
    log.warnings.append(
        f"the failures have no column {quoted(header)}, so {option('where', [condition])} keeps "
        "every failure of the assets that it keeps in the log"
    )

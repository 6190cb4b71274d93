"""Reading a file of failure records."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from maintplan.inputs.reading import ReadingOptions
from maintplan.inputs.records.cumulative import ages_run_on
from maintplan.inputs.records.events import Fate
from maintplan.inputs.records.headers import column, likely_role, role_of
from maintplan.inputs.records.history import read_history
from maintplan.inputs.records.lives import read_lives
from maintplan.inputs.records.lookalikes import lookalike_warnings
from maintplan.inputs.records.result import PartRecords, Reading, Records
from maintplan.inputs.records.roles import worksheet_of
from maintplan.inputs.records.second_log import failures_sheet
from maintplan.inputs.records.spells import Codes, Derived, Jobs, Register, part_key
from maintplan.inputs.records.worksheet import Worksheet, mapped
from maintplan.inputs.tables import Table, read_table
from maintplan.inputs.tables.filters import matching
from maintplan.inputs.values import plain
from maintplan.spelling import option

_BESIDE_THE_LIVES = ("asset", "position", "cost", "mode")


def read_records(
    path: Path,
    options: ReadingOptions,
    time_unit: str | None = None,
    part: str | None = None,
    usage: float | None = None,
) -> Records:
    """Read every row, or raise one InputError that names the faulty ones.

    Ages are converted to `time_unit`. With None they keep the file's unit, and dates give days.
    With `part`, a log's rows of other parts only show that their assets were watched. With
    `usage`, the running in one day, calendar time is converted to running time.
    """
    table = _table(path, options, options.sheet, options.header_row)
    sheets = [sheet := worksheet_of(table, options)]
    if options.where:
        sheet.kept = matching(table, options.where, sheet.warnings.append)
    _check_options_apply(sheet)
    if options.failures:
        sheets.append(failures_sheet(sheet, _table(options.failures, options, None, None)))
    for each in sheets:
        each.usage = usage
    if part and sheet.is_log and "part" in sheet.roles:
        _keep_part(sheets, part)
    history = sheet.is_log or ("time" in sheet.roles and ages_run_on(sheet))
    names = Register()
    derived = (
        read_history(sheets, names, time_unit) if history else read_lives(sheet, names, time_unit)
    )
    if (
        "part" in sheet.roles
        and len(names.parts.spelt) < len({"", *sheet.texts("part")})
        and not history
    ):
        sheet.notes.append(
            "part names that differ only in case, spaces or a final dot are one part"
        )
    warnings = [w for s in sheets for w in (*s.table.warnings, *s.warnings)]
    warnings += lookalike_warnings(sheet, history)
    parts = _by_part(derived, names, bool(options.repaired))
    if not parts:
        raise sheet.error("no row is left to fit; check the statuses, counts and dates")
    files = (path, options.failures) if options.failures else (path,)
    reading = _reading(sheets, derived, history)
    return Records(
        files, derived.unit, reading, parts, tuple(dict.fromkeys(warnings)), derived.as_of
    )


def _table(path: Path, options: ReadingOptions, sheet: str | None, header_row: int | None) -> Table:
    named = {plain(header) for _, header in options.columns or ()} - {"", "none"}

    def recognises(cell: str) -> bool:
        if plain(cell) in named or role_of(cell):
            return True
        role, rank = likely_role(cell) or ("", 0)
        return (
            role in ("asset", "date", "meter", "cost", "failures")
            and rank < 100
            and not cell.endswith(":")
        )

    return read_table(
        path, recognises, sheet=sheet, encoding=options.encoding, header_row=header_row
    )


def _keep_part(sheets: list[Worksheet], part: str) -> None:
    """Other spellings of the name stay, to be warned of, and so do the rows that name none."""
    wanted = {plain(part), ""}
    if any(part_key(text) == part_key(part) for text in set(sheets[0].texts("part"))):
        for sheet in sheets:
            sheet.kept &= mapped(sheet.texts("part"), lambda text: plain(text) in wanted) > 0


def _check_options_apply(sheet: Worksheet) -> None:
    options, roles = sheet.options, sheet.roles
    if options.failures and not sheet.is_log:
        raise sheet.error(f"{option('failures')} goes with a log of events; give {column('date')}")
    if options.by_mode and "mode" not in roles:
        raise sheet.error(
            f"{option('by_mode', True)} needs a column of failure modes; name it with "
            f"{column('mode')}"
        )
    if options.since and "installed" not in roles and not (sheet.is_log and "date" in roles):
        raise sheet.error(f"{option('since')} needs dates; for late ages give {column('entry')}")
    if options.ages == "cumulative" and "time" not in roles and not sheet.is_log:
        raise sheet.error(
            f"{option('ages', 'cumulative')} needs one column of ages; give {column('time')}"
        )


def _by_part(derived: Derived, names: Register, repaired: bool) -> dict[str | None, PartRecords]:
    spells, jobs = derived.spells, derived.jobs
    spells_of, jobs_of = _rows_of(spells.part), _rows_of(jobs.part)
    parts = {}
    for code in np.union1d(spells.part, jobs.part).tolist():
        name, rows = names.parts.spelt[code] or None, jobs_of(code)
        own_jobs = Jobs._make(values[rows] for values in jobs)
        parts[name and part_key(name)] = PartRecords(
            name,
            spells.take(spells_of(code)),
            own_jobs,
            names,
            derived.in_order,
            repaired,
            derived.paces,
        )
    return parts


def _rows_of(codes: Codes) -> Callable[[int], Codes]:
    order = np.argsort(codes, kind="stable")
    ordered = codes[order]
    return lambda code: order[slice(*np.searchsorted(ordered, [code, code + 1]))]


def _reading(sheets: list[Worksheet], derived: Derived, history: bool) -> Reading:
    sheet = sheets[0]
    beside = [] if history else [x for r, x in sheet.roles.items() if r in _BESIDE_THE_LIVES]
    used = (sheet.roles.get("event"), sheet.roles.get("mode") if sheet.options.by_mode else None)
    beside = [x for x in beside if x not in used]
    return Reading(
        rows=sum(len(s.table) for s in sheets),
        columns={role: sheet.header(role) for role in sheet.roles},
        unused_columns=tuple(sheet.table.headers[x] for x in sorted(sheet.unused + beside)),
        notes=tuple(dict.fromkeys(n for s in sheets for n in (*s.table.notes, *s.notes))),
        history=history,
        accounted={fate.name.lower(): derived.fates[fate.name.lower()] for fate in Fate},
    )

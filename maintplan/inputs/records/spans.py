"""The range of ages in which each row failed, from each of the three layouts of separate lives."""

import datetime
from typing import NamedTuple

import numpy as np

from maintplan.days import calendar_date
from maintplan.errors import Fault, InputError
from maintplan.inputs.records import ages
from maintplan.inputs.records.statuses import means_running
from maintplan.inputs.records.table import RecordsReader
from maintplan.inputs.tables import column
from maintplan.inputs.tables.arrays import mapped, numbers_in
from maintplan.inputs.tables.codes import code_key
from maintplan.inputs.tables.dates import read_days
from maintplan.inputs.tables.strays import usual_span
from maintplan.life.arrays import Array, Mask, Rows
from maintplan.plant.events import FAILURES, Status, largest
from maintplan.spelling import option
from maintplan.words import HOURS, NO_UNIT, Labels, count

_HALF_YEAR = 183


class Spans(NamedTuple):
    """`lower` and `upper` are in `unit`; bare numbers in the file are in `file_unit`.

    Dated rows also have the days on which they `start` and `end`, and whether they are `running`.
    """

    lower: Array
    upper: Array
    unit: str
    file_unit: str
    start: Array
    end: Array
    running: Mask | None = None


def read_spans(
    reader: RecordsReader, status: Array | None, asset: Rows, wanted: str | None
) -> Spans:
    """`wanted` is None to keep the file's unit, and NO_UNIT for a config that names none."""
    if "installed" in reader.roles:
        return _from_dates(reader, status, asset, calendar_unit(reader, wanted))
    role = "time" if "time" in reader.roles else "upper"
    unit, file_unit = ages.units(reader, role, wanted)
    read = _from_ages if role == "time" else _from_ranges
    undated = np.full(len(reader.table), np.nan)
    return Spans(*read(reader, status, file_unit, unit), unit, file_unit, undated, undated)


def calendar_unit(reader: RecordsReader, wanted: str | None) -> str:
    if wanted and reader.usage:
        daily = Labels(wanted).time(reader.usage, 4)
        reader.notes.append(f"ages are the days since installation, at {daily} a day")
        return wanted
    if (unit := wanted or "day") not in HOURS:
        given = "no time unit is set" if unit == NO_UNIT else f"dates give no ages in {unit}"
        message = f"{given}; make {option('time_unit')} hour, day, month or year"
        raise InputError(Fault(message, reader.table.source))
    reader.notes.append(f"ages are calendar {Labels(unit).times} since installation")
    return unit


def every_row_fails(reader: RecordsReader, noun: str) -> None:
    """Say so, and warn where another column or file may know better."""
    reader.notes.append(f"no status column, so every {noun} is a failure")
    others = reader.unused or any(
        r not in reader.chosen for r in reader.roles.keys() & {"mode", "asset"}
    )
    if (others or noun != "row" or reader.is_log) and "event" not in reader.chosen:
        second = f" If another file lists the failures, give {option('failures', 'FILE')}."
        reader.warnings.append(
            f"every {noun} was taken for a failure.{second if reader.is_log else ''} If a column "
            f"says otherwise, give {column('event')}; {column('event', 'none')} confirms that none "
            "does"
        )


def _from_ages(
    reader: RecordsReader, status: Array | None, file_unit: str, unit: str
) -> tuple[Array, Array]:
    time = ages.read_ages(reader, "time", file_unit, unit)
    if "failures" in reader.roles:
        failed = np.ones(len(time), bool)
        at_once = (time == 0) & (numbers_in(reader.cells("failures"), float) > 0)
    else:
        failed = _failed(reader, status, np.ones(len(time), bool), "row")
        at_once = failed & (time == 0)
    remedy = "give the age it reached, or remove the row if it was dead on arrival"
    reader.refuse(at_once, "time", f"a failure at age 0 fits no lifetime; {remedy}")
    found = "inspected" in reader.roles or (status is not None and status == Status.FOUND_FAILED)
    return np.where(found, 0, time), np.where(failed, time, np.inf)


def _failed(reader: RecordsReader, status: Array | None, ended: Mask, noun: str) -> Mask:
    if status is None:
        every_row_fails(reader, noun)
        return ended
    ways = " or ".join(option("status", {"blank": o}) for o in ("failed", "suspended"))
    reader.refuse(
        ended & (status == Status.BLANK), "event", f"no status; fill it in, or give {ways}"
    )
    return np.isin(status, FAILURES)


def _from_ranges(
    reader: RecordsReader, status: Array | None, file_unit: str, unit: str
) -> tuple[Array, Array]:
    lower = ages.read_ages(reader, "lower", file_unit, unit, empty=0.0)
    upper = ages.read_ages(reader, "upper", file_unit, unit, empty=np.inf)
    if status is not None:
        failed = np.isin(status, FAILURES)
        unfailed = ~failed & ~np.isin(status, (Status.BLANK, Status.UNKNOWN))
        found = (status == Status.FOUND_FAILED) & ((upper == lower) | (upper == np.inf))
        lower, upper = np.where(found, 0, lower), np.where(found, lower, upper)
        upper = np.where(unfailed & (upper == lower), np.inf, upper)
        reader.refuse(failed & (upper == np.inf), "upper", "a failure needs an upper age; add it")
        message = "a unit that did not fail has no upper age; empty it, or correct the status"
        reader.refuse(unfailed & (upper < np.inf), "upper", message)
    if (open_ended := (lower == 0) & (upper == np.inf)).any():
        empty = np.array([cell == "" for cell in reader.cells("lower")])
        reader.refuse(open_ended & empty, "lower", "the row has no age; give lower, upper or both")
    reader.refuse(upper < lower, "upper", "{cell} is below the lower age; correct one of them")
    reader.refuse(upper == 0, "upper", "a failure at age 0 fits no lifetime; give an age above 0")
    return lower, upper


def _from_dates(reader: RecordsReader, status: Array | None, asset: Rows, unit: str) -> Spans:
    installed, removed = read_days(reader, "installed", "removed", unended=means_running)
    _check_installations(reader, installed, removed)
    running = removed == np.inf
    failed = _failed(reader, status, removed < np.inf, "removal")
    if status is not None:
        message = "the status says that the part came out, but not when; add the date"
        came_out = np.isin(status, FAILURES) | ((status == Status.PLANNED) & ~_explained(reader))
        reader.refuse(running & came_out, "removed", message)
    installed[installed == np.inf] = np.nan
    future = removed > datetime.date.today().toordinal() + 2
    if len(ahead := np.flatnonzero(reader.kept & ~running & future)):
        reader.warnings.append(
            f"{count(len(ahead), 'removal date')} in the future (first at "
            f"{reader.table.place(int(ahead[0]))}), taken as real. If that stands for a part still "
            f"in service, empty the cell and give {option('as_of')}"
        )
    # A date with no time of day may be any time on that day.
    untimed = (removed == np.floor(installed)) & (removed < installed)
    message = "{cell} is before the installation; correct one of the dates"
    reader.refuse(
        (removed < installed) & ~untimed & (not reader.dates_in_doubt), "removed", message
    )
    end = np.where(running, _as_of(reader, installed, removed, asset), removed)
    days = np.maximum(end - installed, 0)
    if (at_once := failed & (days == 0) & reader.kept).any():
        failures = count(at_once.sum(), "failure")
        reader.notes.append(f"{failures} on the day of installation, at an age of 0 to 1 day")
    upper = np.where(at_once, 1.0, np.where(failed, days, np.inf))
    lower = days if status is None else np.where(status == Status.FOUND_FAILED, 0, days)
    lower, upper = lower * reader.per_day(unit), upper * reader.per_day(unit)
    return Spans(lower, upper, unit, unit, installed, end, running)


def _check_installations(reader: RecordsReader, installed: Array, removed: Array) -> None:
    """Warn of strays. A year alone is put halfway to a removal that comes before its middle."""
    year_alone = mapped(reader.texts("installed"), lambda text: len(text) == 4) > 0
    early = year_alone & (removed <= installed) & (removed > installed - _HALF_YEAR)
    installed[early] = (installed[early] - _HALF_YEAR + removed[early]) / 2
    first, _ = usual_span(installed)
    if rows := np.flatnonzero(reader.kept & (installed < first)).tolist():
        reader.warnings.append(
            f"{reader.table.source} {reader.table.named(rows)}: installed long before all the "
            f"others, which start on {calendar_date(first)}; check the year"
        )


def _explained(reader: RecordsReader) -> Mask:
    """The rows whose status the options explain."""
    return mapped(reader.texts("event"), lambda text: code_key(text) in reader.explained) > 0


def _as_of(reader: RecordsReader, installed: Array, removed: Array, asset: Rows) -> Array | float:
    """The day on which the parts still in service were seen running."""
    as_of, running = reader.options.as_of, np.flatnonzero((removed == np.inf) & reader.kept)
    rows = count(len(running), "row")
    if as_of is None:
        if len(running):
            message = (
                f"no removal date ({rows}), so the part is still in service, but its age needs "
                f"the date of the export; give {option('as_of', 'YYYY-MM-DD')}"
            )
            reader.ask(message, "removed", int(running[0]))
        return np.nan
    if isinstance(as_of, str):
        reader.notes.append(f"{rows} still in service on the last date of their asset")
        latest = np.fmax(installed, np.where(removed == np.inf, np.nan, removed))
        return largest(asset, latest, asset.max() + 1)[asset]
    day = as_of.toordinal()
    for role, days in (("installed", installed), ("removed", removed)):
        message = f"{{cell}} is after {option('as_of', str(as_of))}; correct one of the dates"
        reader.refuse((days >= day + 1) & (days < np.inf), role, message)
    reader.notes.append(f"{rows} still in service on {as_of:%Y-%m-%d}")
    return float(day)

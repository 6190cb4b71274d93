"""The rows of a history as events: from a log with dates or meter readings, or cumulative ages."""

import datetime
import re

import numpy as np

from maintplan.days import calendar_date, day_number
from maintplan.inputs.records import ages, undone
from maintplan.inputs.records.assets import AssetNames
from maintplan.inputs.records.spans import calendar_unit, every_row_fails
from maintplan.inputs.records.statuses import read_statuses
from maintplan.inputs.records.table import RecordsReader
from maintplan.inputs.tables import column
from maintplan.inputs.tables.dates import read_days
from maintplan.inputs.tables.strays import usual_span
from maintplan.life.arrays import Array, Mask
from maintplan.plant.events import CLOSINGS, FAILURES, Events, Status, grouped
from maintplan.spelling import option
from maintplan.words import HOURS, NO_UNIT, Labels, count, quoted

_FAR_DAYS = 3 * 365
_MOST_AT_ONCE = 1000


def clock_unit(reader: RecordsReader, wanted: str | None) -> tuple[str, str]:
    """The unit of the results, and that of the file's bare numbers."""
    if "time" in reader.roles:
        return ages.units(reader, "time", wanted)
    if "meter" not in reader.roles:
        return calendar_unit(reader, wanted), "day"
    header = reader.header("meter")
    hourly = re.search(r"(?i)hour|\bhrs?\b|\bsm[ur]\b", header)
    stated = ages.file_unit(reader, "meter") or ("hour" if hourly else None)
    distance = "odo" in header.lower() or (stated is not None and stated not in HOURS)
    if wanted in HOURS and stated not in HOURS and (wanted != "hour" or distance):
        how = f"make the time unit {stated}" if stated else f"give {option('age_unit')}"
        raise reader.error(
            f"ages from {quoted(header)} are not known to be in {Labels(wanted).times}; {how} "
            f"for the meter's unit, or {column('meter', 'none')} for ages by the calendar"
        )
    reader.notes.append(f"ages are differences of {quoted(header)}")
    unit = wanted if wanted and wanted != NO_UNIT else stated or NO_UNIT
    return unit, stated or unit


def read_events(
    reader: RecordsReader, assets: AssetNames, units: tuple[str, str], otherwise: Status | None
) -> Events:
    """`otherwise` is the status of a row whose own is not known, where two logs are read."""
    names = assets.register
    reader.set_aside(undone.not_carried_out(reader), "ignored")
    pieces = undone.directions(reader)
    reader.set_aside(pieces == 0, "ignored")
    counts = ages.read_counts(reader, "failures" if "failures" in reader.roles else "count")
    status = _statuses(reader, counts, otherwise)
    looked_at = reader.kept & np.isin(status, (Status.IGNORED, Status.RUNNING))
    reader.set_aside(looked_at, "ignored")
    part, slot = reader.codes("part", names.parts), reader.codes("position", names.slots)
    if "part" in reader.roles:
        reader.set_aside((part == 0) & ~np.isin(status, (*CLOSINGS, Status.STARTED)), "no_part")
    day = _days(reader, status)
    clock = _clock(reader, day, status, units)
    asset = assets.codes(
        reader, day if reader.is_log else None, clock if "meter" in reader.roles else None
    )
    if "asset" in reader.roles:
        named = option("where", [reader.header("asset") + "!="])
        remedy = f"fill it in, or leave such rows out with {named}"
        reader.refuse(asset == 0, "asset", f"no asset is named; {remedy}")
        clock[asset == 0] = np.nan
    if "count" in reader.roles:
        many = counts > np.where(np.isin(status, (*FAILURES, Status.UNKNOWN)), _MOST_AT_ONCE, 1)
        reader.refuse(many, "count", "{cell} is too many for one asset; give each asset its rows")
    if (pieces < 0).any():
        position = grouped(asset, slot, part)
        reader.set_aside(
            undone.reversed_rows(
                reader, position, day if "date" in reader.roles else clock, pieces
            ),
            "ignored",
        )
    return Events(
        asset=asset,
        slot=slot,
        part=part,
        status=status,
        day=day,
        clock=clock,
        repeats=counts,
        cost=ages.read_costs(reader),
        mode=reader.codes("mode", names.modes),
        used=reader.kept & ~reader.invalid,
        looked_at=looked_at & np.isfinite(clock),
        row=np.asarray(reader.table.rows),
    )


def _statuses(reader: RecordsReader, counts: Array, otherwise: Status | None) -> Array:
    status = read_statuses(reader, True, otherwise)
    if status is None:
        if otherwise is None and counts.all():
            every_row_fails(reader, "row")
        status = np.full(len(counts), float(otherwise or Status.FAILED))
    status[(counts == 0) & ~np.isin(status, (Status.STARTED, Status.RETIRED))] = Status.ENDED
    if not reader.is_log:
        status[status == Status.RUNNING] = Status.ENDED
    return status


def _days(reader: RecordsReader, status: Array) -> Array:
    """NaN for a row that shows nothing of its asset: one with no date, a late one or a stray."""
    if "date" not in reader.roles or not reader.is_log:
        return np.full(len(status), np.nan)
    [day] = read_days(reader, "date")
    day[day == np.inf] = np.nan
    late = _after_the_end(reader, day)
    reader.set_aside(late, "after_as_of")
    day[late] = np.nan
    if not reader.dates_in_doubt:
        day[_strays(reader, np.where(status == Status.STARTED, np.nan, day), status)] = np.nan
    return day


def _after_the_end(reader: RecordsReader, day: Array) -> Mask:
    as_of = reader.options.as_of
    if isinstance(as_of, datetime.date):
        timed = isinstance(as_of, datetime.datetime)
        late = day > day_number(as_of) + 1e-6 if timed else day >= day_number(as_of) + 1
        if len(rows := np.flatnonzero(late & reader.kept).tolist()):
            reader.warnings.append(
                f"{count(len(rows), 'row')} of {reader.table.source} left out, for being dated "
                f"after {as_of:%Y-%m-%d} ({reader.table.named(rows)}). If that work is done, move "
                f"{option('as_of')} on to the date of the export"
            )
        return late
    ahead = day > datetime.date.today().toordinal() + 2
    if len(rows := np.flatnonzero(ahead & reader.kept).tolist()) and (
        as_of or "meter" in reader.roles
    ):
        reader.warnings.append(
            f"{count(len(rows), 'row')} dated in the future (first at "
            f"{reader.table.place(rows[0])}), taken as done. If they are only planned, give "
            f"the date of the export with {option('as_of')}"
        )
    return np.zeros(len(day), bool) if rows else ahead


def _strays(reader: RecordsReader, day: Array, status: Array) -> Mask:
    """A mistyped year would add a life of decades. The options may say that the dates are meant."""
    first, last = usual_span(np.where(np.isin(status, CLOSINGS), np.nan, day))
    early = (day < first) & (reader.options.since is None)
    late = (day > last) & ~np.isin(status, CLOSINGS) & (reader.options.as_of in (None, "last"))
    for rows, setting, edge in ((early, "since", np.fmin), (late, "as_of", np.fmax)):
        if rows.any():
            meant = option(setting, str(calendar_date(edge.reduce(day))))
            message = (
                f"{{cell}} lies far from the other dates, {calendar_date(first)} to "
                f"{calendar_date(last)}; correct it, or give {meant} if the records reach so far"
            )
            reader.refuse(rows, "date", message)
    return ((early | late) & reader.kept) | _far_and_unused(reader, early | late, day, first, last)


def _far_and_unused(
    reader: RecordsReader, strays: Mask, day: Array, first: float, last: float
) -> Mask:
    """A row that is left out only shows that its asset was watched, so it is trusted further."""
    far: Mask = strays & ~reader.kept & ((day < first - _FAR_DAYS) | (day > last + _FAR_DAYS))
    if far.any():
        reader.warnings.append(
            f"{reader.table.source} {reader.table.named(np.flatnonzero(far).tolist())}: dated far "
            "from the other rows, and not taken to show that an asset was still watched"
        )
    return far


def _clock(reader: RecordsReader, day: Array, status: Array, units: tuple[str, str]) -> Array:
    unit, file_unit = units
    if "time" in reader.roles:
        time = ages.read_ages(reader, "time", file_unit, unit)
        message = "a failure at age 0 fits no lifetime; give the age it reached, or remove the row"
        reader.refuse((status == Status.FAILED) & (time == 0), "time", message)
        return time
    if "meter" not in reader.roles:
        return day.copy()
    reading = ages.read_ages(reader, "meter", file_unit, unit, empty=np.inf)
    remedy = f"fill it in, or give {column('meter', 'none')} for ages by the calendar"
    reader.refuse(reading == np.inf, "meter", f"no meter reading; {remedy}")
    unread = (reading == np.inf) | ((reading == 0) & ~reader.kept)
    if "date" in reader.roles:
        unread |= np.isnan(day)
    return np.where(unread, np.nan, reading)

"""Spells from a table in which each row is a life of its own."""

import datetime

import numpy as np

from maintplan.days import day_number
from maintplan.inputs.records.ages import file_unit, read_ages, read_costs, read_counts
from maintplan.inputs.records.assets import AssetNames
from maintplan.inputs.records.cumulative import are_times_between
from maintplan.inputs.records.spans import Spans, read_spans
from maintplan.inputs.records.statuses import read_statuses
from maintplan.inputs.records.table import RecordsReader
from maintplan.inputs.tables import column
from maintplan.inputs.tables.units import is_headed
from maintplan.life.arrays import Array, Mask, Rows
from maintplan.plant.events import Register, Status, firsts
from maintplan.plant.history import Cover, History, Jobs, Spells
from maintplan.spelling import option
from maintplan.words import Labels, count, listing, quoted


def read_lives(reader: RecordsReader, wanted: str | None) -> tuple[History, str]:
    """The history of all parts, and its unit."""
    names, options = Register(), reader.options
    status = read_statuses(reader)
    if status is not None:
        reader.set_aside(status == Status.IGNORED, "ignored")
    # Assets tell one life from another only where a position has several.
    in_turn = options.repaired or reader.roles.keys() & {"installed", "entry"} or _are_gaps(reader)
    asset = AssetNames(names).codes(reader) if in_turn else reader.codes("asset", names.assets)
    part = _parts(reader, names)
    spans = read_spans(reader, status, asset, wanted)
    entry, outcome = _entries(reader, spans), _outcomes(spans, status)
    units, unfailed = _counts(reader)
    reader.stop_if_faulty()
    if (empty := int((reader.kept & (units + unfailed == 0)).sum())) and "count" in reader.roles:
        reader.notes.append(f"{count(empty, 'row')} with a count of 0")
    reader.set_aside(units + unfailed == 0, "ignored")
    used = reader.kept & ~reader.invalid
    every = Spells(
        part=part,
        position=names.place(asset, reader.codes("position", names.slots), part),
        outcome=outcome,
        entry=entry,
        lower=np.maximum(spans.lower, entry),
        upper=spans.upper,
        units=units,
        start=spans.start,
        end=spans.end,
        mode=reader.codes("mode", names.modes),
        row=np.asarray(reader.table.rows),
    )
    ended = used & np.isin(outcome, (Status.FAILED, Status.PLANNED)) & (units == 1)
    jobs = Jobs(part[ended], outcome[ended] == Status.FAILED, read_costs(reader)[ended])
    spells, in_order = _in_order(reader, _with_unfailed(every, used, unfailed), names)
    if options.repaired and "entry" not in reader.roles:
        spells = _as_repaired(reader, spells, in_order)
    if options.since:
        spells = _since(reader, spells, day_number(options.since), spans.unit)
    end = float(np.fmax.reduce(spells.end[spells.outcome == Status.RUNNING], initial=np.nan))
    if isinstance(options.as_of, datetime.date):
        end = options.as_of.toordinal()
    per_day = reader.per_day(spans.unit) if "installed" in reader.roles else 0.0
    cover = _cover(reader, spells, end, per_day)
    repaired = bool(options.repaired)
    return History(spells, jobs, names, in_order, repaired, end, per_day, cover=cover), spans.unit


def _cover(reader: RecordsReader, spells: Spells, end: float, per_day: float) -> Cover | None:
    """A table of lives lists its own positions, unless it is said to be complete from a date."""
    if not (per_day and len(spells.row)):
        return None
    since = reader.options.since
    first = day_number(since) if since else float(spells.start.min())
    last = float(np.fmax(end, spells.end.max()))
    return Cover(first, last, per_day, bool(since) and "asset" in reader.roles)


def _with_unfailed(rows: Spells, used: Mask, unfailed: Array) -> Spells:
    """A spell for each row that is used, and another for the units beside it that had not
    failed."""
    if not unfailed.any():
        return rows.take(used & (rows.units > 0))
    running = rows._replace(
        outcome=np.full(len(used), Status.RUNNING),
        lower=rows.upper,
        upper=np.full(len(used), np.inf),
        units=unfailed,
    )
    return rows.take(used & (rows.units > 0)).followed_by(running.take(used & (unfailed > 0)))


def _are_gaps(reader: RecordsReader) -> bool:
    """Whether the header says that each row is the time since the failure in the row above."""
    return "time" in reader.roles and are_times_between(reader.header("time"))


def _entries(reader: RecordsReader, spans: Spans) -> Array:
    if "entry" not in reader.roles:
        return np.zeros(len(reader.table))
    if "installed" in reader.roles and not file_unit(reader, "entry"):
        reader.warnings.append(
            f"{quoted(reader.header('entry'))} names no unit, and was taken to be in "
            f"{Labels(spans.unit).times}, as the results are; give "
            f"{option('age_unit')} to say what it is in"
        )
    entry = read_ages(reader, "entry", spans.file_unit, spans.unit, empty=0.0)
    found_failed = (spans.lower == 0) & (spans.upper < np.inf)
    empty_range = (spans.lower < spans.upper) & (entry >= spans.upper)
    late = np.where(found_failed, False, entry > spans.lower) | empty_range
    message = (
        "{cell} is after the unit's last age; the entry is the age at which observation began, "
        "and both count from new"
    )
    if "installed" in reader.roles and not file_unit(reader, "entry"):
        message += f". If it is not in {Labels(spans.unit).times}, give {option('age_unit')}"
    reader.refuse(late, "entry", message)
    return entry


def _parts(reader: RecordsReader, names: Register) -> Rows:
    codes = reader.codes("part", names.parts)
    if "part" in reader.roles:
        remedy = f"fill it in, or give {column('part', 'none')} to fit all rows as one part"
        reader.refuse(codes == 0, "part", f"no part is named; {remedy}")
    return codes


def _counts(reader: RecordsReader) -> tuple[Array, Array]:
    """How many units each row's status stands for, and how many more beside them had not failed."""
    if "failures" not in reader.roles:
        if role := next((r for r in ("suspensions", "inspected") if r in reader.roles), None):
            raise reader.error(
                f"{role} needs a column of failures beside it; give {column('failures')}"
            )
        return read_counts(reader), np.zeros(len(reader.table))
    failures = read_counts(reader, "failures")
    if "inspected" in reader.roles:
        sound = read_counts(reader, "inspected") - failures
        reader.refuse(sound < 0, "failures", "{cell} is more than were inspected; correct it")
        reader.notes.append("each unit was inspected once, and those found failed failed earlier")
        return failures, sound
    if "suspensions" not in reader.roles and "suspensions" not in reader.chosen:
        reader.warnings.append(
            "only failures are counted, so the fitted life is too short if any unit did not fail. "
            f"Give {column('suspensions')} for those, or {column('suspensions', 'none')} if all did"
        )
    return failures, read_counts(reader, "suspensions")


def _outcomes(spans: Spans, status: Array | None) -> Array:
    """An unfailed unit is still running, unless a date or another row's word says otherwise."""
    if spans.running is not None:
        unfailed = np.where(spans.running, Status.RUNNING, Status.PLANNED)
    elif status is None:
        unfailed = np.array(Status.RUNNING)
    else:
        plain = Status.SUSPENDED if (status == Status.RUNNING).any() else Status.RUNNING
        unfailed = np.where(np.isin(status, (Status.PLANNED, Status.RUNNING)), status, plain)
    outcome = np.where(spans.upper < np.inf, Status.FAILED, unfailed)
    if status is not None:
        outcome[status == Status.RETIRED] = Status.SUSPENDED
    return outcome


def _in_file_order(spells: Spells) -> bool:
    """Whether the rows are single failures that have not been sorted by their age."""
    steps = np.diff(spells.lower)
    are_single = (spells.upper == spells.lower).all() and (spells.units == 1).all()
    return bool(are_single and (steps > 0).any() and (steps < 0).any())


def _in_order(reader: RecordsReader, spells: Spells, names: Register) -> tuple[Spells, bool]:
    """The spells by position and time, where that is known, and whether they are then histories."""
    dated, entered = "installed" in reader.roles, "entry" in reader.roles
    if _are_gaps(reader) and not (entered or reader.options.repaired) and _in_file_order(spells):
        return spells.take(np.argsort(spells.position, kind="stable")), True
    if not (dated or entered or reader.options.repaired) or not len(spells.row):
        return spells, False
    if "asset" not in reader.roles and not reader.options.repaired:
        return spells, False
    keys = (spells.end, spells.start) if dated else (spells.row,)
    ordered = spells.take(np.lexsort((*keys, spells.position)))
    again = ~firsts(ordered.position)
    if dated:
        _check_not_jobs(reader, ordered, again)
        overlap = again & (np.floor(ordered.start) < np.floor(np.roll(ordered.end, 1)))
        if overlap.any():
            _name_overlaps(reader, ordered, overlap, names)
            return spells, False
    elif not reader.options.repaired:
        if (again & (ordered.entry == np.roll(ordered.upper, 1))).any():
            reader.warnings.append(
                "rows enter at the age at which their asset last failed, so this is the failure "
                f"rate of a machine that is mended, not replaced; give {option('repaired', True)}"
            )
        return spells, False
    histories = again.any() and (spells.units == 1).all()
    if entered and "asset" not in reader.roles:
        histories = False
    return (ordered, True) if histories else (spells, False)


def _check_not_jobs(reader: RecordsReader, spells: Spells, again: Mask) -> None:
    """A work order also has a start and an end, but they fill little of its asset's time."""
    start = reader.header("installed")
    if again.sum() < 3 or reader.options.ages or "installed" in reader.chosen:
        return
    if not is_headed(start, "job_start"):
        return
    gaps = np.diff(spells.start, prepend=0)[again]
    if np.median(np.roll(spells.end - spells.start, 1)[again]) < 0.1 * np.median(gaps):
        raise reader.error(
            f"{quoted(start)} and {quoted(reader.header('removed'))} look like the start and end "
            f"of jobs, as the assets go long between them; give {column('date', start)} if so, or "
            f"{option('ages', 'separate')} if each row is a part's life"
        )


def _name_overlaps(reader: RecordsReader, spells: Spells, overlap: Mask, names: Register) -> None:
    found = np.flatnonzero(overlap)
    shown = [
        f"rows {spells.row[y - 1]} and {spells.row[y]} "
        f"({quoted(names.position(spells.position[y]).name)})"
        for y in found[:5]
    ]
    shown += [f"{len(found) - 5:,} more"] if len(found) > 5 else []
    reader.warnings.append(
        f"{count(len(found), 'spell')} overlapping the one before in its position: "
        f"{listing(shown)}. Correct the dates, or remove a repeated row; if an asset holds "
        f"several such parts, give {column('position')} or {column('asset', 'none')}"
    )


def _as_repaired(reader: RecordsReader, spells: Spells, in_order: bool) -> Spells:
    """Let the age run on through failures, from each position's first row or planned renewal."""
    if not in_order or (spells.lower < spells.upper)[spells.outcome == Status.FAILED].any():
        raise reader.error(
            f"{option('repaired', True)} needs each asset's failures at known ages, one after "
            f"another, a row each; give {column('asset')}, or leave it out"
        )
    new = firsts(spells.position) | (np.roll(spells.outcome, 1) != Status.FAILED)
    birth = np.maximum.accumulate(np.where(new, np.arange(len(new)), 0))
    total = np.cumsum(spells.lower)
    age = total - np.append(0, total)[birth]
    return spells._replace(
        entry=np.where(new, 0, np.roll(age, 1)),
        lower=age,
        upper=np.where(spells.outcome == Status.FAILED, age, np.inf),
        start=spells.start[birth],
    )


def _since(reader: RecordsReader, spells: Spells, since: float, unit: str) -> Spells:
    """A life that began before the records are complete enters at that date."""
    entry = np.maximum(spells.entry, (since - spells.start) * reader.per_day(unit))
    seen = (spells.end > since) | (spells.start >= since)
    reader.left_out["before_first"] += int((~seen).sum())
    return spells._replace(entry=entry, lower=np.maximum(spells.lower, entry)).take(seen)

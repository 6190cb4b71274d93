"""From a log, or from cumulative ages, to a history; and what must be said about it."""

import datetime
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from maintplan.days import calendar_date, day_number
from maintplan.inputs.records.assets import AssetNames
from maintplan.inputs.records.events import clock_unit, read_events
from maintplan.inputs.records.lookalikes import check_free_text
from maintplan.inputs.records.table import RecordsReader
from maintplan.inputs.tables import column
from maintplan.inputs.tables.reader import SHOWN, stop_if_faulty
from maintplan.plant.events import Events, Register, Status
from maintplan.plant.history import NO_JOBS, NO_SPELLS, Cover, History, open_with_fittings
from maintplan.plant.lives import LifeBuilder
from maintplan.plant.observation import ObservationWindow, Step, observe
from maintplan.spelling import option
from maintplan.words import count, listing, number, quoted

_MANY_ALONE = 20  # positions with one row each, which thin records seldom give


def read_log(readers: Sequence[RecordsReader], wanted: str | None) -> tuple[History, str]:
    """The history of all parts, and its unit.

    A second file lists the failures, and the first one's other rows are then planned.
    """
    reader, names = readers[0], Register()
    options, units = reader.options, clock_unit(reader, wanted)
    events = _events(readers, names, units)
    metered = reader.is_log and "meter" in reader.roles
    calendar = reader.is_log and not metered
    if calendar and options.as_of is None and not _all_closed(events):
        _ask_for_the_end(reader, events)
    end = day_number(options.as_of) if isinstance(options.as_of, datetime.date) else None
    since = day_number(options.since) if options.since else None
    window = observe(
        events, len(names.assets), metered, end if reader.is_log else None, since, reader.usage
    )
    _name_wrong_readings(readers, events, window.wrong_steps, names)
    if calendar and end:
        _warn_of_silence(reader, window, events, names)
        window.silent[:] = False
    stop_if_faulty(*readers)
    replaces = events.used & ((events.part > 0) | ("part" not in reader.roles))
    if not replaces.any() and calendar and end and options.estimate == "bayes":
        per_day = reader.per_day(units[0])
        none = History(NO_SPELLS, NO_JOBS, names, True, bool(options.repaired), end, per_day)
        return replace(none, cover=_cover(reader, window, names, end, per_day)), units[0]
    if not replaces.any():
        raise reader.error("no row is left that replaces a part; check the statuses and dates")
    lives = LifeBuilder(events, names, window, bool(options.repaired), from_new=not reader.is_log)
    per_day = reader.per_day(units[0]) if calendar else 0.0
    spells, jobs, openings = lives.build(per_day or 1.0)
    if open_with_fittings(spells, openings):
        openings = openings.take(openings.outcome != Status.PLANNED)
        if options.estimate == "bayes":
            reader.notes.append("no position's first job is a failure, so each opens its watch")
    reader.left_out += lives.unused
    _say_what_is_missing(readers, lives)
    end = end or float(np.fmax.reduce(window.day))
    paces = None if calendar else window.pace[lives.asset]
    history = History(spells, jobs, names, True, bool(options.repaired), end, per_day, paces)
    cover = _cover(reader, window, names, end, per_day or window.mean_pace)
    return replace(history, openings=openings, cover=cover), units[0]


def _cover(
    reader: RecordsReader, window: ObservationWindow, names: Register, end: float, pace: float
) -> Cover | None:
    if not (reader.is_log and end > window.first_day and pace > 0):
        return None
    of_one_part = not reader.roles.keys() & {"part", "position"}
    return Cover(
        first=window.first_day,
        last=end,
        pace=pace,
        all_positions="asset" in reader.roles,
        to_the_end=isinstance(reader.options.as_of, datetime.date),
        is_a_log=True,
        from_a_job=not reader.options.since,
        assets=len(names.assets) - 1 if of_one_part else 0,
    )


def _events(readers: Sequence[RecordsReader], names: Register, units: tuple[str, str]) -> Events:
    assets = AssetNames(names)
    events = read_events(readers[0], assets, units, Status.PLANNED if readers[1:] else None)
    check_free_text(readers[0])
    for second in readers[1:]:
        if assets.at_several_sites and "site" not in second.roles:
            header = quoted(readers[0].header("site"))
            second.ask(f"the log has one tag at several sites, so the failures need {header} too")
        known = len(names.assets)
        failures = read_events(second, assets, units, Status.FAILED)
        if strangers := names.assets.spelt[known:]:
            second.warnings.append(
                f"the log has no row of {count(len(strangers), 'asset')} among the failures, such "
                f"as {quoted(strangers[0])}; check that both files name the assets alike"
            )
        events = Events._make(map(np.concatenate, zip(events, failures, strict=True)))
    return events


def _all_closed(events: Events) -> bool:
    closed = events.closed_assets
    return bool(len(closed) and np.isin(events.asset[events.used], closed).all())


def _ask_for_the_end(reader: RecordsReader, events: Events) -> None:
    """Without the end of the watch, the parts in service have no age."""
    if not len(days := events.day[np.isfinite(events.day) & events.used]):
        return
    past = days[days <= datetime.date.today().toordinal() + 1]
    last = calendar_date((past if len(past) else days).max())
    hint = "" if reader.dates_in_doubt else f" (the last job is of {last})"
    message = (
        f"the parts in service need the date of the export; give {option('as_of', 'YYYY-MM-DD')}"
        f"{hint}, or {option('as_of', 'last')} if each asset was watched only up to its own last "
        "row"
    )
    reader.ask(message, "date")


def _name_wrong_readings(
    readers: Sequence[RecordsReader], events: Events, steps: list[Step], names: Register
) -> None:
    for n, (before, after, usual) in enumerate(
        [] if readers[0].dates_in_doubt else steps[:SHOWN], 1
    ):
        in_second = after >= readers[0].size
        reader, index = readers[int(in_second)], int(after - in_second * readers[0].size)
        asset = quoted(names.assets.spelt[events.asset[after]] or "the asset")
        change = (
            f"from {number(events.clock[before])} in row {events.row[before]} to "
            f"{number(events.clock[after])}"
        )
        message = f"the meter of {asset} runs backwards, {change}"
        other = f"{column('meter', 'none')} for ages by the calendar"
        if np.isfinite(usual):
            days = count(round(events.day[after] - events.day[before]), "day")
            pace = f"elsewhere it gains at most {number(usual, 2)} a day"
            message = f"the meter of {asset} jumps {change} in {days}, though {pace}"
            other = f"{column('date', 'none')} to take the readings as they are"
        if n == SHOWN < len(steps):
            message += f" (and {count(len(steps) - SHOWN, 'more such reading')})"
        if reader.options.skip_invalid:
            fault = reader.table.fault(index, reader.roles["meter"], message)
            reader.warnings.append(f"{fault}; the lives that rest on it are left out")
        else:
            skip = f"{option('skip_invalid', True)} to leave out the lives that rest on it"
            reader.ask(f"{message}; correct it, or give {skip}, or {other}", "meter", index)


def _warn_of_silence(
    reader: RecordsReader, window: ObservationWindow, events: Events, names: Register
) -> None:
    """An asset with a row that closes its records is rightly silent."""
    closed = events.closed_assets
    spelt = names.assets.spelt
    remedies = {
        f"If the records ended there, give {option('as_of', 'last')}": window.silent,
        "That is over twice any gap between jobs. Correct a mistyped tag; for an asset that has "
        "gone, add a row with the status 'retired'": window.stray,
    }
    for remedy, quiet in remedies.items():
        gone = np.setdiff1d(np.flatnonzero(quiet), closed)
        shown = [
            f"{quoted(spelt[a] or 'the asset')} on {calendar_date(window.last_seen[a])}"
            for a in gone[:3]
        ]
        if shown:
            reader.warnings.append(
                f"the rows of {count(len(gone), 'asset')} stop long before the end "
                f"({listing(shown)}), yet the last parts are taken to have run on. {remedy}"
            )


def _say_what_is_missing(readers: Sequence[RecordsReader], lives: LifeBuilder) -> None:
    reader, warn = readers[0], readers[0].warnings.append
    is_thin = reader.options.estimate == "bayes" and len(lives.asset) < _MANY_ALONE
    if reader.is_log and lives.all_alone and not is_thin:
        warn(
            "no position has a second row, so no life has a known start and end. If another "
            f"column names the asset, give {column('asset')}; if one holds ages, {column('time')}"
        )
    if lives.never_new:
        warn(
            "no row says when a machine was new, so its age counts from its first failure, and any "
            "rise in the failure rate is understated. Add a row for each installation or overhaul, "
            "with the status 'installed'"
        )
    if lives.age_unknown:
        reader.notes.append(
            "failures before a position's first planned job are left out, as its age is unknown"
        )
    if unnamed := sum(each.left_out["no_part"] for each in readers):
        warn(
            f"{count(unnamed, 'row')} left out for naming no part. If a part was replaced there, "
            f"fill it in; or pick its rows with {option('where')} and {column('part', 'none')}"
        )
    if any(each.invalid.any() for each in readers):
        warn(
            "where a row that was left out replaced a part, two lives count as one, and the fitted "
            "life is too long"
        )

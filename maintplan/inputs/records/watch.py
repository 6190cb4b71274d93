"""For how long each asset of a history was watched, and whether its meter can be trusted."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from maintplan.fitting.observations import Flags, Numbers
from maintplan.inputs.records.dates import calendar_date, day_number
from maintplan.inputs.records.events import Events
from maintplan.inputs.records.headers import column
from maintplan.inputs.records.spells import Codes, Register, firsts
from maintplan.inputs.records.worksheet import Worksheet
from maintplan.spelling import option
from maintplan.words import count, listing, number, quoted

_LONGER_THAN_ANY_DAY = 4e6
_PACE_DAYS = (28, 365)  # the least that shows a meter's pace, and what is looked back over


class Watch(NamedTuple):
    """By asset: the `clock` and the `day` at the end of the watch, and the clock at `since`.

    `silent` marks the assets whose rows stopped so early that they have probably gone. `run`
    numbers, for each row, the stretch in which its meter only rose, and `last_run` an asset's last.
    `pace` is what the meter has lately gained in a day; NaN where the readings do not show that.
    """

    clock: Numbers
    day: Numbers
    since: Numbers
    silent: Flags
    run: Codes
    last_run: Codes
    pace: Numbers


def watch_of(sheets: Sequence[Worksheet], events: Events, names: Register) -> Watch:
    """Every row shows that its asset was watched, whether or not it is used."""
    sheet, assets = sheets[0], len(names.assets.spelt)
    options, metered = sheet.options, "meter" in sheet.roles and sheet.is_log
    named = (events.asset > 0) | ("asset" not in sheet.roles)
    rows = np.flatnonzero(np.isfinite(events.clock) & named)
    days = np.floor(np.nan_to_num(events.day[rows]))
    rows = rows[np.lexsort((events.clock[rows], days, events.asset[rows]))]
    asset, day, clock = events.asset[rows], events.day[rows], events.clock[rows]
    first = firsts(asset)
    back = ~first & (np.diff(clock, prepend=0) < 0)
    run = np.full(len(events.asset), -1)
    run[rows] = np.cumsum(back | first)
    if back.any():
        _name_backward_readings(sheets, events, rows, back, names)
        run[rows[back | np.roll(back, -1)]] = -1  # either reading may be the wrong one
    last = np.roll(first, -1)
    end, end_day, since = (np.full(assets, np.nan) for _ in range(3))
    last_run = np.full(assets, -1)
    end[asset[last]], end_day[asset[last]] = clock[last], day[last]
    last_run[asset[last]] = run[rows[last]]
    as_of = day_number(options.as_of) if isinstance(options.as_of, datetime.date) else None
    silent = np.zeros(assets, bool)
    if len(rows) and np.isfinite(day).all():
        silent[asset[last]] = _fell_silent(day, first, last, as_of or day.max())
    if as_of and not metered and sheet.is_log:
        _warn_of_silence(sheet, silent, end_day, names)
        end = end_day = np.fmax(end_day, as_of)
        silent[:] = False
    if options.since and len(rows):
        since[:] = day_number(options.since)
        if metered:  # the reading on that day, between the two around it
            at = np.arange(assets) * _LONGER_THAN_ANY_DAY + since
            known = np.maximum.accumulate(asset * _LONGER_THAN_ANY_DAY + day)
            since = np.where(since < end_day, np.interp(at, known, clock), np.inf)
    pace = np.full(assets, np.nan)
    if metered:
        trusted = (run[rows] == last_run[asset]) & (run[rows] >= 0) & np.isfinite(day)
        _find_paces(pace, asset[trusted], day[trusted], clock[trusted])
    return Watch(end, end_day, since, silent, run, last_run, pace)


def _find_paces(pace: Numbers, asset: Codes, day: Numbers, clock: Numbers) -> None:
    """From each asset's last reading, back to the latest that is a year older, or to its first."""
    if not len(first := np.flatnonzero(firsts(asset))):
        return
    last, order = np.append(first[1:], len(asset)) - 1, asset * _LONGER_THAN_ANY_DAY + np.floor(day)
    start = np.maximum(order.searchsorted(order[last] - _PACE_DAYS[1], "right") - 1, first)
    days, gained = day[last] - day[start], clock[last] - clock[start]
    shown = (days >= _PACE_DAYS[0]) & (gained > 0)
    pace[asset[last[shown]]] = gained[shown] / days[shown]


def _fell_silent(day: Numbers, first: Flags, last: Flags, end: float) -> Flags:
    """Whether each asset's last silence is too long for chance, at 1% over all the assets.

    If rows come at a steady rate, n gaps fill a share s of the time or less with the chance sⁿ.
    """
    gaps = np.diff(np.flatnonzero(np.append(first, True))) - 1
    share = (day[last] - day[first] + 1) / (np.maximum(end, day[last]) - day[first] + 1)
    return np.asarray((share**gaps < 0.01 / len(gaps)) & (end - day[last] > 180) & (gaps > 3))


def _warn_of_silence(sheet: Worksheet, silent: Flags, last_day: Numbers, names: Register) -> None:
    if not len(gone := np.flatnonzero(silent)):
        return
    shown = [
        f"{quoted(names.assets.spelt[a] or 'the asset')} on {calendar_date(last_day[a])}"
        for a in gone[:3]
    ]
    sheet.warnings.append(
        f"the rows of {count(len(gone), 'asset')} stop long before the end ({listing(shown)}), yet "
        f"the last parts are taken to have run on. If the records ended there, give "
        f"{option('as_of', 'last')}"
    )


def _name_backward_readings(
    sheets: Sequence[Worksheet], events: Events, rows: Codes, back: Flags, names: Register
) -> None:
    found = np.flatnonzero(back)
    for at in found[:10]:
        row, before = rows[at], rows[at - 1]
        sheet, earlier = sheets[events.file[row]], sheets[events.file[before]]
        message = (
            f"the meter of {quoted(names.assets.spelt[events.asset[row]] or 'the asset')} runs "
            f"backwards, from {number(events.clock[before])} in row "
            f"{earlier.table.rows[events.place[before]]} to {number(events.clock[row])}"
        )
        if at == found[:10][-1] and len(found) > 10:
            message += f" (and {count(len(found) - 10, 'more such reading')})"
        if sheet.options.skip_invalid:
            fault = sheet.table.fault(events.place[row], sheet.roles["meter"], message)
            sheet.warnings.append(f"{fault}; the lives that rest on either reading are left out")
        else:
            remedy = (
                f"correct it, or give {option('skip_invalid', True)} to leave out the lives that "
                f"rest on it, or {column('meter', 'none')} for ages by the calendar"
            )
            sheet.ask(int(events.place[row]), "meter", f"{message}; {remedy}")

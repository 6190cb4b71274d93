"""For how long each asset was watched, and which of its meter's readings can be trusted."""

from typing import NamedTuple

import numpy as np

from maintplan.life.arrays import Array, Mask, Rows
from maintplan.plant.events import Events, Status, firsts, largest, lasts

_LONGER_THAN_ANY_DAY = 4e6
_LEAST_DAYS, _RECENT_DAYS = 28, 365  # that show a meter's pace, and that it is taken over
_TOO_FAST, _FAR_TOO_FAST = 3, 10  # times an asset's fastest other stretch
_ENOUGH_STRETCHES = 3
_FEW_GAPS, _MANY_GAPS = 3, 30  # between rows: too few to show a pace, and enough to show its range
_HOURS_A_DAY = 24  # a standby machine may reach this at any time


class Step(NamedTuple):
    """Two readings of one meter that cannot both be right, as indices of their events.

    `usual` is the most that the meter gains in a day elsewhere; NaN if this step runs backwards.
    """

    before: int
    after: int
    usual: float


class ObservationWindow(NamedTuple):
    """Arrays by asset, but for `run` and the last two numbers.

    Attributes:
        clock, day: At the end of the watch.
        since: The clock at its start, where that was given; else NaN.
        opened: The clock on `first_day`; NaN where the readings cannot tell it.
        last_seen: The day of the asset's last event.
        silent: Those whose events stopped so early that they have probably gone.
        stray: Those with a few events and then a silence unlike any other, as a mistyped tag has.
        run: By event, a number for the stretch in which its meter can be trusted; −1 if not.
        last_run: The run of the asset's last event.
        pace: What its meter has lately gained in a day; NaN where the readings do not show that.
        first_day: The start of the watch: as it was given, or else the day of the first job.
        mean_pace: What a clock gains in a day, over all assets.
    """

    clock: Array
    day: Array
    since: Array
    opened: Array
    last_seen: Array
    silent: Mask
    stray: Mask
    run: Rows
    last_run: Rows
    pace: Array
    wrong_steps: list[Step]
    first_day: float
    mean_pace: float


def observe(
    events: Events,
    assets: int,
    metered: bool,
    end: float | None,
    since: float | None,
    usage: float | None = None,
) -> ObservationWindow:
    """`end` and `since` are the days that the events are complete to and from, where given.
    `usage` is what a meter gains in a day, for where no readings show it."""
    rows = np.flatnonzero(np.isfinite(events.clock))
    days = np.floor(np.nan_to_num(events.day[rows]))
    rows = rows[np.lexsort((events.clock[rows], days, events.asset[rows]))]
    asset, day, clock = events.asset[rows], events.day[rows], events.clock[rows]
    first, last, dated = firsts(asset), lasts(asset), bool(len(rows) and np.isfinite(day).all())

    usual = _outpaced(asset, day, clock) if metered and dated else np.full(len(rows), np.nan)
    wrong = (~first & (np.diff(clock, prepend=0) < 0)) | np.isfinite(usual)
    run = np.full(len(events.asset), -1)
    run[rows] = np.cumsum(wrong | first)
    run[rows[wrong | np.roll(wrong, -1)]] = -1  # either reading may be the wrong one
    for at in np.flatnonzero(np.isfinite(usual) & last & ~np.roll(first, 1)):
        run[rows[at - 1]] = run[rows[at - 2]]  # it keeps the pace, so the last one is wrong

    def at_last(values: Array, otherwise: float = np.nan) -> Array:
        found = np.full(assets, otherwise)
        found[asset[last]] = values
        return found

    last_clock, last_day = at_last(clock[last]), at_last(day[last])
    last_run = at_last(run[rows[last]].astype(float), -1).astype(np.intp)
    silent, stray = np.zeros(assets, bool), np.zeros(assets, bool)
    if dated:
        silent[asset[last]] = _fell_silent(day, first, last, end or day.max())
        stray[asset[last]] = _strays(day, first, last, end or day.max())
    start = np.full(assets, since or np.nan)
    if since and metered and len(rows):
        start = np.where(since < last_day, _readings_on(since, assets, asset, day, clock), np.inf)
    trusted = metered & (run[rows] == last_run[asset]) & (run[rows] >= 0) & np.isfinite(day)
    by_calendar = end is not None and not metered
    end_day = np.fmax(last_day, end) if end is not None and by_calendar else last_day
    jobs = day[events.status[rows] != Status.STARTED]
    first_day = since or float(np.fmin.reduce(jobs, initial=np.nan))
    opened, mean_pace = np.full(assets, first_day), 1.0
    if metered:
        sound = ~np.isin(asset, asset[wrong])
        opened, mean_pace = _meters_on(
            first_day, assets, asset[sound], day[sound], clock[sound], usage
        )
    return ObservationWindow(
        clock=end_day if by_calendar else last_clock,
        day=end_day,
        since=start,
        opened=opened,
        last_seen=last_day,
        silent=silent,
        stray=stray,
        run=run,
        last_run=last_run,
        pace=_paces(assets, asset[trusted], day[trusted], clock[trusted]),
        wrong_steps=[Step(rows[at - 1], rows[at], usual[at]) for at in np.flatnonzero(wrong)],
        first_day=first_day,
        mean_pace=mean_pace,
    )


def _outpaced(asset: Rows, day: Array, clock: Array) -> Array:
    """At each reading that has gained far too much, the asset's fastest other pace; else NaN.

    A reading that is too high is followed by one that runs backwards, unless it is the last; the
    first may be too low. So those two are held to a stricter limit. An asset with few readings is
    judged by all the others. What most assets do is a season, and no slip.
    """
    first = firsts(asset)
    pace = np.diff(clock, prepend=0) / np.maximum(np.diff(day, prepend=0), _LEAST_DAYS)
    pace[first] = 0
    assets = int(asset.max()) + 1
    is_fastest = (pace == largest(asset, pace, assets)[asset]) & (pace > 0)
    others = np.bincount(asset, ~first & ~is_fastest, assets)[asset]
    own = largest(asset, np.where(is_fastest, 0, pace), assets)[asset]
    ordered = np.sort(pace[~first])
    anywhere = ordered[-2] if len(ordered) > _ENOUGH_STRETCHES else np.inf
    usual = np.where(others >= _ENOUGH_STRETCHES, own, anywhere)
    at_an_end = (
        (lasts(asset) | np.roll(first, 1)) & (pace > _HOURS_A_DAY) & (others >= _ENOUGH_STRETCHES)
    )
    limit = np.where(at_an_end, _TOO_FAST, _FAR_TOO_FAST)
    runs_back = np.roll(pace < 0, -1) | np.roll(pace < 0, 1)  # which is named as that
    wrong = is_fastest & (pace > limit * usual) & (usual > 0) & ~runs_back
    is_a_season = wrong.sum() > max(1, first.sum() / 2)
    return np.where(wrong & ~is_a_season, usual, np.nan)


def _readings_on(when: float, assets: int, asset: Rows, day: Array, clock: Array) -> Array:
    """Each asset's reading on a day, between the two around it; or its first, if that is later."""
    days, first = np.full(assets, when), firsts(asset)
    days[asset[first]] = np.fmax(day[first], when)
    known = np.maximum.accumulate(asset * _LONGER_THAN_ANY_DAY + day)
    return np.asarray(np.interp(np.arange(assets) * _LONGER_THAN_ANY_DAY + days, known, clock))


def _meters_on(
    when: float, assets: int, asset: Rows, day: Array, clock: Array, usage: float | None
) -> tuple[Array, float]:
    """Each asset's reading on a day, and the mean pace of all. A day before an asset's first
    reading is reached at its own mean pace, or at that of all."""
    first, last = firsts(asset), lasts(asset)
    days, gained = day[last] - day[first], clock[last] - clock[first]
    found, shown = np.full(assets, np.nan), days >= _LEAST_DAYS
    mean_pace = float(gained[shown].sum() / days[shown].sum()) if shown.any() else usage
    if not (mean_pace and len(asset)):
        return found, np.nan
    pace = np.where(shown, gained / np.fmax(days, 1), mean_pace)
    before = np.maximum(clock[first] - pace * (day[first] - when), 0)
    between = _readings_on(when, assets, asset, day, clock)[asset[first]]
    found[asset[first]] = np.where(when <= day[first], before, between)
    found[asset[last][when > day[last]]] = np.nan
    return found, mean_pace


def _paces(assets: int, asset: Rows, day: Array, clock: Array) -> Array:
    """From each asset's last reading, back to the latest that is a year older, or to its first."""
    pace = np.full(assets, np.nan)
    first, last = np.flatnonzero(firsts(asset)), np.flatnonzero(lasts(asset))
    order = asset * _LONGER_THAN_ANY_DAY + np.floor(day)
    start = np.maximum(order.searchsorted(order[last] - _RECENT_DAYS, "right") - 1, first)
    days, gained = day[last] - day[start], clock[last] - clock[start]
    shown = (days >= _LEAST_DAYS) & (gained > 0)
    pace[asset[last[shown]]] = gained[shown] / days[shown]
    return pace


def _fell_silent(day: Array, first: Mask, last: Mask, end: float) -> Mask:
    """Whether each asset's last silence is too long for chance, at 1% over all the assets.

    If rows come at a steady rate, n gaps fill a share s of the time or less with the chance sⁿ.
    """
    gaps = np.diff(np.flatnonzero(np.append(first, True))) - 1
    share = (day[last] - day[first] + 1) / (np.maximum(end, day[last]) - day[first] + 1)
    return np.asarray(
        (share**gaps < 0.01 / len(gaps)) & (end - day[last] > 180) & (gaps > _FEW_GAPS)
    )


def _strays(day: Array, first: Mask, last: Mask, end: float) -> Mask:
    """Whether each asset has few rows, and then a silence of over twice any asset's longest gap."""
    gaps = np.diff(day)[~first[1:]]
    gaps = gaps[gaps >= 1]
    few = np.flatnonzero(last) - np.flatnonzero(first) <= _FEW_GAPS
    longest = gaps.max() if len(gaps) >= _MANY_GAPS else np.inf
    return np.asarray(few & (end - day[last] > 2 * longest))

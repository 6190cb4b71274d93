"""Signs that a column of ages does not hold separate lives."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from maintplan.inputs.records import ages
from maintplan.inputs.records.roles import DATE
from maintplan.inputs.records.statuses import means_end, read_statuses
from maintplan.inputs.records.table import RecordsReader
from maintplan.inputs.roles import has_word
from maintplan.inputs.tables import column
from maintplan.inputs.tables.arrays import mapped, numbers_in
from maintplan.inputs.tables.dates import read_days
from maintplan.inputs.tables.units import age_unit_of, is_headed
from maintplan.inputs.tables.vocabulary import words_of
from maintplan.inputs.values import parse_duration, plain
from maintplan.life.arrays import Array, Mask, Rows
from maintplan.plant.events import Status, firsts, grouped, largest
from maintplan.plant.names import Names
from maintplan.spelling import option
from maintplan.words import HOURS, quoted

_OWN_LIFE = {"life", "lifetime", "ttf", "tbf", "between", "since"}
_LONGEST_SEARCH = 200_000  # rows, for a column of assets under an unknown header

# How seldom separate lives may show a sign by chance, for it to count.
_SIGN = 0.4  # in a column that is known to hold the assets: two rows an asset give a half
_SURE_SIGN = 0.02  # in any other column, since all are tried
_RISING_BY_CHANCE = 1 / 20
_SLIPS = 0.1  # the share of assets that may go against a sign, as slips of the pen

# Beside dates, a column of hours is a meter if it nearly always rises; each part's own life if it
# follows the gaps between the dates; and the mechanic's time if it is a sliver of those gaps.
_NEARLY_ALWAYS, _FOLLOWS, _SLIVER = 0.95, 0.6, 0.02


class _Signs(NamedTuple):
    """What the rows of the assets that repeat show.

    `closed`: each one's only closing row has its largest age, which separate lives would give with
    the probability `chance`. `against`: closing rows say otherwise. `rising`: ages rise in order.
    """

    repeats: bool = False
    closed: bool = False
    chance: float = 1.0
    against: bool = False
    rising: bool = False


def are_times_between(header: str) -> bool:
    return has_word(header, "between_words") or {"since", "failure"} <= set(words_of(header))


def ages_run_on(reader: RecordsReader) -> bool:
    """Whether `time` is cumulative. Where it seems so and no option says so, this asks."""
    options = reader.options
    if options.ages == "separate" or (not options.ages and "entry" in reader.roles):
        return False
    if not options.ages and are_times_between(reader.header("time")):
        return False
    if not options.ages:
        _check_not_a_log(reader)
    is_alone = not (
        reader.unused or reader.roles.keys() & {"asset"} or options.ages or options.repaired
    )
    if is_alone and not any(map(means_end, set(reader.texts("event")))):
        return False
    time, (closing, are_groups) = _times(reader), _closing_rows(reader)
    if are_groups and not options.ages and not options.repaired:
        return False
    x, signs = _asset_column(reader, time, closing)
    if options.ages or (options.repaired and (signs.closed or signs.rising) and not signs.against):
        _settle_the_asset(reader, x)
        reader.notes.append("ages are cumulative, from new")
        return True
    _ask_whether_ages_run_on(reader, x, signs)
    return False


def _ask_whether_ages_run_on(reader: RecordsReader, x: int | None, signs: _Signs) -> None:
    """On weaker signs, it only warns. `x` is the column of assets."""
    options, header = reader.options, "" if x is None else reader.headers[x]
    named = "" if x is None or "asset" in reader.roles else f" {column('asset', header)}"
    cumulative, separate = option("ages", "cumulative") + named, option("ages", "separate")
    if ends := dict.fromkeys(filter(means_end, dict.fromkeys(reader.texts("event"))), "suspended"):
        separate += f" {option('status', ends)}"
    whose = f"each {quoted(header)}" if header else "one machine"
    if options.repaired:
        raise reader.error(
            f"give {cumulative} if {quoted(reader.header('time'))} runs on through the repairs of "
            f"{whose}, or {separate} if it is the time since the row before"
        )
    ways = (
        f"give {cumulative} if each failure brought a new part, and {option('repaired', True)} too "
        f"if it was only mended; or {separate} if each row is a life of its own"
    )
    if signs.closed:
        raise reader.error(
            f"{quoted(reader.header('time'))} seems to run on through the events of {whose}, since "
            f"the one closing row holds the largest age; {ways}"
        )
    own_life = _OWN_LIFE & set(words_of(reader.header("time")))
    if header and signs.repeats and not signs.against and (signs.rising or not own_life):
        rise = " and its ages only rise" if signs.rising else ""
        reader.warnings.append(
            f"each row was taken for a life of its own, though {quoted(header)} repeats{rise}. If "
            f"the ages run on from row to row, {ways}"
        )


def _times(reader: RecordsReader) -> Array:
    return numbers_in(reader.cells("time"), lambda cell: parse_duration(cell, "hour"))


def _closing_rows(reader: RecordsReader) -> tuple[Mask, bool]:
    """The rows that may end an asset's watch, and whether any stands for several unfailed units."""
    counts = ages.read_counts(reader.trial(), "failures" if "failures" in reader.roles else "count")
    unfailed = np.zeros(len(counts), bool)
    if "event" in reader.roles:
        status = np.asarray(read_statuses(reader.trial(), history=True))
        unfailed = np.isin(status, (Status.SUSPENDED, Status.RUNNING, Status.ENDED, Status.RETIRED))
    beside = reader.roles.keys() & {"suspensions", "inspected"}
    return unfailed | (counts == 0), bool(beside or (unfailed & (counts > 1)).any())


def _asset_column(reader: RecordsReader, time: Array, closing: Mask) -> tuple[int | None, _Signs]:
    """The column of assets, which under an unknown header needs overwhelming signs."""
    rows = reader.kept & np.isfinite(time)
    within = reader.codes("part"), reader.codes("position"), reader.codes("site")

    def signs(asset: Rows) -> _Signs:
        return _signs(
            grouped(*(codes[rows] for codes in (*within, asset))), time[rows], closing[rows]
        )

    x = reader.roles.get("asset")
    known = signs(reader.codes("asset")) if x is not None else None
    if (
        "asset" not in reader.chosen
        and not (known and known.repeats)
        and len(time) < _LONGEST_SEARCH
    ):
        for other in reader.unused:
            found = signs(Names().codes(reader.table.texts(other)))
            sure = _SIGN if reader.options.ages else _SURE_SIGN
            if (found.closed and found.chance < sure) or (found.rising and not found.against):
                return other, found
    if known:
        return x, known
    ended = "event" in reader.roles and mapped(reader.texts("event"), means_end).any()
    one = signs(np.zeros(len(time), np.intp)) if ended or reader.options.repaired else None
    return None, one or _Signs()


def _signs(group: Rows, time: Array, closing: Mask) -> _Signs:
    sizes = np.bincount(group)
    closings = np.bincount(group, closing, len(sizes))
    last_closing = largest(group[closing], time[closing], len(sizes))
    fitting = (sizes > 1) & (closings == 1) & (last_closing == largest(group, time, len(sizes)))
    tested = int(((sizes > 1) & (closings > 0)).sum())
    misfits = tested - int(fitting.sum())
    log_chance = -np.log(sizes[fitting]).sum() + misfits * math.log(tested + 1)
    chance, against = math.exp(min(log_chance, 0)), misfits > _SLIPS * tested
    order = np.argsort(group, kind="stable")
    steps = np.diff(time[order])[~firsts(group[order])[1:]]
    merely_sorted = len(sizes) > 1 and (np.diff(time) >= 0).all()
    unlikely = special.gammaln(sizes + 1).sum() > -math.log(_RISING_BY_CHANCE)
    rising = bool((steps >= 0).all() and steps.any() and unlikely and not merely_sorted)
    return _Signs(bool(len(steps)), not against and chance < _SIGN, chance, against, rising)


def _settle_the_asset(reader: RecordsReader, x: int | None) -> None:
    if x is not None:
        reader.roles["asset"] = x
    elif "asset" not in reader.chosen:
        for other in reader.unused:
            if 1 < len(set(reader.table.texts(other))) < len(reader.table):
                raise reader.error(
                    f"cumulative ages need to know whose they are; give "
                    f"{column('asset', reader.headers[other])} or another header, or "
                    f"{column('asset', 'none')} if all rows are of one machine"
                )
        reader.notes.append("no column of assets, so all rows are of one machine")
    if "entry" in reader.roles:
        raise reader.error(
            f"with entry ages each row is a stretch of its own; leave out {option('ages')}, or "
            f"give {column('entry', 'none')}"
        )


def _since_the_row_before(
    reader: RecordsReader, time: Array, dates: int
) -> tuple[Array, Array, Array]:
    """For each row but a position's first, by date: the days passed, its time, and that one's
    rise."""
    [day] = read_days(reader.trial(date=dates), "date")
    position = grouped(*map(reader.codes, ("asset", "part", "position")))
    rows = np.flatnonzero(np.isfinite(day))
    rows = rows[np.lexsort((time[rows], day[rows], position[rows]))]
    again = ~firsts(position[rows])[1:]
    return np.diff(day[rows])[again], time[rows][1:][again], np.diff(time[rows])[again]


def _is_of_orders(header: str) -> bool:
    return is_headed(header, "order") or "ordertype" in plain(header)


def _check_not_a_log(reader: RecordsReader) -> None:
    """Beside assets that repeat and dates, "Hours" may be a meter's or the mechanic's."""
    headers = reader.headers
    dates = [x for x in reader.unused if DATE.suits(headers[x])]
    if not dates or "asset" not in reader.roles or reader.chosen.keys() & {"time", "date"}:
        return
    header, date = reader.header("time"), headers[dates[0]]
    time = _times(reader)
    gaps, times, steps = _since_the_row_before(reader, time, dates[0])
    if len(gaps) < 3:
        return
    as_log = f"give {column('date', date)} if each row is an event in a log"
    as_lives = f"{column('time', header)} if {quoted(header)} holds each part's own life"
    if len(steps) > 5 and np.mean(steps >= 0) > _NEARLY_ALWAYS and np.mean(steps > 0) > 0.5:
        raise reader.error(
            f"{quoted(header)} rises with {quoted(date)} on each asset; give "
            f"{column('meter', header)} if it is a meter, {option('ages', 'cumulative')} if it "
            f"counts from new, or {option('ages', 'separate')} if each row is a life of its own"
        )
    unread = np.isnan(time[reader.kept]).any() or np.isnan(times).all()
    if not unread and times.std() and gaps.std() and np.corrcoef(times, gaps)[0, 1] > _FOLLOWS:
        return
    hours = HOURS.get(age_unit_of(header) or "hour", math.inf)
    brief = not unread and np.nanmedian(times) * hours < _SLIVER * 24 * np.median(gaps)
    if unread or brief or any(map(_is_of_orders, headers)):
        raise reader.error(f"assets repeat with dates, so {as_log}; or {as_lives}")
    reader.warnings.append(
        f"each row was taken for a life, though assets repeat with dates: {as_log}, or confirm "
        f"with {as_lives}"
    )

"""From a file of stock movements to each part's issues."""

import datetime
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from maintplan.days import calendar_date
from maintplan.inputs.account import Reading
from maintplan.inputs.issues import checks
from maintplan.inputs.issues.layouts import Moves, by_column, by_row
from maintplan.inputs.issues.movements import directions, signed
from maintplan.inputs.issues.roles import HistoryReader, assign_roles
from maintplan.inputs.tables.strays import usual_span
from maintplan.inputs.tables.vocabulary import blanks
from maintplan.inputs.values import parse_date, parse_moment, parse_option, parse_whole
from maintplan.life.arrays import Array, Rows
from maintplan.plant.model import Item, Movements
from maintplan.plant.movements import RECENT_DAYS, net_of_returns
from maintplan.plant.names import Names, lookalikes
from maintplan.spelling import option
from maintplan.stock.issues import Issues
from maintplan.words import count, quoted, some_names


class Booked(NamedTuple):
    """By row of the table, the `part` among the `names` and the `listed` items; and for each of the
    `moves`, its `pieces`: above 0 for an issue, and below for a return."""

    names: Names
    part: Rows
    listed: checks.Listed
    moves: Moves
    pieces: Array


def read_movements(
    reader: HistoryReader, items: Sequence[Item[object]]
) -> tuple[Movements, Reading]:
    """The list's `items` say which names, sites and units are meant."""
    periods = assign_roles(reader)
    names, part, listed, moves, pieces = read_booked(reader, items, periods)
    checks.check_one_place(reader, moves.row[pieces != 0], part, listed)
    first, end = _window(reader, moves)
    reader.stop_if_faulty()
    issues = _net_issues(reader, moves, part[moves.row], pieces, len(names), first, end)
    after, timeline = moves.timeline.date(end), moves.timeline
    last = after and after - datetime.timedelta(1)
    found = Movements(names, issues, timeline.days, timeline.date(first), last)
    return found, reader.account(used=periods)


def read_booked(reader: HistoryReader, items: Sequence[Item[object]], periods: list[int]) -> Booked:
    """The issues and the returns, once the roles have their columns."""
    names = Names(item.name for item in items)
    written = reader.table.texts(reader.roles["part"])  # a listed part may be called NA
    size = len(names)
    part = names.codes(reader.texts("part") if blanks().isdisjoint(names.spelt) else written)
    by_name = {item.name: item for item in items}
    listed = [
        by_name.get(name) if 0 < code < size else None for code, name in enumerate(names.spelt)
    ]
    checks.check_kinds_of_row(reader)
    checks.keep_own_sites(reader, part, listed)
    direction = directions(reader)
    reader.set_aside(direction == 0, "ignored")
    _check_names(reader, names, part, size)
    if not reader.kept.any():
        kinds = sorted(set(reader.texts("movement")) - {""})
        which = f" (the types are {some_names(kinds, 8)})" if kinds else ""
        remedy = f"export the issues too, or say which are with {option('movement')}"
        raise reader.error(f"no movement is an issue{which}; {remedy}")
    moves = by_column(reader, periods) if periods else by_row(reader)
    if periods:
        checks.check_rows_of_one_part(reader, part)
    checks.check_units(reader, part, listed)
    checks.drop_repeats(reader, moves, part[moves.row])
    checks.drop_transfers(reader, moves, part[moves.row], direction[moves.row])
    moves = moves.take((reader.kept & ~reader.invalid)[moves.row])
    if not (len(moves.row) or periods):
        raise reader.error("no issue is left to plan from: every row is a transfer or has a fault")
    pieces = signed(reader, moves, direction[moves.row], part[moves.row])
    return Booked(names, part, listed, moves, pieces)


def _check_names(reader: HistoryReader, names: Names, part: Rows, listed: int) -> None:
    """The first `listed` names are the list's. A line that names "n/a" is of no stocked part."""
    if (part == 0).any():
        is_empty = np.array(reader.table.texts(reader.roles["part"]), object) == ""
        reader.set_aside((part == 0) & ~is_empty, "no_part")
        reader.refuse(is_empty, "part", "is empty; name the part")
    for group in lookalikes(names.spelt) if len(names) > listed else ():
        if names.code(group[0]) < listed <= names.code(group[-1]):
            reader.warnings.append(
                f"{reader.table.source}: the issues of {quoted(group[-1])} do not count for "
                f"{quoted(group[0])}; if it is the same part, spell it one way."
            )


def _net_issues(
    reader: HistoryReader, moves: Moves, part: Rows, pieces: Array, parts: int, first: int, end: int
) -> Issues:
    """The issues from the period `first` to the one before `end`, less the returns up to then."""
    timeline = moves.timeline
    when = timeline.index(moves.moment)
    pieces = np.where(when < end, pieces, 0)
    left, unmatched = net_of_returns(part, when.astype(float), pieces, RECENT_DAYS / timeline.days)
    rows = np.flatnonzero(left)
    rows = rows[np.lexsort((when[rows], part[rows]))]
    issues = Issues(part[rows], when[rows], left[rows], parts, end, timeline.totalled).between(
        first, end
    )
    if not len(issues.size):
        remedy = f"check {option('since')}, {option('as_of')} and {option('movement')}"
        raise reader.error(f"no issue is left to plan from; {remedy}")
    if unmatched:
        reader.notes.append(f"{count(unmatched, 'return')} with no earlier issue left out")
    if outside := int(((when < first) | (when >= end)).sum()):
        reader.notes.append(f"{count(outside, 'movement')} outside the dates left out")
    if not moves.covers:
        reader.left_out.update(
            after_as_of=int((when >= end).sum()), filtered=int((when < first).sum())
        )
    return issues


def _window(reader: HistoryReader, moves: Moves) -> tuple[int, int]:
    """The first period that counts, and the one after the last."""
    timeline, options = moves.timeline, reader.options
    since, as_of = _limits(reader, moves)
    chosen = since is not None and since > (moves.covers or (0,))[0]
    if moves.covers:
        low, high = moves.covers
        since, as_of = max(since or low, low), min(high if as_of is None else as_of, high)
    moments = moves.moment[(moves.moment >= (since or 0)) & (moves.moment <= (as_of or np.inf))]
    if not len(moments) and (options.since or options.as_of or not moves.covers):
        reader.stop_if_faulty()
        raise reader.error(
            f"no movement lies within {option('since')} and {option('as_of')}; check them"
        )
    if since is None or as_of is None:
        _ask_about_strays(reader, moves, moments, since is None, as_of is None)
        since, as_of = since or moments.min(), as_of or moments.max()
    # A period's total counts only if the period starts on or after the given day.
    first = timeline.index(since - 1) + 1 if chosen else timeline.index(since)
    return int(first), int(timeline.index(as_of)) + 1


def _limits(reader: HistoryReader, moves: Moves) -> tuple[float | None, float | None]:
    """The first and the last day or period that the options ask for."""
    options, parse = reader.options, _day if moves.timeline.dated else _period_number
    as_of = None if options.as_of == "last" else options.as_of
    if moves.timeline.dated and not moves.covers:
        parse_option(as_of, "as_of", parse_date)  # no last column would bound a far one
    return parse_option(options.since, "since", parse), parse_option(as_of, "as_of", parse)


def _day(value: Any) -> float:
    return parse_moment(value).toordinal()


def _period_number(value: Any) -> float:
    try:
        return float(parse_whole(value))
    except ValueError:
        raise ValueError("must be a period's number, since the periods have no dates") from None


def _ask_about_strays(
    reader: HistoryReader, moves: Moves, moments: Array, early: bool, late: bool
) -> None:
    """A few rows far from the rest would stretch the history, and so thin out every part's use."""
    days = 1.0 if moves.timeline.dated else moves.timeline.days
    first, last = (edge / days for edge in usual_span(moments * days, least_gap=0))
    strays = {
        "since": (early and moves.moment < first, round(first)),
        "as_of": (late and moves.moment > last, round(last)),
    }
    for setting, (far, edge) in {} if reader.dates_in_doubt else strays.items():
        if rows := moves.row[far & np.isin(moves.moment, moments)].tolist():
            others = f" (as in {reader.table.named(rows[1:])})" if rows[1:] else ""
            outermost = moments.min() if setting == "since" else moments.max()
            without, with_it = (
                option(setting, str(calendar_date(at) if moves.timeline.dated else round(at)))
                for at in (edge, outermost)
            )
            reader.ask(
                f"{quoted(reader.texts('date')[rows[0]])} lies far from the other dates{others}; "
                f"correct it, or give {without} to leave it out, or {with_it} if the history "
                "reaches so far",
                "date",
                rows[0],
            )

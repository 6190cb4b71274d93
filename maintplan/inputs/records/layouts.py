"""Whether the rows of a table of records are lives or events, and which column plays each role."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from maintplan.inputs import roles as shared
from maintplan.inputs.records.roles import (
    ASSET,
    BETWEEN,
    COST,
    COUNT,
    COUNTS,
    DATE,
    ENTRY,
    EVENT,
    INSTALLED,
    LOWER,
    METER,
    MODE,
    OF_A_LOG,
    ORDER_STATUS,
    PART,
    QUANTITY,
    REMOVED,
    SITE,
    START,
    STOP,
    SURE_PART,
    TIME,
    UPPER,
    WEIGHTS,
    WORK_TYPE,
    counts_in,
)
from maintplan.inputs.records.statuses import is_no_mode
from maintplan.inputs.records.table import RecordsReader
from maintplan.inputs.roles import holds_order_states
from maintplan.inputs.tables import Column, Role, column
from maintplan.inputs.tables.arrays import rough_numbers
from maintplan.inputs.tables.codes import code_key
from maintplan.inputs.tables.dates import join_date_columns
from maintplan.inputs.tables.vocabulary import word_key
from maintplan.spelling import option
from maintplan.words import listing, quoted, some_names

_TWO_MACHINES = "sites that each have their own machine under one tag"
_LAYOUTS = ((TIME,), (LOWER, UPPER), (INSTALLED, REMOVED))
_OF_LIVES = {role.name for layout in _LAYOUTS for role in layout}
_OF_COUNTS = {role.name for role in COUNTS}


def assign_roles(reader: RecordsReader) -> None:
    if not (reader.candidates(DATE) or any(reader.candidates(r) for r in (TIME, INSTALLED, UPPER))):
        join_date_columns(reader)
    if _is_log(reader):
        _assign_log(reader)
    else:
        _assign_lives(reader)
    numbers = ("time", "count", "entry", "lower", "upper", "meter", "quantity", *_OF_COUNTS)
    reader.read_numbers([x for role, x in reader.roles.items() if role in numbers])


def _is_log(reader: RecordsReader) -> bool:
    options, roles, aged = reader.options, reader.roles, reader.candidates(TIME)
    if roles.keys() & _OF_LIVES or (options.ages and (aged or "date" not in roles)):
        return False
    if roles.keys() & {"date", "meter"} or options.failures:
        return True
    dates = reader.candidates(DATE)
    if aged:  # only a log has a use for these dates
        return bool(dates and (options.as_of or options.since)) and _recurs(reader)
    if any(all(map(reader.candidates, layout)) for layout in _LAYOUTS):
        return False
    installed = [reader.headers[x] for x in reader.candidates(INSTALLED)]
    if dates and installed and word_key(installed[0]) != "startdate":
        date = reader.headers[dates[0]]
        raise reader.error(
            f"if {quoted(date)} is when each part came out, give {column('removed', date)}; if "
            f"each row is an event, {column('date', date)}"
        )
    return bool(dates) or (bool(_dates(reader) or reader.candidates(METER)) and _recurs(reader))


def _assign_log(reader: RecordsReader) -> None:
    reader.take("date", _dates(reader))
    reader.assign(METER)
    if not reader.roles.keys() & {"date", "meter"}:
        raise reader.error(f"a log needs dates; give {column('date')} ({_headers(reader)})")
    _assign_places(reader)
    if "asset" not in reader.roles and "asset" not in reader.chosen:
        raise reader.error(
            f"the rows look like events, but no column names the asset; give {column('asset')}, "
            f"or {column('asset', 'none')} if all are of one machine. If each row is a life, give "
            f"{column('time')} ({_headers(reader)})"
        )
    _assign_sure(reader, SURE_PART)
    reader.assign(PART, *ORDER_STATUS)
    reader.take("event", _events(reader))
    reader.assign(*OF_A_LOG)
    if "meter" not in reader.roles:  # which would run backwards between two machines
        splits = partial(_splits_assets, reader.texts("asset"))
        reader.assign(Role("site", "perhaps_site store", fits=splits, doubt=_TWO_MACHINES))
    signs = [x for x in reader.candidates(QUANTITY) if _has_both_signs(reader.column(x))]
    reader.take("quantity", reader.candidates(QUANTITY) if "movement" in reader.roles else signs)


def _splits_assets(assets: Sequence[str], found: Column) -> bool:
    """Whether a column has a few values, and some asset has rows under several of them."""
    places = {
        (asset, place) for asset, place in zip(assets, found.texts, strict=True) if asset and place
    }
    return len(found.values) <= shared.MOST_SITES and len(dict(places)) < len(places)


def _has_both_signs(found: Column) -> bool:
    return len({"-" in text or "(" in text for text in found.values}) > 1


def _assign_lives(reader: RecordsReader) -> None:
    roles, options = reader.roles, reader.options
    _find_start_and_stop(reader)
    if options.ages and not reader.candidates(TIME) and "time" not in reader.chosen:
        reader.take("time", [roles.pop("meter")] if "meter" in roles else reader.candidates(METER))
    if not any(role.name in roles or reader.candidates(role) for lay in _LAYOUTS for role in lay):
        reader.assign(BETWEEN)
    layout = _layout(reader)
    counted = INSTALLED not in layout and _find_counts(reader)
    if TIME not in layout and roles.keys() & {"suspensions", "inspected"}:
        raise reader.error(
            "counts side by side need one column of ages; give each range of ages a row with its "
            "count, and leave upper empty for units that did not fail"
        )
    _assign_sure(reader, *layout, ENTRY, SURE_PART, EVENT, *([] if counted else [COUNT]))
    if "part" in roles and not any(reader.texts("part")):
        del roles["part"]
    fewest = 1 if getattr(options, "part", None) else 2

    def sorts_rows(found: Column) -> bool:
        """Parts split the rows into groups, and serial numbers do not."""
        return all(found.texts) and fewest <= len(found.values) <= len(found.texts) / 2

    reader.assign(WEIGHTS, replace(PART, fits=sorts_rows))
    if options.ages == "cumulative" or options.repaired:
        reader.assign(WORK_TYPE)
    _assign_places(reader)
    reader.assign(COST, MODE)
    _share_mode_and_event(reader)


def _assign_sure(reader: RecordsReader, *roles: Role) -> None:
    """A column that bears the role's own name goes before its rivals."""
    for role in roles:
        own = ("event", "reason") if role is EVENT else (role.name,)
        reader.assign(replace(role, terms="", words=own, also=None), role)


def _assign_places(reader: RecordsReader) -> None:
    reader.take("asset", _assets(reader) or reader.candidates(shared.POSITION))
    if "asset" in reader.roles:
        reader.assign(shared.POSITION, SITE)


def _share_mode_and_event(reader: RecordsReader) -> None:
    """Many tables have one column for both: a failure's mode, or a word such as "suspended"."""
    roles = reader.roles
    if "mode" in roles:
        texts = set(reader.texts("mode"))
        tells = any(is_no_mode(text) or code_key(text) in reader.explained for text in texts)
        if tells and not {"event", "failures"} & {*roles, *reader.chosen}:
            roles["event"] = roles["mode"]
    elif "event" in roles and "mode" not in reader.chosen and MODE.suits(reader.header("event")):
        roles["mode"] = roles["event"]


def _assets(reader: RecordsReader) -> list[int]:
    """Those that name an asset more than once come first, and then those that are filled in."""
    found = {x: reader.column(x) for x in reader.candidates(ASSET)}
    repeats = {x: _repeats(each) for x, each in found.items()}
    if reader.candidates(shared.POSITION):  # beside a position, a serial number names the part
        found = {x: each for x, each in found.items() if repeats[x]}
    return sorted(found, key=lambda x: (not repeats[x], "" in found[x].texts[:5000]))


def _repeats(found: Column) -> bool:
    return len(found.values) < len(found.texts) - found.texts.count("")


def _recurs(reader: RecordsReader) -> bool:
    if "asset" in reader.chosen and "asset" not in reader.roles:
        return True
    places = [reader.roles["asset"]] if "asset" in reader.roles else _assets(reader)
    places += [] if "asset" in reader.roles else reader.candidates(shared.POSITION)
    return any(_repeats(reader.column(x)) for x in places)


def _dates(reader: RecordsReader) -> list[int]:
    """A log's likeliest columns of dates; those that are mostly empty come last."""
    named = [
        x
        for x in reader.candidates(DATE)
        if any(map(str.isdigit, "".join(reader.column(x).sample)))
    ]
    found = [*named, *reader.candidates(REMOVED), *reader.candidates(INSTALLED)]
    return sorted(
        found, key=lambda x: (cells := reader.column(x).sample).count("") > len(cells) / 2
    )


def _events(reader: RecordsReader) -> list[int]:
    """A log's likeliest columns of event: first any that holds the codes that were given."""
    sure = [x for x in reader.candidates(EVENT) if not holds_order_states(reader.column(x))]
    own = [x for x in sure if word_key(reader.headers[x]) in ("event", "eventtype", "failed")]
    found = [*own, *reader.candidates(WORK_TYPE), *sure]
    given = {
        key for key, meaning in reader.explained.items() if meaning not in ("done", "reversal")
    }
    others = [x for x in reader.unused if not shared.MOVEMENT.suits(reader.headers[x])]
    held = {
        x: len(given & set(map(code_key, set(reader.column(x).sample)))) for x in others if given
    }
    if not all(key.isdecimal() for key in given):  # any column may hold a 1
        found += [x for x in held if held[x]]
    return sorted(found, key=lambda x: -held.get(x, 0))


def _find_start_and_stop(reader: RecordsReader) -> None:
    """Survival software writes the ages at entry and at exit as start and stop."""
    if any(map(reader.candidates, (TIME, ENTRY, LOWER, UPPER, INSTALLED, REMOVED))):
        return
    named = "time" in reader.roles
    stops = [reader.roles["time"]] if named and STOP.suits(reader.header("time")) else []
    stops, starts = stops or reader.candidates(STOP), reader.candidates(START)
    if stops and starts:
        start, stop = (rough_numbers(reader.column(x).texts[:5000]) for x in (starts[0], stops[0]))
        are_day_numbers = not named and np.all((start > 25_000) & (start < 60_000))
        if np.mean(start <= stop) > 0.9 and not are_day_numbers:
            reader.assign(STOP, START)


def _find_counts(reader: RecordsReader) -> bool:
    """Failures beside suspensions or units inspected, or above 1, are counts and not flags."""
    found = {role.name: columns[0] for role in COUNTS if (columns := reader.candidates(role))}
    present = found.keys() | (reader.roles.keys() & _OF_COUNTS)
    if "event" in reader.roles or not present:
        return False
    most = max((counts_in(reader.column(x)).max() for x in found.values()), default=0)
    statuses = set(reader.candidates(EVENT)) - set(found.values())
    are_many = most > 2 and not reader.options.status
    if "failures" in present and not statuses and (len(present) > 1 or are_many):
        reader.assign(*COUNTS)
    taken, totals = reader.roles.keys() & _OF_COUNTS, reader.candidates(COUNT)
    if taken == {"failures"} and totals:
        header = reader.headers[totals[0]]
        raise reader.error(
            f"if {quoted(header)} is how many were inspected at that age, give "
            f"{column('inspected', header)}; if it is how many had not failed, "
            f"{column('suspensions', header)}"
        )
    return bool(taken)


def _layout(reader: RecordsReader) -> tuple[Role, ...]:
    """Ages, age ranges or dates. Beside dates, "Hours" may be the mechanic's, so it asks."""
    asked = [layout for layout in _LAYOUTS if any(role.name in reader.roles for role in layout)]
    if len(asked) > 1:
        raise reader.error("name only time, or lower and upper, or installed and removed")
    first = {r.name: xs[0] for lay in _LAYOUTS for r in lay if (xs := reader.candidates(r))}
    first |= reader.roles
    complete = [lay for lay in asked or _LAYOUTS if all(role.name in first for role in lay)]
    if len(complete) == 1:
        return complete[0]
    if complete:
        ways = (column(role.name, reader.headers[first[role.name]]) for role, *_ in complete)
        message = "the ages could come from different columns; choose with"
        raise reader.error(f"{message} {listing(ways, 'or')}")
    raise reader.error(_what_is_missing(reader, asked or _LAYOUTS, first))


def _what_is_missing(
    reader: RecordsReader, layouts: Sequence[tuple[Role, ...]], first: Collection[str]
) -> str:
    if reader.options.ages and reader.candidates(DATE):
        return f"a log of dates has no column of ages; leave out {option('ages')}"
    for layout in layouts:
        if any(role.name in first for role in layout):
            there, missing = sorted(
                (role.name for role in layout), key=lambda name: name not in first
            )
            return (
                f"there is a column for {there} but none for {missing}; give {column(missing)}, or "
                f"{column('time')} ({_headers(reader)})"
            )
    return (
        "no column of ages (time; or lower and upper; or installed and removed); name it with "
        f"{column('time')}. If each row is an event, give {column('asset')} and {column('date')} "
        f"({_headers(reader)})"
    )


def _headers(reader: RecordsReader) -> str:
    return f"the headers are {some_names(reader.headers, 20)}"

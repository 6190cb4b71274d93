"""The roles in a table of records."""

from dataclasses import replace

import numpy as np

from maintplan.inputs import roles as shared
from maintplan.inputs.records.statuses import means_a_status
from maintplan.inputs.roles import has_several, holds_order_states, is_filled
from maintplan.inputs.tables import Column, Role
from maintplan.inputs.tables.arrays import numbers_in
from maintplan.inputs.tables.units import age_unit, is_a_unit_of_age, is_headed
from maintplan.inputs.tables.vocabulary import headers, words_of
from maintplan.life.arrays import Array


def _is_some_date(header: str) -> bool:
    words = set(words_of(header))
    return bool(words & {"date", "datum"}) and words.isdisjoint(headers("other_date_words"))


def _is_some_cost(header: str) -> bool:
    return words_of(header)[:1] == ["cost"] and not is_headed(header, "cost_centre")


def counts_in(found: Column) -> Array:
    """A column's values, if all that it has are counts; else none."""
    values = numbers_in([text.replace(",", "") for text in found.values])
    return values if np.all((values >= 0) & (values % 1 == 0)) else values[:0]


def _holds_counts(found: Column) -> bool:
    return len(counts_in(found)) > 0


def _names_a_part(found: Column) -> bool:
    return is_filled(found) and is_headed(found.header, "part_number part component")


def _is_some_status(header: str) -> bool:
    return shared.has_word(header, "status") or "stage" in words_of(header)


def _holds_done_and_not(found: Column) -> bool:
    states = shared.states_in(found) - {None}
    return "done" in states and len(states) > 1


def _holds_own_states(found: Column) -> bool:
    return has_several(found) and not all(map(means_a_status, found.values))


# A header of these settles its role, so two of them are a question.
TIME = Role("time", "age life usage", "number", also=is_a_unit_of_age, ranked=False)
LOWER, UPPER, ENTRY, COUNT = (
    Role(name, name, "number", ranked=False) for name in ("lower", "upper", "entry", "count")
)
INSTALLED = Role("installed", "installed job_start", ranked=False)
REMOVED = Role("removed", "removed replaced", ranked=False)
EVENT = Role(
    "event", "failure_flag suspension_flag censoring_flag outcome status", "words", ranked=False
)
SURE_PART = replace(shared.PART, fits=_names_a_part, ranked=False)

# A header of these only suggests its role, and the likeliest is taken.
PART = replace(shared.FITTED_PART, fits=is_filled)
ASSET = replace(shared.ASSET, fits=lambda c: is_filled(c) and not all(map(age_unit, c.sample)))
_DATES = "date failure_date finish_date start_date planned_date report_date posting_date"
DATE = replace(shared.DATE, terms=_DATES, also=_is_some_date)
METER = Role("meter", "meter", "number", fits=is_filled)
WORK_TYPE = Role("event", "work_type activity", "code", fits=is_filled)
MODE = Role("mode", "mode", "code", fits=is_filled)
COST = Role("cost", "total_cost cost", "number", also=_is_some_cost, fits=is_filled)
SITE = replace(shared.SITE, fits=has_several)
BETWEEN = Role("time", "between_failures", "number")
START, STOP = Role("entry", "start", "number"), Role("time", "stop", "number")
WEIGHTS = Role("count", "weights", "number", fits=_holds_counts)
COUNTS = tuple(
    Role(name, name, "number", fits=_holds_counts)
    for name in ("failures", "suspensions", "inspected")
)
ORDER_STATUS = (
    Role("order_status", "order_status", "words", fits=holds_order_states),
    replace(EVENT, name="order_status", fits=holds_order_states, ranked=True),
    Role("order_status", "order_status", "words", fits=has_several),
)
_NOT_DONE = "the statuses of orders, some of which were not carried out"
OF_A_LOG = (
    COST,
    MODE,
    replace(shared.MOVEMENT, terms="movement_type", fits=shared.holds_issue_codes),
    replace(
        shared.MOVEMENT_IN_DOUBT,
        fits=lambda c: shared.holds_sap_movements(c) and shared.holds_issue_codes(c),
    ),
    Role("order_status", "status user_status", fits=_holds_own_states, doubt=_NOT_DONE),
    Role("order_status", also=_is_some_status, fits=_holds_done_and_not, doubt=_NOT_DONE),
    Role("order_status", fits=shared.holds_done_and_cancelled, doubt=_NOT_DONE),
)
QUANTITY = Role("quantity", "quantity entry_quantity issued", "number", fits=is_filled)

KNOWN = (
    *(TIME, BETWEEN, LOWER, UPPER, ENTRY, COUNT, INSTALLED, REMOVED, EVENT, SURE_PART),
    *(ASSET, DATE, METER, COST, *COUNTS),
    *(Role(name, cells="code") for name in ("mode", "order_status", "movement")),
)
"""What the header row is found by, and the kinds of cell in the columns that a user names."""

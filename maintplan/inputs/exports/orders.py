"""The work orders: which were failures and which planned, and what each cost and took."""

from typing import NamedTuple

import numpy as np

from maintplan.inputs.exports import opening, roles
from maintplan.inputs.exports.spec import ORDER_TYPES, OrdersExport
from maintplan.inputs.reading import ReadingOptions
from maintplan.inputs.records.ages import read_costs
from maintplan.inputs.records.table import RecordsReader
from maintplan.inputs.records.undone import not_carried_out
from maintplan.inputs.tables.arrays import mapped
from maintplan.inputs.tables.codes import classify, code_key
from maintplan.inputs.tables.dates import read_days
from maintplan.inputs.tables.vocabulary import meanings
from maintplan.life.arrays import Array, Mask, Rows
from maintplan.plant.events import distinct_totals, grouped, largest
from maintplan.plant.exports import Lines, Orders
from maintplan.plant.names import Names
from maintplan.spelling import option
from maintplan.words import count, listing, quoted


class OrderRows(NamedTuple):
    """By row of the table. Without a column of numbers, each row is an order of its own.
    `done` marks the work that was carried out, of any type, and `worked` are its days."""

    number: Rows
    asset: Rows
    item: Rows
    text: Rows
    day: Array
    failed: Mask
    pieces: Array
    cost: Array
    hours: Array
    downtime: Array
    done: Mask
    worked: Array

    def as_orders(self, used: Mask) -> tuple[Orders, Lines, Rows]:
        """The orders, the items that they name, and by row its order's index, or −1.

        An order's rows add up, but a figure that each of them repeats counts once. Its assets
        share such a cost.
        """
        rows = np.flatnonzero(used)
        keys = np.where(self.number > 0, self.number, -1 - np.arange(len(used)))[rows]
        _, at, order = np.unique(
            grouped(keys, self.asset[rows]), return_index=True, return_inverse=True
        )
        _, lead, number = np.unique(keys[at], return_index=True, return_inverse=True)
        first, size = rows[at], len(at)

        def totals(values: Array) -> Array:
            own, whole = (
                distinct_totals(each, values[rows], size) for each in (order, number[order])
            )
            summed = np.bincount(number, np.nan_to_num(own))[number]
            return np.divide(own * whole[number], summed, out=own, where=summed != 0)

        downtime = largest(order, self.downtime[rows], size)
        orders = Orders(
            asset=self.asset[first],
            day=self.day[first],
            failed=self.failed[first],
            cost=totals(self.cost),
            hours=totals(self.hours),
            downtime=np.where(downtime >= 0, downtime, np.nan),
            text=self.text[first],
            first=lead[number],
        )
        index, naming = np.full(len(used), -1), self.item[rows] > 0
        index[rows] = order
        return (
            orders,
            Lines(order[naming], self.item[rows][naming], self.pieces[rows][naming]),
            index,
        )


def open_orders(export: OrdersExport) -> RecordsReader:
    """With the rows of open and cancelled orders set aside."""
    states = tuple(pair for pair in export.types if pair[1] in ("done", "ignored"))
    names = opening.role_names(roles.ORDERS) | {"status": "order_status"}
    options = opening.options_for(ReadingOptions, export, names, status=states, skip_invalid=True)
    reader = RecordsReader(export.path[0], options, roles.ORDERS, more=export.path[1:])
    reader.assign(*roles.ORDERS)
    opening.require(reader, "type", "asset", "date")
    opening.drop_superseded(reader, reader.codes("order"))
    if "order" not in reader.roles:
        opening.drop_overlap(reader)
    reader.set_aside(not_carried_out(reader), "not_done")
    return reader


def read_order_rows(
    reader: RecordsReader,
    export: OrdersExport,
    today: float,
    *,
    numbers: Names,
    assets: Names,
    items: Names,
    texts: Names,
) -> OrderRows:
    """Leaves in use the failures and the planned orders, up to `today`."""
    opening.check_one_place(reader, "site")
    kind, day = _kinds(reader, export), _days(reader)
    reader.set_aside(day > today, "after_as_of")
    opening.refuse_strays(reader, day)
    cost = read_costs(reader)
    timed = {"hours", "downtime", "quantity"} & reader.roles.keys()
    reader.read_numbers([reader.roles[role] for role in timed])
    opening.settle(reader, export)
    if not reader.kept.any():
        raise reader.error("no order is left that was carried out; check the statuses, and `today`")
    done = reader.kept
    reader.set_aside(kind == ORDER_TYPES.index("ignored"), "ignored")
    return OrderRows(
        number=reader.codes("order", numbers),
        asset=reader.codes("asset", assets),
        item=reader.codes("part", items),
        text=reader.codes("description", texts),
        day=day,
        failed=kind == ORDER_TYPES.index("failed"),
        pieces=opening.amounts(reader, "quantity"),
        cost=cost,
        hours=opening.amounts(reader, "hours", "hour"),
        downtime=opening.amounts(reader, "downtime", "hour"),
        done=done,
        worked=np.unique(day[done]),
    )


def plain_type(text: str) -> str | None:
    """The meaning of a type that says it in so many words, as "Breakdown" does."""
    key = code_key(text)
    usual = meanings("statuses").get(key) or meanings("statuses_of_histories").get(key)
    return usual if usual in ORDER_TYPES else None


def _kinds(reader: RecordsReader, export: OrdersExport) -> Array:
    """By row, an index of ORDER_TYPES."""
    given = {code_key(text): meaning for text, meaning in export.types if meaning in ORDER_TYPES}

    def remedy(codes: list[str]) -> str:
        return f"{option('types', {codes[0]: 'failed'})}, or planned or ignored"

    known = classify(reader, "type", lambda t: given.get(code_key(t)) or plain_type(t), remedy)
    for meaning in ORDER_TYPES:
        if types := sorted(text or "blank" for text in known if known[text] == meaning):
            reader.notes.append(f"{meaning}: {listing(types, most=12)}")
    return mapped(reader.texts("type"), lambda text: ORDER_TYPES.index(known.get(text, "ignored")))


def _days(reader: RecordsReader) -> Array:
    """An order with no date in the best column takes that of the next, if it is known to be done.
    Where no status tells, an order with no date at all is still open."""
    days = np.floor(read_days(reader, "date", unended=lambda text: not text)[0])
    for x in reader.candidates(roles.DATE) if "order_status" in reader.roles else ():
        if (undated := (days == np.inf) & reader.kept).any():
            other = np.floor(read_days(reader.trial(date=x), "date")[0])
            if (filled := undated & np.isfinite(other)).any():
                days[filled] = other[filled]
                reader.notes.append(
                    f"{count(filled.sum(), 'order')} dated by {quoted(reader.headers[x])}"
                )
    if "order_status" in reader.roles:
        reader.refuse(days == np.inf, "date", "is empty, though the order is done; fill it in")
    else:
        reader.set_aside(days == np.inf, "not_done")
    return np.where(days == np.inf, np.nan, days)

"""The roles in each kind of export. Movements have those of any history, and an order's number."""

from dataclasses import replace

from maintplan.inputs import roles as shared
from maintplan.inputs.issues import roles as of_history
from maintplan.inputs.parts import roles as of_list
from maintplan.inputs.records import roles as of_log
from maintplan.inputs.roles import is_filled
from maintplan.inputs.tables import Column, Role
from maintplan.inputs.tables.codes import Codebook

_OUT_OF_SERVICE = (shared.GONE, Codebook("asset_states"))


def is_gone(status: str) -> bool:
    return any(book.meaning(status) for book in _OUT_OF_SERVICE)


def _some_are_gone(found: Column) -> bool:
    return any(map(is_gone, found.values))


def _are_distinct(found: Column) -> bool:
    return 2 * len(found.values) > len(found.texts)


def _number(name: str, terms: str) -> Role:
    return Role(name, terms, "number", fits=is_filled)


ASSET = replace(shared.ASSET, terms="asset assets machine tag fleet_unit")
PART = replace(shared.PART, fits=is_filled)
ORDER = Role("order", "order order_number issued_to", "name", fits=is_filled)
TYPE = replace(of_log.WORK_TYPE, name="type")
DATE = replace(
    of_log.DATE, terms="failure_date finish_date start_date date planned_date report_date"
)
TEXT = Role("description", "job_text description", fits=is_filled)
HOURS = replace(_number("hours", "labour"), words=("hours", "actual hours"))
CYCLE = _number("interval", "cycle")
CRITICALITY = Role("criticality", "criticality", "code", fits=is_filled)
PURCHASE = Role("purchase", "purchase_order", "name")
OUTSTANDING = _number("quantity", "outstanding quantity")
PER_ASSET = _number("quantity", "per_asset quantity")
DELIVERY = Role("date", "delivery_date")
STATUS = Role("status", "order_status status", "words", fits=_some_are_gone)

ORDERS = (
    *(ORDER, TYPE, ASSET, DATE, TEXT, PART, shared.SITE, *of_log.ORDER_STATUS),
    _number("quantity", "withdrawn issued quantity used"),
    replace(of_log.COST, terms="total_cost job_cost cost labour_cost"),
    _number("downtime", "downtime"),
    HOURS,
    Role("order", words=("code", "id", "number", "no", "ref"), fits=_are_distinct),
    *(role for role in of_log.OF_A_LOG if role.name == "order_status"),
)
MOVEMENTS = (*of_history.KNOWN, ORDER)
ASSETS = (
    *(ASSET, CRITICALITY, shared.SITE),
    Role("started", "start_up installed in_service_since job_start", fits=is_filled),
    STATUS,
    Role("description", "description", fits=is_filled),
)
BOM = (
    ASSET,
    replace(PART, terms=f"component {PART.terms}"),
    PER_ASSET,
    shared.SITE,
)
TASKS = (
    *(ASSET, CYCLE, Role("unit", "cycle_unit", fits=is_filled), TEXT, PART, shared.SITE, STATUS),
    Role("last_done", "last_done finish_date tested last_replaced", fits=is_filled),
    Role("next_due", "next_due", fits=is_filled),
    replace(HOURS, terms="task_hours labour"),
)
PURCHASES = (
    PART,
    OUTSTANDING,
    shared.SITE,
    replace(DELIVERY, terms="delivery_date date", fits=is_filled),
)

_OF_ITEMS = (
    *("unit_price", "lead_time", "on_hand", "on_order", "min_order", "pack_size", "shelf_life"),
    *("current_min", "current_max", "current_order_quantity"),
)
ITEMS = tuple(
    replace(role, ranked=True, fits=is_filled)
    for role in (*of_list.setting_roles(), Role("name", "product", "words"))
    if role.name.removeprefix("spares.")
    in ("name", "description", "currency", of_list.PRICE_UNIT, *_OF_ITEMS)
)
"""Of all a parts list's keys, those that an item master holds."""

LISTS = {
    "assets": (ASSETS, ("asset",)),
    "bom": (BOM, ("asset", "part")),
    "purchases": (PURCHASES, ("part", "quantity")),
    "tasks": (TASKS, ("asset", "interval")),
}
"""The exports that are plain lists: their roles, and those that they cannot do without."""

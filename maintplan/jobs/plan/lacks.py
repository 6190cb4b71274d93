"""For each thing that the exports lack: what is done instead, and what it would add."""

from collections.abc import Iterator

from maintplan.inputs.exports.model import Exports
from maintplan.inputs.exports.plant import JoinedPlant
from maintplan.jobs.plan.results import Finding
from maintplan.jobs.plan.stakes import Stakes


def missing_files(stakes: Stakes) -> Iterator[Finding]:
    exports = stakes.exports
    if not exports.has("orders"):
        yield stakes.on_all(
            "no_orders",
            "There are no work orders, so the stock rests on the issues alone. Exporting them "
            "would add lifetimes and intervals.",
        )
    elif not exports.orders_have_parts:
        lacking = "movements" if exports.has("orders", "order") else "orders"
        message = (
            "The orders name no part, and no order number joins them to a goods issue, so no "
            f"interval is planned. Exporting the {lacking} with that number would add lifetimes "
            "and intervals."
        )
        setting = _or_name(exports, lacking, "order") or _or_name(exports, "orders", "part")
        stake = max(stakes.spent_on(slice(None)), float(stakes.used.sum()))
        yield Finding("no_order_number", message, at_stake=stake).with_setting(setting)
    elif not stakes.plant.history:
        yield stakes.on_all(
            "no_part",
            "No failure or planned order took a part that its asset holds, so no interval is "
            "planned. Check the orders' types, and the bill of materials.",
        )
    elif not exports.has("items"):
        message = (
            "There is no list of items, so each job's spares are taken to be there. Exporting "
            "it would add a min and max for each, and the orders."
        )
        yield Finding("no_items", message)
    elif not exports.has("movements"):
        yield Finding(
            "no_movements",
            "There are no movements, so stock covers only the failures. Exporting them would add "
            "each item's other use, and rules for the items with no lifetime.",
        )


def missing_figures(stakes: Stakes) -> Iterator[Finding]:
    """Where intervals are planned."""
    labour, rates = stakes.plant.costs.labour, stakes.plant.spec.lost_production
    if not rates:
        yield stakes.on_all(
            "no_lost_production",
            "No lost production is given, so a stop costs nothing, and stock aims to fill 95% of "
            "the demand.",
        ).with_setting("Stating lost_production would price both.")
    if any(rates.values()) and (instead := _without_downtime(stakes.plant)):
        message = f"{instead}. Exporting it would add the production that each really loses."
        yield stakes.on_all("no_downtime", message).with_setting(
            _or_name(stakes.exports, "orders", "downtime")
        )
    if not labour.known.all():
        instead = "The orders give no cost, so a job costs only its parts and its downtime"
        if labour.known.any():
            kind = "failure" if labour.known[0] else "planned job"
            instead = f"No {kind} has a cost, so both kinds of job take the same labour"
        message = f"{instead}. Exporting the costs would make the savings surer."
        yield stakes.on_all("no_costs", message).with_setting(
            _or_name(stakes.exports, "orders", "cost")
        )


def _without_downtime(plant: JoinedPlant) -> str | None:
    costs = plant.costs
    planned, failures = ~costs.downtime_shown & [not plant.exports.orders.failed.all(), True]
    if not (planned or failures):
        return None
    which = "orders" if planned and failures else "failures" if failures else "planned orders"
    if costs.hours.known.any():
        instead = "an asset is taken to stand for the hours of work"
    elif costs.downtime.known.any():
        instead = "both kinds of job are taken to stop an asset equally long"
    else:
        instead = "no lost production is priced"
    held = ", and no interval grows where the part may wear" if failures else ""
    return f"The {which} give no downtime, so {instead}{held}"


def _or_name(exports: Exports, kind: str, role: str) -> str:
    """What to add, where a column that is not used may hold what is missing."""
    reader = exports.readers.get(kind)
    if not reader or role in reader.roles or not reader.unused:
        return ""
    return f"If a column has it, give `files.{kind}.columns: {{{role}: HEADER}}`."

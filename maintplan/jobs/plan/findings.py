"""What the planner should know of the plan's doubts: one finding for each kind."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from maintplan.days import calendar_date
from maintplan.inputs.account import Reading
from maintplan.inputs.exports.plant import PlantItem
from maintplan.inputs.parts.roles import ordering_below
from maintplan.jobs.plan.items import Doubt, ItemPlan
from maintplan.jobs.plan.lacks import missing_figures, missing_files
from maintplan.jobs.plan.results import Finding
from maintplan.jobs.plan.stakes import Stakes, per_year
from maintplan.jobs.plant.by_issues import looks_partial
from maintplan.plant.events import Status
from maintplan.spelling import option
from maintplan.words import Labels, amount, count, listing, quoted, some_names

_STALE = 60  # days

# {items} is how many there are, {first} the one with most at stake, and {some} both in a phrase.
# {detail} is of the first.
_OF_ITEMS = {
    "no_bom": "No bill of materials has all the positions of {items}, so they are taken from the "
    "log. Exporting it would add those that have had no job, and make the lifetimes surer.",
    "no_criticality": "Assets with no criticality hold {items}, and each is taken to lose {detail} "
    "an hour while it stands. Exporting it would give critical assets their own intervals.",
    "partly_renewed": "The jobs on {some} take under half of the pieces in the "
    "bill of materials. Each is taken to renew the position with its usual issue.",
    "shared_stops": "The planned jobs of {some} share their stops with other parts, and are costed "
    "so. The saving holds only if they still do at the new intervals.",
    "no_steady_interval": "The planned jobs of {some} come at no steady age, so "
    "today's practice stays, and no job is listed. If there is an interval, export the tasks.",
    "not_planned": "Today's interval stays for {items} that cannot be planned.",
    "goal_missed": "No interval meets all the goals of {items}. {first} misses that on {detail}.",
    "rough_interval": "Today's interval of {some} is judged from few planned "
    "jobs. Check it before you change it, or export the tasks.",
    "log_disagrees": "The log disagrees with the lifetime of {items}, so the interval stays. For "
    "{first}, {detail}.",
    "early_failures": "More parts fail soon after fitting than one lifetime allows, which hides "
    "wear. So no interval grows, and the savings are less sure than shown. Look at how parts are "
    "fitted.",
    "interval_not_kept": "The jobs on {items} do not keep to the stated interval, from which "
    "savings are reckoned. For {first} it is {detail}.",
    "no_stock_rule": "Today's min and max stay for {items} that cannot be planned.",
    "capped_stock": "A cap on the stock of {some} lets it run out often; {first} fills {detail}.",
    "few_issues": "The min and max of {some} rest on under five issues, or on "
    "one burst. Take them as tentative.",
    "never_issued": "The movements have no issue of {some}. Today's min and max "
    "stay; stock by judgement there.",
}
_SETTINGS = {
    "no_steady_interval": "Or state current_interval under parts, or give {previous} if the plant "
    "follows an earlier plan.",
    "not_planned": "For {first}, {detail}.",
    "no_stock_rule": "For {first}, {detail}.",
    "capped_stock": "Raise max_stock or shelf_life, or shorten the lead time.",
}
_OF_A_SCHEDULE = ("installed", "installed_reading", "today")


@dataclass(frozen=True)
class Findings(Stakes):
    readings: dict[str, Reading]

    def ranked(self, more: Iterable[Finding]) -> tuple[Finding, ...]:
        found = [*missing_files(self), *self._of_items(), *self._of_stock(), *self._of_reading()]
        if self.plant.history:
            found += (*missing_figures(self), *self._of_orders())
        return tuple(sorted([*found, *more], key=lambda finding: -finding.at_stake))

    def _of_items(self) -> Iterator[Finding]:
        by_kind = defaultdict[str, dict[str, tuple[float, PlantItem, str]]](dict)
        for item, plan in zip(self.plant.items, self.plans, strict=True):
            more = self._of_positions(item, plan) if plan.strategies else ()
            for kind, detail, stake in (*plan.doubts, *more):
                stake = float(self.costs[item.code]) if stake is None else stake
                by_kind[kind].setdefault(item.name, (stake, item, detail))
        for kind, found in by_kind.items():
            names = tuple(sorted(found, key=lambda name: -found[name][0]))
            _, first, detail = found[names[0]]
            name = f"{first.name} ({first.description})" if first.description else first.name
            some = f"{name} and {count(len(names) - 1, 'other item')}" if names[1:] else name
            words = {"items": count(len(names), "item"), "first": name, "some": some}
            words |= {"detail": detail.rstrip("."), "previous": option("previous")}
            stake = math.fsum(each[0] for each in found.values())
            finding = Finding(kind, _OF_ITEMS[kind].format(**words), names, stake)
            yield finding.with_setting(_SETTINGS.get(kind, "").format(**words))

    @cached_property
    def _sharing(self) -> set[int]:
        """The items whose planned jobs are mostly on one order with others."""
        jobs = self.plant.jobs
        planned = jobs.status == Status.PLANNED
        item = self.plant.places.item[jobs.place[planned]]
        shared = np.bincount(jobs.order)[jobs.order[planned]] > 1
        return set(np.flatnonzero(2 * np.bincount(item, shared) > np.bincount(item)).tolist())

    def _of_positions(self, item: PlantItem, plan: ItemPlan) -> Iterator[Doubt]:
        if item.unlisted:
            yield Doubt("no_bom")
        if item.code in self._sharing and any(each.changed for each in plan.strategies):
            yield Doubt("shared_stops", at_stake=abs(float(plan.savings.mean())))
        if item.in_part:
            yield Doubt("partly_renewed")
        rates = set(self.plant.spec.lost_production.values())
        if len(rates) > 1 or not self.exports.has("assets", "criticality"):
            for group in item.groups:
                if group.criticality == "" and group.assets:
                    yield Doubt(
                        "no_criticality", Labels(currency=self.exports.currency).money(group.rate)
                    )

    def _of_orders(self) -> Iterator[Finding]:
        plant, exports, orders = self.plant, self.exports, self.exports.orders
        idle = ~np.isin(np.arange(len(orders.day)), plant.jobs.order)
        if (failed := idle & orders.failed).any():
            message = (
                f"{failed.sum():,} of the {count(orders.failed.sum(), 'breakdown order')} took no "
                "part that the asset is known to hold, and so count for no item."
            )
            drawn = exports.issued.item[np.isin(exports.issued.order, np.flatnonzero(failed))]
            names = [
                exports.names.parts.spelt[code] for code, _ in Counter(drawn.tolist()).most_common()
            ]
            if names:
                message += (
                    f" If they renewed {some_names(names)}, add that to the bill of materials."
                )
            yield Finding("no_part", message, tuple(names), self.spent_on(failed))
        if nameless := exports.readers["orders"].left_out["no_asset"]:
            message = (
                f"{count(nameless, 'row')} of failures and planned orders left out, for naming no "
                "asset. Where one renewed a part, its lifetime seems too long; fill the asset in."
            )
            yield self.on_all("no_asset", message, nameless / (nameless + len(orders.day)))
        if len(strays := plant.costs.strays):
            row = int(np.isin(exports.order_rows, strays).argmax())
            message = (
                f"In {count(len(strays), 'order')}, a cost or a time is over ten times the usual, "
                f"and is left out of the means; check {exports.readers['orders'].table.place(row)}."
            )
            yield Finding("stray_entries", message, at_stake=self.spent_on(strays))
        if plant.costs.without_parts:
            message = "Many orders cost less than their parts, so the parts are added to each cost."
            yield Finding("costs_without_parts", message, at_stake=float(self.used.sum()))
        logged, span = exports.logged, exports.span
        if logged and span and (lost := exports.today - span.first + 1 - logged.days) > _STALE:
            yield self.on_all(
                "short_log",
                f"The orders, with their parts, are unbroken only from "
                f"{calendar_date(logged.first)} to {calendar_date(logged.last)}, so the lifetimes "
                "rest on that time. Export the orders and the movements for the same years.",
                lost / (lost + logged.days),
            )

    def _of_stock(self) -> Iterator[Finding]:
        readers, used = self.exports.readers, float(self.used.sum())
        if (slips := np.flatnonzero(self.exports.outsize)).size:
            issued, names = self.exports.issued, self.exports.names.parts.spelt
            values = np.nan_to_num(self.plant.prices[issued.item[slips]]) * issued.pieces[slips]
            worst, items = slips[values.argmax()], tuple(names[code] for code in issued.item[slips])
            message = (
                f"The demand leaves out {count(len(slips), 'issue')} of over ten times the item's "
                f"next largest, such as {amount(issued.pieces[worst])} of "
                f"{names[issued.item[worst]]} on {calendar_date(issued.day[worst])}. Correct it, "
                "or stock for it by judgement."
            )
            stake = min(float(values.sum()) * per_year(self.exports.moved), used)
            yield Finding("outsize_issues", message, items, stake)
        if self.issues and (doubt := looks_partial(self.issues)):
            yield Finding(
                "partial_movements", f"{readers['movements'].path.name} {doubt}.", (), used
            )
        header = "items" in readers and ordering_below(readers["items"].headers)
        if header and "reorder_when" not in self.plant.spec.spares:
            message = (
                f"{quoted(header)} suggests a system that orders only below the min. These mins "
                "order at or below, so each would be one too low there."
            )
            yield Finding("min_convention", message, (), used).with_setting(
                "Set spares.reorder_when."
            )

    def _of_reading(self) -> Iterator[Finding]:
        readings, spec = self.readings, self.plant.spec
        if lost := self.exports.unjoined:
            message = f"Not joined: {listing((each.in_words() for each in lost), most=3)}."
            found = self.on_all("not_joined", message, max(each.share for each in lost))
            items = (name for each in lost if each.noun == "item" for name in each.names)
            yield replace(found, items=tuple(dict.fromkeys(items)))
        if faulty := {kind: n for kind, r in readings.items() if (n := r.accounted["invalid"])}:
            rows = listing(f"{count(n, 'row')} of the {kind}" for kind, n in faulty.items())
            share = max(n / readings[kind].rows for kind, n in faulty.items())
            yield self.on_all("faulty_rows", f"Left out as faulty: {rows}.", share)
        unused = ((r.source, r.unused_in_words()) for r in readings.values())
        if columns := "; ".join(f"{words} in {Path(file).name}" for file, words in unused if words):
            yield Finding("unused_columns", f"These columns play no role: {columns}.")
        if keys := [key for key in _OF_A_SCHEDULE if any(key in p for p in spec.parts.values())]:
            message = "The parts' ages and today's date are taken from the exports."
            setting = f"So {listing(keys)} under parts bears on nothing."
            yield Finding("unused_keys", message).with_setting(setting)

"""What the planner should know of the plan's doubts: one finding for each kind.

Each has the money in a year that rests on it, by which they are ranked.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintplan.days import calendar_date
from maintplan.inputs.exports.plant import JoinedPlant
from maintplan.inputs.parts.roles import ordering_below
from maintplan.jobs.plan.intervals import Choice
from maintplan.jobs.plan.results import Finding, ItemStock, Strategy
from maintplan.jobs.plan.stock_rules import Compared
from maintplan.jobs.plant.by_issues import looks_partial
from maintplan.life.arrays import Array, Mask, Rows
from maintplan.stock.issues import Issues
from maintplan.words import HOURS, Labels, count, listing, quoted

_STALE = 60  # days


@dataclass(frozen=True)
class Findings:
    plant: JoinedPlant
    choices: Sequence[Choice]
    strategies: Sequence[Strategy]
    compared: Sequence[Compared]
    stock: Sequence[ItemStock]
    issues: Issues | None

    def ranked(self) -> tuple[Finding, ...]:
        groups = (self._missing_files, self._missing_figures, self._orders, self._intervals)
        found = [each for kind in (*groups, self._stock, self._reading) for each in kind()]
        return tuple(sorted(found, key=lambda finding: -finding.at_stake))

    @cached_property
    def _a_year(self) -> float:
        """The share of the log that a year is."""
        window = self.plant.exports.logged or self.plant.exports.moved
        return 365 / (window.last - window.first + 1) if window else 1.0

    def _spent_on(self, orders: Mask | Rows | slice) -> float:
        return float(np.nansum(self.plant.exports.orders.cost[orders])) * self._a_year

    @cached_property
    def _used(self) -> Array:
        """By item, the price of a year's issues."""
        exports, prices = self.plant.exports, np.nan_to_num(self.plant.prices)
        if not (self.issues and exports.moved):
            return np.zeros(len(prices))
        return self.issues.issued * prices * 365 / (exports.moved.last - exports.moved.first + 1)

    @cached_property
    def _costs(self) -> dict[str, float]:
        """By item, a year's maintenance; where it has no plan, what its orders have cost."""
        jobs, found = self.plant.jobs, defaultdict[str, float](float)
        costs = np.nan_to_num(self.plant.exports.orders.cost[jobs.order]) * self._a_year
        spent = np.bincount(self.plant.places.item[jobs.place], costs, len(self.plant.prices))
        for choice, strategy in zip(self.choices, self.strategies, strict=True):
            share = spent[choice.item.code] / len(choice.item.groups)
            found[strategy.item] += share if strategy.cost is None else strategy.cost
        return found

    @cached_property
    def _maintenance(self) -> float:
        return math.fsum(self._costs.values())

    def _of_items(
        self, kind: str, stakes: dict[str, float], words: Callable[[str, str], str]
    ) -> Iterator[Finding]:
        """`words` is given how many items there are, and the name of the costliest."""
        if stakes:
            names = tuple(sorted(stakes, key=lambda name: -stakes[name]))
            message = words(count(len(names), "item"), names[0])
            yield Finding(kind, message, names, math.fsum(stakes.values()))

    def _named(self, name: str) -> str:
        item = next(each for each in self.plant.items if each.name == name)
        return f"{name} ({item.description})" if item.description else name

    def _where(self, test: Callable[[Choice], object]) -> dict[str, float]:
        return {c.item.name: self._costs[c.item.name] for c in self.choices if test(c)}

    def _missing_files(self) -> Iterator[Finding]:
        exports = self.plant.exports
        if not exports.has("orders"):
            message = (
                "There are no work orders, so stock rules rest on the issues alone. Exporting "
                "them would add lifetimes and intervals."
            )
            yield Finding("no_orders", message, at_stake=float(self._used.sum()))
        elif not exports.orders_have_parts:
            lacking = "movements" if exports.has("orders", "order") else "orders"
            message = (
                f"The orders name no part, and the {lacking} have no order number, so no interval "
                "is planned. Exporting that number would show which part each order renewed, and "
                "add lifetimes and intervals."
            )
            stake = self._spent_on(slice(None)) or float(self._used.sum())
            yield Finding("no_order_number", message, at_stake=stake)
        yield from self._of_items(
            "no_bom",
            self._where(lambda choice: choice.item.unlisted),
            lambda items, _: (
                f"No bill of materials has all the positions of {items}, so they are taken from "
                "the log. Exporting it would add those that have had no job, and make the "
                "lifetimes surer."
            ),
        )
        if self.strategies and not exports.has("items"):
            message = "There is no list of items. Exporting it would add a min and max for each."
            yield Finding("no_items", message)
        elif self.strategies and not exports.has("movements"):
            message = (
                "There are no movements, so stock covers only the failures. Exporting them would "
                "add each item's other use, and rules for the items with no lifetime."
            )
            yield Finding("no_movements", message)

    def _missing_figures(self) -> Iterator[Finding]:
        if not (self.strategies and self.plant.history):
            return
        exports, costs, rates = (
            self.plant.exports,
            self.plant.costs,
            self.plant.spec.lost_production,
        )
        if not rates:
            message = (
                "No lost_production is given, so a stop costs nothing, and stock aims to fill 95% "
                "of the demand. Stating it would price both."
            )
            yield Finding("no_lost_production", message, at_stake=self._maintenance)
        if any(rates.values()) and (lacking := self._kinds_without_downtime()):
            instead = (
                "it is left out of the costs, and no interval grows"
                if self.plant.failures_unpriced
                else "an asset is taken to stand for the hours of work"
                if costs.hours.known.any()
                else "a planned job is taken to stop the asset for as long as a failure does"
            )
            message = (
                f"The {lacking} give no downtime, so {instead}. Exporting it would add the "
                "production that each really loses."
            )
            yield Finding("no_downtime", message, at_stake=self._maintenance)
        if not costs.labour.known.all():
            what = ("planned orders", "failures")[int(costs.labour.known[0])]
            message = (
                f"There are no {what} with a cost, so both kinds of job take the same labour."
                if costs.labour.known.any()
                else "The orders give no cost, so a job costs only its parts and its downtime."
            )
            message += " Exporting their costs would make the savings surer."
            yield Finding("no_costs", message, at_stake=self._maintenance)
        unrated = self._where(
            lambda choice: choice.group.criticality is None and choice.group.assets
        )
        if len(set(rates.values())) > 1 or not exports.has("assets", "criticality"):
            rate = next((c.group.rate for c in self.choices if c.group.criticality is None), 0)
            money = Labels(currency=exports.currency).money(rate)
            yield from self._of_items(
                "no_criticality",
                unrated,
                lambda items, _: (
                    f"The assets of {items} have no criticality, so each loses {money} an hour "
                    "while it stands. Exporting it would give critical assets their own intervals."
                ),
            )

    def _kinds_without_downtime(self) -> str:
        orders = self.plant.exports.orders
        kinds = {"failures": orders.failed, "planned orders": ~orders.failed}
        lacking = [
            name
            for name, rows in kinds.items()
            if np.isnan(orders.downtime[rows]).all() and rows.any()
        ]
        if self.plant.failures_unpriced:
            return "orders"
        return "orders" if lacking[1:] else "".join(lacking)

    def _orders(self) -> Iterator[Finding]:
        plant, exports = self.plant, self.plant.exports
        if not plant.history:
            return
        idle = ~np.isin(np.arange(len(exports.orders.day)), plant.jobs.order)
        if failures := int((idle & exports.orders.failed).sum()):
            message = (
                f"{failures:,} of the {count(exports.orders.failed.sum(), 'failure')} took no part "
                "that their asset is known to hold, so they count for no item."
            )
            yield Finding("no_part", message, at_stake=self._spent_on(idle & exports.orders.failed))
        if len(strays := plant.costs.strays):
            reader = exports.readers["orders"]
            row = int(np.isin(exports.order_rows, strays).argmax())
            message = (
                f"In {count(len(strays), 'order')}, a cost or a time is over ten times the usual, "
                f"and is left out of the means; check {reader.table.place(row)}."
            )
            yield Finding("stray_entries", message, at_stake=self._spent_on(strays))
        if plant.costs.without_parts:
            message = "Many orders cost less than their parts, so the parts are added to each cost."
            yield Finding("costs_without_parts", message, at_stake=float(self._used.sum()))
        names = exports.names.parts.spelt
        in_part = {names[code] for code in plant.places.item[plant.places.in_part].tolist()}
        yield from self._of_items(
            "partly_renewed",
            self._where(lambda choice: choice.item.name in in_part),
            lambda items, first: (
                f"Jobs on {items}, such as {self._named(first)}, take under half of the pieces in "
                "the bill of materials. Each job is taken to renew the position with its usual "
                "issue."
            ),
        )
        if exports.logged and exports.today - exports.logged.last > _STALE:
            message = (
                f"The orders with their parts end on {calendar_date(exports.logged.last)}, so "
                "lifetimes rest on the time up to then. Export them again up to today."
            )
            yield Finding("old_exports", message, at_stake=self._maintenance)

    def _intervals(self) -> Iterator[Finding]:
        def unsteady(choice: Choice) -> bool:
            return choice.group.practice.origin == "unsteady" and not choice.part

        yield from self._of_items(
            "no_steady_interval",
            self._where(unsteady),
            lambda items, first: (
                f"The planned jobs of {items}, such as {self._named(first)}, come at no steady "
                "age, so today's practice stays. If there is an interval, export the tasks, or "
                "state current_interval under parts."
            ),
        )
        why = {c.item.name: c.why_not for c in self.choices if not c.plan and not unsteady(c)}
        yield from self._of_items(
            "not_planned",
            {name: self._costs[name] for name in why},
            lambda items, first: (
                f"Today's interval stays for {items} that cannot be planned. For "
                f"{self._named(first)}, {why[first].rstrip('.')}."
            ),
        )
        missed = {c.item.name: listing(c.missed) for c in self.choices if c.missed}
        yield from self._of_items(
            "goal_missed",
            self._where(lambda choice: choice.missed),
            lambda items, first: (
                f"No interval meets all the goals of {items}. {self._named(first)} misses that on "
                f"{missed[first]}."
            ),
        )
        yield from self._lifetimes()
        rough = defaultdict[str, float](float)
        for choice, strategy in zip(self.choices, self.strategies, strict=True):
            if choice.group.practice.origin == "rough":
                rough[strategy.item] += abs(strategy.saving)
        yield from self._of_items(
            "rough_interval",
            rough,
            lambda items, first: (
                f"Today's interval of {items}, such as {self._named(first)}, is judged from few "
                "planned jobs. Check it before changing it, or export the tasks."
            ),
        )

    def _lifetimes(self) -> Iterator[Finding]:
        fits = {c.item.name: fit for c in self.choices if c.part and (fit := c.part.source.fitted)}
        yield from self._of_items(
            "log_disagrees",
            {name: self._costs[name] for name, fit in fits.items() if fit.clash},
            lambda items, first: (
                f"The log disagrees with the lifetime of {items}, so the interval stays. For "
                f"{self._named(first)}, {fits[first].clash}."
            ),
        )
        yield from self._of_items(
            "early_failures",
            {name: self._costs[name] for name, fit in fits.items() if fit.hides_wear},
            lambda *_: (
                "More parts fail soon after fitting than one lifetime allows, which hides wear. So "
                "no interval grows, and the savings are less sure than shown. Look at how parts "
                "are fitted."
            ),
        )
        off = {n: w for n, f in fits.items() if (w := f.watch).stated and w.practice != w.stated}
        labels = self.plant.spec.labels
        yield from self._of_items(
            "interval_not_kept",
            {name: self._costs[name] for name in off},
            lambda items, first: (
                f"The jobs of {items} do not keep to the stated interval, from which savings are "
                f"reckoned. For {self._named(first)} it is {labels.time(off[first].stated or 0)}, "
                f"and the log shows {labels.interval(off[first].practice)}."
            ),
        )

    def _stock(self) -> Iterator[Finding]:
        pairs = list(zip(self.compared, self.stock, strict=True))
        why = {s.item: c.why_not for c, s in pairs if not (c.best or c.unused)}
        stakes = {
            s.item: float(self._used[c.item.code]) or self._costs.get(s.item, 0.0) for c, s in pairs
        }
        yield from self._of_items(
            "no_stock_rule",
            {name: stakes[name] for name in why},
            lambda items, first: (
                f"Today's min and max stay for {items} that cannot be planned. For "
                f"{self._named(first)}, {why[first].rstrip('.')}."
            ),
        )
        yield from self._of_items(
            "few_issues",
            {s.item: abs(s.gain) for c, s in pairs if c.tentative},
            lambda items, first: (
                f"The min and max of {items}, such as {self._named(first)}, rest on under five "
                "issues, or on one burst. Take them as tentative."
            ),
        )
        idle = [(c, s) for c, s in pairs if c.unused]
        money = Labels(currency=self.plant.exports.currency).money(sum(s.value for _, s in idle))
        yield from self._of_items(
            "never_issued",
            {s.item: _holding(c) * s.value / (s.unit_price or 1) for c, s in idle},
            lambda items, first: (
                f"There is no issue of {items}, such as {self._named(first)}, with {money} on the "
                "shelf. Their min and max stay; stock them by judgement."
            ),
        )
        exports = self.plant.exports
        if self.issues and (doubt := looks_partial(self.issues)):
            message = f"{exports.readers['movements'].path.name} {doubt}."
            yield Finding("partial_movements", message, at_stake=float(self._used.sum()))
        header = exports.has("items") and ordering_below(exports.readers["items"].headers)
        if header and "reorder_when" not in self.plant.spec.spares:
            message = (
                f"{quoted(header)} suggests a system that orders only below the min. These mins "
                "order at or below, so each would be one too low there; set spares.reorder_when."
            )
            yield Finding("min_convention", message, at_stake=float(self._used.sum()))

    def _reading(self) -> Iterator[Finding]:
        exports, spec = self.plant.exports, self.plant.spec
        readings = exports.readings()
        if lost := exports.unjoined:
            items = dict.fromkeys(
                name for each in lost if each.noun == "item" for name in each.names
            )
            share = max(each.share for each in lost)
            message = f"Not joined: {listing((each.in_words() for each in lost), most=3)}."
            stake = share * (self._maintenance or float(self._used.sum()))
            yield Finding("not_joined", message, tuple(items), stake)
        if bad := {r: n for r in readings if (n := readings[r].accounted["invalid"])}:
            share = max(n / readings[kind].rows for kind, n in bad.items())
            rows = listing(f"{count(n, 'row')} of the {kind}" for kind, n in bad.items())
            stake = share * (self._maintenance or float(self._used.sum()))
            yield Finding("faulty_rows", f"Left out as faulty: {rows}.", at_stake=stake)
        unused = [
            f"{kind}, {words}" for kind, r in readings.items() if (words := r.unused_in_words())
        ]
        if unused:
            yield Finding("unused_columns", f"Columns that play no role: {'; '.join(unused)}.")
        if keys := [
            key for key in ("crew", "budget", "shutdowns") if getattr(spec, key) is not None
        ]:
            message = f"Intervals and stock rules take no account of the {listing(keys)}."
            yield Finding("unused_keys", message, at_stake=spec.budget or 0.0)


def _holding(each: Compared) -> float:
    """Of one piece for a year."""
    settings = each.settings
    if not (settings and settings.spares):
        return 0.0
    return settings.spares.holding_over(HOURS["year"] / settings.labels.hours)

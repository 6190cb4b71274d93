"""The rows of a parts list that are planned from their issues."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import special

from maintplan.decision.misfits import cap_warnings, missed_target, why_no_rule_fits
from maintplan.inputs.build import current_interval_of, issue_terms_of
from maintplan.inputs.plant import PlantInput
from maintplan.jobs.part.part import Part
from maintplan.jobs.part.results import Plan, finite
from maintplan.jobs.plant.backtest import backtest_of, shortfall_warnings
from maintplan.jobs.plant.catalog_results import (
    Backtest,
    CatalogPart,
    HistoryRead,
    PartIssues,
    Unlisted,
)
from maintplan.jobs.plant.items import ItemsToPlan, Progress
from maintplan.jobs.plant.stock_review import current_rule, excess_stock, half_set_warning
from maintplan.life.arrays import Mask
from maintplan.plant.movements import OUTSIZE
from maintplan.spelling import option
from maintplan.stock.issues import ENOUGH, Issues
from maintplan.stock.lumpy import dispersion
from maintplan.stock.terms import SupplyTerms
from maintplan.storeroom.stocked import IssuePlans, StockedRows
from maintplan.words import Labels, count, named, number, whole_if_it_is

_DAYS = Labels("day")
_NO_RULE = Plan(
    interval=None,
    order_quantity=0,
    order_every=math.inf,
    reorder_point=0,
    demand=0.0,
    cost_rate=0.0,
    availability=math.nan,
    reliability=math.nan,
    remaining_life=math.nan,
    score=None,
    inventory_cost=0.0,
    purchase_cost=0.0,
    total_cost=0.0,
)
_MANY_LATE = (3, 0.2)  # the least number, and share, of items that start late in a partial file


class IssuedRows:
    """The plans of the rows that have no lifetime, and what the history says of the others."""

    def __init__(
        self, to_plan: ItemsToPlan, read: PlantInput, backtest: str | None, progress: Progress
    ) -> None:
        assert read.plant.movements
        history = self.history = read.plant.movements
        self.to_plan, self.days = to_plan, history.issues.periods * history.days
        rows = self._stocked_rows()
        self.parts = list(self._parts(rows, rows.plan(progress)))
        if reasons := dict(self._misfits(rows)):
            to_plan.drop(reasons)
            rows, self.parts = self._stocked_rows(), [p for p in self.parts if p.row not in reasons]
        self.backtest: Backtest | None = None
        self.read = self._read(read)
        self.warnings = list(self._warnings())
        if backtest:
            self.parts, self.backtest = backtest_of(rows, self.parts, backtest, history.days)
            self.warnings += shortfall_warnings(self.backtest)

    def _issues(self, rows: list[int]) -> Issues:
        return self.history.of([self.to_plan.items[row].name for row in rows])

    def _stocked_rows(self) -> StockedRows:
        items = list(self.to_plan.stocked.values())
        spares = [item.spares for item in items if item.spares]
        return StockedRows(
            self._issues(list(self.to_plan.stocked)),
            list(map(issue_terms_of, items)),
            self.history.days,
            np.array([self.history.days * 24 / item.labels.hours for item in items]),
            [s.settings for s in spares],
            np.array(
                [None if s.on_hand is None else s.on_hand + s.on_order for s in spares], float
            ),
        )

    def _misfits(self, rows: StockedRows) -> Iterator[tuple[int, str]]:
        """The rows that cannot keep to their own budget, cap or target, each with the reason."""
        for part, terms, burst in zip(self.parts, rows.terms, rows.burst.tolist(), strict=True):
            plan, missed = part.plan, terms.target_stated and not burst
            if not terms.affords(plan.purchase_cost):
                needs = self.to_plan.stocked[part.row].labels.at_least(plan.purchase_cost)
                yield part.row, f"its issues use more than its own budget; raise it to {needs}"
            elif terms.capped and (
                (plan.max or 0) > terms.max_stock or (missed and missed_target(plan, terms))
            ):
                yield part.row, why_no_rule_fits(plan, terms)

    def _parts(self, rows: StockedRows, plans: IssuePlans) -> Iterator[CatalogPart]:
        best, today = (list(zip(*(c.tolist() for c in o), strict=True)) for o in plans[:2])
        summaries, doubts = _summaries(rows.issues, rows.burst), _doubts(rows)
        for index, (row, item) in enumerate(self.to_plan.stocked.items()):
            assert item.spares
            terms, issues, warnings = rows.terms[index], summaries[index], doubts[index]
            plan, current = _plan(terms, best[index], float(rows.rate[index]), issues.step), None
            if settings := item.spares.settings:
                _, _, fill, _, cost, *_ = today[index]
                rule = rows.current_rule(index, (plan.reorder_point, plan.order_quantity))
                current = current_rule(settings, rule, fill, cost, issues.step)
                warnings += half_set_warning(settings)
            if not rows.burst[index]:
                warnings += cap_warnings(plan, terms)
            if 0 < terms.max_stock < rows.issues.usual[index] and not rows.issues.totalled:
                usual = number(rows.issues.usual[index])
                warnings.append(f"spares.max_stock is less than its usual issue, of {usual}.")
            if issues.issues and not terms.lead_time:
                warnings.append("its lead time is 0, so none is kept in reserve; check that.")
            yield CatalogPart(
                name=item.name,
                description=item.description,
                row=row,
                policy="stock",
                time_unit=item.time_unit,
                plan=plan,
                baseline="none",
                saving=None,
                moved=False,
                cheapest_interval=None,
                extra_cost=0.0,
                warnings=tuple(warnings),
                usage=item.usage,
                demand_source="history",
                unit_price=item.spares.unit_price,
                history=issues,
                on_hand=item.spares.on_hand,
                current=current,
                excess_stock=excess_stock(item.spares, plan) if issues.issues else None,
                stockout_risk=finite(float(plans.risk[index])),
            )

    def compared(self, parts: list[CatalogPart]) -> list[CatalogPart]:
        """Parts that have a lifetime, each with its issues, and a warning where those disagree."""
        found = []
        summaries = _summaries(self._issues([part.row for part in parts]))
        for part, issues in zip(parts, summaries, strict=True):
            doubt = _disagreement(self.to_plan.parts[part.row], part.plan, issues, self.days)
            found.append(replace(part, history=issues, warnings=(*part.warnings, *doubt)))
        return found

    def _read(self, read: PlantInput) -> HistoryRead:
        history, issues, reading = self.history, self.history.issues, read.readings[1]
        names = [item.name for item in read.plant.items] + [row.name for row in read.refused]
        listed = set(map(history.names.find, (*names, *read.filtered_out)))
        unlisted = [
            Unlisted(
                history.names.spelt[part], int(issues.counts[part]), float(issues.issued[part])
            )
            for part in np.flatnonzero(issues.counts).tolist()
            if part not in listed
        ]
        return HistoryRead(
            source=reading.source,
            reading=reading.phrases(),
            first=history.first,
            last=history.last,
            days=self.days,
            issues=len(issues.size),
            unlisted=tuple(sorted(unlisted, key=lambda item: -item.issues)),
        )

    def _warnings(self) -> Iterator[str]:
        if names := [item.name for item in self.read.unlisted]:
            yield f"the list lacks {named(names, 'item')} of the history; add rows to plan them."
        if doubt := looks_partial(self.history.issues):
            yield f"{self.read.source} {doubt}, or give {option('since')}."


def looks_partial(issues: Issues) -> str | None:
    late, judged = (issues.watched < issues.periods).sum(), (issues.busy >= ENOUGH).sum()
    if late < _MANY_LATE[0] or late < _MANY_LATE[1] * judged:
        return None
    return (
        f"looks partial: the issues of {late:,} of its {judged:,} busier items start long after it "
        "does. Export the whole time for every item"
    )


def _summaries(issues: Issues, burst: Mask | np.bool_ = np.False_) -> list[PartIssues]:
    enough = (issues.busy >= ENOUGH) & ~burst
    evidence = np.select([enough, issues.counts > 0], ["enough", "few"], "none")
    largest = issues.reduced(np.maximum, issues.size)
    columns = (issues.counts, issues.issued, largest, evidence, dispersion(issues))
    steps = map(whole_if_it_is, issues.step.tolist())
    return list(map(PartIssues, *(column.tolist() for column in columns), steps))


def _doubts(rows: StockedRows) -> list[list[str]]:
    """By part, what a planner should know before trusting the rule."""
    issues, days = rows.issues, rows.days
    found: list[list[str]] = [[] for _ in range(issues.parts)]
    largest, enough = issues.reduced(np.maximum, issues.size), issues.busy >= ENOUGH
    second = issues.reduced(np.maximum, issues.size * (issues.size < largest[issues.part]))
    alone = issues.sums(issues.size == largest[issues.part]) == 1
    for i in np.flatnonzero(~enough).tolist():
        found[i].append(
            f"too few issues to judge ({issues.counts[i]}); the rule is tentative."
            if issues.counts[i]
            else "no issues in the history, so there is no rule."
        )
    for i in np.flatnonzero(enough & alone & (largest > OUTSIZE * second)).tolist():
        found[i].append(
            f"one issue of {number(largest[i])} sets the stock, where the next largest is "
            f"{number(second[i])}; take it out of the history if it will not recur."
        )
    for i in np.flatnonzero(rows.burst).tolist():
        found[i].append(
            f"all its issues are within {_DAYS.span(issues.watched[i] * days, 2)}, which shows no "
            "rate; the rule is tentative, and keeps no more than was ever used in a lead time."
        )
    for i in np.flatnonzero((issues.watched < issues.periods) & ~rows.burst).tolist():
        span = _DAYS.span(issues.watched[i] * days, 2)
        found[i].append(
            f"all its issues are in the last {span}, so it is planned from those alone."
        )
    for i in np.flatnonzero(issues.stopped).tolist():
        span = _DAYS.span(issues.stopped[i] * days, 2)
        found[i].append(f"no issue in the last {span}; check that it is still in use.")
    return found


def _plan(terms: SupplyTerms, outcome: tuple[float, ...], rate: float, step: float) -> Plan:
    """The pieces used count in the total cost, as they do in the cost of a replacement."""
    point, quantity, fill, level, cost, stockouts, orders, waiting = outcome
    if not rate:
        return _NO_RULE
    price, horizon = float(terms.unit_price), float(terms.horizon)
    purchases, in_lead_time = price * rate * horizon, rate * float(terms.lead_time) or None
    return replace(
        _NO_RULE,
        order_quantity=int(quantity),
        order_every=1 / orders,
        reorder_point=whole_if_it_is(point),
        demand=rate * horizon,
        cost_rate=price * rate,
        inventory_cost=cost,
        purchase_cost=purchases,
        total_cost=cost + purchases,
        lead_time_demand=in_lead_time,
        safety_stock=in_lead_time and point - in_lead_time,
        service_level=finite(level),
        fill_rate=finite(fill),
        demand_method="issue history" if in_lead_time else None,
        stockout_cost=stockouts,
        waiting=waiting,
        min=whole_if_it_is(point + step * terms.reorder_below),
        max=whole_if_it_is(point + quantity),
    )


def _disagreement(part: Part, plan: Plan, issues: PartIssues, days: float) -> Iterator[str]:
    """Where the pieces issued are over twice or under half the forecast, and that is no chance.

    The past was run at the current interval; without one, at anything from the plan's to never.
    """
    config, today = part.config, current_interval_of(part.config)
    if not config.labels.hours:
        return
    t = np.array([today] if today else [plan.age_limit, math.inf])
    pieces = part.policy.criteria(t).usage * config.pieces * days * 24 / config.labels.hours
    low, high = float(pieces.min()), float(pieces.max())
    # Pieces that are drawn together are one event, so they prove no more than one does.
    lump = max(issues.pieces / max(issues.issues, 1), config.pieces if part.policy.together else 1)
    events = issues.pieces / lump
    too_few = issues.pieces < low / 2 and special.gammaincc(events + 1, low / lump) < 0.002
    too_many = issues.pieces > 2 * high and special.gammainc(events, high / lump) < 0.002
    if too_few or too_many:
        yield (
            f"the history has {count(issues.pieces, 'piece')} issued, where its lifetime gives "
            f"about {number(low if too_few else high, 2)}; check the lifetime and the units."
        )

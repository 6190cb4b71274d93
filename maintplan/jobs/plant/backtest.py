"""Planning on the earlier part of a history, and replaying the rest."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from maintplan.errors import Fault, InputError
from maintplan.inputs.issues.options import parse_days
from maintplan.inputs.values import parse_option
from maintplan.jobs.part.results import finite
from maintplan.jobs.plant.catalog_results import Backtest, CatalogPart, PartBacktest, Reached
from maintplan.life.arrays import Array, Mask, ignore_float_errors
from maintplan.spelling import option
from maintplan.stock.issue_rules import RuleOutcome
from maintplan.stock.issues import Issues
from maintplan.storeroom.replay import replay
from maintplan.storeroom.stocked import StockedRows
from maintplan.words import Labels, percent, whole_if_it_is

_CLEAR = 0.03  # a shortfall in the mean fill rate that is worth a warning


class _Run(NamedTuple):
    """By part: NaN where it has no rule, and for the fill rate where nothing was asked for."""

    claimed: Array
    fill_rate: Array
    stock: Array


def backtest_of(
    rows: StockedRows, parts: list[CatalogPart], duration: str, days: float
) -> tuple[list[CatalogPart], Backtest]:
    """The parts with their own results, and the summary. A period of the history lasts `days`."""
    whole = rows.issues
    length = round((parse_option(duration, "backtest", parse_days) or 0) / days)
    if not 0 < length <= 0.8 * whole.periods:
        span = Labels("day").span
        message = (
            f"must be from {span(days)} to {span(int(0.8 * whole.periods) * days)}, so that some "
            f"of the history's {span(whole.periods * days)} is left to plan from"
        )
        raise InputError(Fault(message, option("backtest")))
    cut = whole.periods - length
    before, later = whole.between(0, cut), whole.between(cut, whole.periods)
    best, current, *_ = replace(rows, issues=before).plan()
    # Today's settings are completed by what was proposed then, which has not seen the replay.
    then = zip(best.point.tolist(), best.quantity.tolist(), strict=True)
    point, quantity = np.reshape(list(map(rows.current_rule, range(len(parts)), then)), (-1, 2)).T
    proposed = _run(later, best, rows.lead_periods)
    today = _run(later, current._replace(point=point, quantity=quantity), rows.lead_periods)
    below = np.array([terms.reorder_below for terms in rows.terms]) * before.step
    rules = (best.point, best.quantity, best.point + below, best.point + best.quantity)
    columns = (later.issued, *rules, *proposed, *today[1:])
    results = []
    for part, pieces, *row in zip(parts, *(c.tolist() for c in columns), strict=True):
        reorder, lot, low, high = (None if math.isnan(x) else whole_if_it_is(x) for x in row[:4])
        claimed, fill, stock, fill_today, stock_today = map(finite, row[4:])
        run = PartBacktest(
            pieces, reorder, lot, claimed, fill, stock, fill_today, stock_today, low, high
        )
        results.append(replace(part, backtest=run))
    price = np.array([part.unit_price or 0.0 for part in parts])
    ruled, both = ~np.isnan(proposed.claimed), ~np.isnan(proposed.claimed + today.claimed)
    return results, Backtest(
        days=length * days,
        new_parts=int(((before.counts == 0) & (later.counts > 0)).sum()),
        proposed=_reached(proposed, ruled, later, price),
        current=_reached(today, both, later, price),
        proposed_beside_current=_reached(proposed, both, later, price),
    )


@ignore_float_errors
def _run(issues: Issues, rule: RuleOutcome, lead_time: Array) -> _Run:
    point, quantity, claimed, *_ = rule
    known = np.where(np.isnan(point + quantity) | (lead_time == 0), np.nan, 1.0)
    met, stock = replay(issues, np.fmax(point, -1), np.nan_to_num(quantity, nan=1), lead_time)
    return _Run(claimed, np.round(met / issues.issued * known, 9), stock * known)


def _reached(run: _Run, ruled: Mask, issues: Issues, price: Array) -> Reached | None:
    if not (used := ruled & (issues.counts > 0)).any():
        return None
    return Reached(
        parts=int(used.sum()),
        claimed_fill_rate=float(run.claimed[used].mean()),
        fill_rate=float(run.fill_rate[used].mean()),
        piece_fill_rate=float(np.average(run.fill_rate[used], weights=issues.issued[used])),
        stock_value=float(run.stock[ruled] @ price[ruled]),
    )


def shortfall_warnings(backtest: Backtest) -> list[str]:
    if (reached := backtest.proposed) is None:
        return [
            "the backtest shows nothing: no part without a lifetime has issues before and in it."
        ]
    if reached.claimed_fill_rate - reached.fill_rate <= _CLEAR:
        return []
    return [
        f"the backtest fell short: a fill rate of {percent(reached.fill_rate)} was reached where "
        f"{percent(reached.claimed_fill_rate)} was claimed. Later issues outgrew the earlier ones, "
        "and may do so again; raise spares.fill_rate for the parts that matter."
    ]

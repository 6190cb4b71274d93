"""A lower bound on the inventory cost, which needs no distribution of demand."""

from dataclasses import replace

import numpy as np

from maintplan.life.arrays import Array, Numbers, ignore_float_errors
from maintplan.stock.orders import Orders
from maintplan.stock.rules import Stock
from maintplan.stock.terms import StockRules

_MARGIN = 4  # on the length of a queue, for demand that comes in clusters


@ignore_float_errors
def rules_at_least(stock: Stock) -> StockRules:
    """Rules whose cost no real rule beats. They are the real ones where `Stock.rules` is quick:
    with no lead time, and no joint choice."""
    terms = stock.terms
    plain = replace(terms, lead_time=0.0, lead_times=None, service_level=0.5, per_job=None)
    plain = replace(plain, fill_rate=None, stockout_cost=None, order_ahead=False)
    rules = replace(stock, terms=plain).rules()
    if not np.any(slow := terms.joint | (terms.lead_time > 0)):
        return rules
    planned = np.nan_to_num(stock.criteria.planned_usage / stock.criteria.usage)
    bound = (_joint_bound if terms.joint else _bound_by_service_level)(stock, planned)
    # A cap may cut the stock below the target's, discounting may weigh its use at nothing, and
    # doubt moves the mean demand, on which the bound for a target rests.
    unsure = stock.policy.discount is not None or bool(terms.doubt and terms.stockout_cost is None)
    unknown = np.isfinite(stock.most_stock) | (unsure and terms.joint)
    return replace(
        rules,
        inventory_cost=np.where(slow, np.where(unknown, 0.0, bound), rules.inventory_cost),
        idle_saving=rules.idle_saving + _most_idle_saving(stock),
        fits=rules.fits | slow,
    )


@ignore_float_errors
def most_idle(stock: Stock) -> Numbers:
    """The greatest share of the use that standing positions could save.

    With no stock it is under the demand of a position in a lead time. Where waiting is dear and
    nothing caps the stock, the best rule runs out only with a chance of holding over waiting, and
    the queue is then of the order of a lead time's demand.
    """
    if (terms := stock.terms).stockout_cost is None:
        return 0.0
    each = _most_in_lead_time(stock)
    holding = terms.holding_cost / terms.horizon * terms.pieces(stock.policy)
    queue = _MARGIN * (1 / terms.units + each + stock.policy.together)
    by_price = queue * holding / np.maximum(_waiting_price(stock), 0)
    free = np.isinf(stock.most_stock) & (stock.policy.discount is None)
    return np.minimum(np.where(free, np.fmin(each, by_price), each), 1.0)


def _most_in_lead_time(stock: Stock) -> Array:
    """A bound on the mean number of jobs at one position."""
    each, doubt = stock.criteria.usage / stock.policy.spares_each, stock.terms.doubt
    more = (
        np.maximum(doubt.mean(stock.policy.age_limit(stock.criteria.interval)), 1) if doubt else 1
    )
    return np.asarray(each * stock.terms.lead_time * more)


def _waiting_price(stock: Stock) -> Numbers:
    """What a waiting position costs, less the maintenance that it saves."""
    price = stock.terms.stockout_cost
    assert price is not None
    return price - np.nan_to_num(stock.criteria.cost_rate, posinf=0.0)


def _most_idle_saving(stock: Stock) -> Numbers:
    """Standing is a saving only where it costs less than running does."""
    if (terms := stock.terms).stockout_cost is None:
        return 0.0
    gain = np.maximum(-_waiting_price(stock), 0) * terms.units * terms.horizon
    return gain * most_idle(stock) * np.maximum(stock.present_share, 1)


def _least(orders: Orders) -> Array:
    return orders.cost(orders.best())


def _bound_by_service_level(stock: Stock, planned: Array) -> Array:
    """A demand of a round has 0 to units − 1 others after it, each as likely; s must cover some."""
    terms = stock.terms
    covered = np.nan_to_num(
        np.clip((np.asarray(terms.service_level) - 1 + planned) / planned, 0, 1)
    )
    return _least(stock.orders(np.maximum(terms.units * covered * stock.policy.together - 1, 0)))


def _joint_bound(stock: Stock, planned: Array) -> Array:
    """The cost if demand in a lead time were always at its mean."""
    terms, policy = stock.terms, stock.policy
    orders = stock.orders(0.0)
    pieces = terms.pieces(policy)
    size = terms.units * pieces if policy.together else pieces
    # Spares come one by one where failures take them too.
    batch = pieces if policy.renewed_by_failure else size
    if terms.stockout_cost is None:
        mean = stock.rate * terms.lead_time * (1 - planned * terms.order_ahead)
        kept = (mean > 1e-6) & (terms.service_level is not None)  # a service level needs a spare
        orders = replace(orders, buffer=kept - mean - batch / 2)
    else:  # whatever the reorder point, a wider span of positions holds more or waits more
        price = np.maximum(_waiting_price(stock), 0) / (1 + _most_in_lead_time(stock))
        waiting = price * terms.horizon / pieces
        orders = replace(orders, order_cost=orders.order_cost * (1 - most_idle(stock)))
        holding = terms.holding_cost * np.nan_to_num(waiting / (waiting + terms.holding_cost))
        holding, buffer, _ = np.broadcast_arrays(holding, -batch / 2, planned)
        orders = replace(orders, holding_cost=holding, buffer=buffer)
    # Spares that go several at a time take one order each time, unless an order is larger still.
    together = orders.demand * (planned if policy.together else pieces > 1)
    small = (
        _least(replace(orders, demand=orders.demand - together))
        + orders.order_cost * together / size
    )
    large = _least(replace(orders, least_packs=np.maximum(orders.least_packs, size // orders.pack)))
    return np.where(orders.holding_is_free, 0.0, np.minimum(small, large))

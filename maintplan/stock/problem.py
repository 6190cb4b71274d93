"""The stock problem of a policy: the spares that it uses, and their demand in a lead time."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from maintplan.errors import Fault, InputError
from maintplan.life.arrays import Array, Mask, Numbers, ignore_float_errors, take
from maintplan.life.counts import NONE
from maintplan.policies.base import Cases, Criteria, LeadDemand, Policy
from maintplan.stock.joint import JointProblem
from maintplan.stock.lead_time import demand_in, doubted_demand, longest
from maintplan.stock.orders import Orders, whole_packs
from maintplan.stock.shortfall import Shortfall
from maintplan.stock.standing import Standing
from maintplan.stock.terms import SupplyTerms

MOST_IN_LEAD_TIME = 100_000_000
TOO_MANY = Fault(
    f"over {MOST_IN_LEAD_TIME:,} spares would be used in it; check it and the intervals",
    key="spares.lead_time",
)

NO_DEMAND = 1e-11
SLACK = 1e-9  # a bound or a target is met when missed by no more than this share of it


@dataclass(frozen=True)
class StockProblem:
    """The stock problem at each interval of `criteria`. `known` has the demand at any intervals
    for which it is worked out already."""

    policy: Policy
    criteria: Criteria
    terms: SupplyTerms
    known: Mapping[float, LeadDemand] = field(default_factory=dict)

    @cached_property
    def rate(self) -> Array:
        """The spares that all positions use in a time unit."""
        return np.asarray(self.criteria.usage * self.terms.units * self._per_job)

    @property
    def _per_job(self) -> Numbers:
        return 1 if self.terms.per_job is None else self.terms.per_job

    @cached_property
    def pack(self) -> Numbers:
        """Orders are in whole jobs too, where the supplier's packs allow that."""
        pack = self.terms.pack_size
        return np.where(self._per_job % pack == 0, self._per_job, pack)

    @cached_property
    def most_stock(self) -> Array:
        smallest = np.maximum(self.least_order(), self.terms.pieces(self.policy))
        return self._each(self.terms.most_stock(self.rate, smallest))

    @property
    def too_many(self) -> Mask:
        terms = self.terms  # a mixture is held whole, from its least demand to its most
        reach = 20 * longest(terms.lead_times) if terms.lead_times else terms.lead_time
        return np.asarray(self.rate * reach * (terms.lead_time > 0) > MOST_IN_LEAD_TIME)

    @ignore_float_errors
    def least_order(self) -> Array:
        terms = self.terms
        for_horizon = terms.units * self._per_job * terms.horizon / self.criteria.interval
        least = np.maximum(np.where(terms.min_order, terms.min_order, for_horizon), self._per_job)
        return whole_packs(least, self.pack) * self.pack

    def _each(self, values: ArrayLike | None) -> Array:
        return np.full(self.rate.shape, values, float)

    @cached_property
    def lead_demand(self) -> dict[int, LeadDemand]:
        """By row, for those with a lead time."""
        if self.too_many.any():
            raise InputError(TOO_MANY)
        lead_time, units = self._each(self.terms.lead_time), self._each(self.terms.units)
        t = self.criteria.interval.tolist() if self.known else []
        known = {row: self.known[x] for row, x in enumerate(t) if x in self.known}
        if not len(rows := np.setdiff1d(np.flatnonzero(lead_time), list(known)).astype(np.intp)):
            return known
        terms = self.terms
        cases = Cases(self.criteria.interval, lead_time, units, terms.order_ahead)
        rate = self.rate / self._per_job
        own = take((self.policy, cases, terms.lead_times, rate), rows)
        found = doubted_demand(take(terms.doubt, rows), *own) if terms.doubt else demand_in(*own)
        return known | dict(zip(rows.tolist(), found, strict=True))

    @ignore_float_errors
    def orders(self, point: Numbers) -> Orders:
        """The order quantity problem under these reorder points."""
        terms = self.terms
        buffer = np.where(terms.lead_time, 0.5 + point - self.rate * terms.lead_time, 0.0)
        fields = (self.rate * terms.horizon, terms.order_cost, terms.holding_cost, buffer)
        packs = (self.pack, self.least_order() / self.pack)
        return Orders(*np.broadcast_arrays(*fields, *packs))

    @cached_property
    @ignore_float_errors
    def joint(self) -> JointProblem:
        terms, policy, each = self.terms, self.policy, self._each
        instant = LeadDemand(NONE, "", policy.spares_each, NONE)
        demands = [self.lead_demand.get(row, instant) for row in range(len(self.rate))]
        batch, pieces = each([d.batch for d in demands]) * self._per_job, terms.pieces(policy)
        at_random = Shortfall([demand.at_random for demand in demands], batch.max() > 1)
        rounds = self.criteria.planned_usage / policy.spares_each * policy.together
        round_size = each(terms.units * pieces)
        singles = np.maximum(self.rate - rounds * round_size, 0.0)

        def target(wanted: Numbers | None) -> Array:
            """There is none to reach where nothing unforeseen is ever needed."""
            needed = at_random.mean > NO_DEMAND if terms.joint else terms.lead_time > 0
            return each(0.0 if wanted is None else wanted * needed)

        return JointProblem(
            at_random=at_random,
            further=Shortfall([demand.further for demand in demands], batch.max() > 1),
            batch=batch,
            positions=batch / pieces,
            singles=singles / batch,
            rounds=rounds,
            round_size=round_size,
            order_cost=each(terms.order_cost),
            holding_rate=each(terms.holding_cost / terms.horizon),
            stockout_cost=each(0.0 if terms.stockout_cost is None else terms.stockout_cost),
            service_target=target(terms.service_level),
            fill_target=target(terms.fill_rate),
            pack=each(self.pack),
            least_packs=each(self.least_order() / self.pack),
            most_stock=self.most_stock,
            most_waiting=self._most_waiting(terms.least_availability),
            standing=Standing(
                units=each(terms.units),
                slowed=np.fmin(singles / self.rate, 1.0),
                running_cost=np.where(
                    self.criteria.cost_rate < np.inf, self.criteria.cost_rate, 0.0
                ),
                present_share=self.present_share,
            ),
        )

    @cached_property
    @ignore_float_errors
    def present_share(self) -> Array:
        """Where waiting is weighed against holding, both are discounted as maintenance is."""
        if self.policy.discount is None or self.terms.stockout_cost is None:
            return self._each(1.0)
        share = self.policy.present_usage(self.criteria.interval) / self.criteria.usage
        return np.where(np.isfinite(share), np.maximum(share, 1e-12), 1.0)

    @ignore_float_errors
    def _most_waiting(self, availability: Numbers | None) -> Array | None:
        """Infinite where no stock could give this availability, since the policy does not."""
        if availability is None or not np.any(availability):
            return None
        spare = 1 - availability * (1 - SLACK / 2) / self.criteria.availability
        return np.where(spare > 0, spare * self.terms.units, np.inf)

    def _problem_for(self, availability: Numbers | None) -> JointProblem:
        if availability is None:
            return self.joint
        wanted = np.maximum(availability, self.terms.least_availability)
        return replace(self.joint, most_waiting=self._most_waiting(wanted))

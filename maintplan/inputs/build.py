"""From a checked config to the plain objects that the maths takes."""

import math
from typing import TYPE_CHECKING, Any

from maintplan.decision.preferences import CRITERIA, Goal, Levels, Limit, Limits, Preferences
from maintplan.errors import InputError
from maintplan.inputs.config import Config, StockItem
from maintplan.inputs.document import KeyPath
from maintplan.inputs.lifetime import DistributionSpec, Stated, from_spec
from maintplan.inputs.load import FOR_ORDERS, missing
from maintplan.inputs.spares import Spares
from maintplan.inputs.values import plain
from maintplan.inputs.varying import ByMode
from maintplan.life import CompetingModes, Lifetime
from maintplan.life.parameters import parameters_of
from maintplan.policies import POLICIES, Policy, Prices
from maintplan.policies.failure_finding import FailureFinding
from maintplan.stock.terms import USUAL_FILL, SupplyTerms
from maintplan.words import HOURS, quoted, suggestion

if TYPE_CHECKING:
    from maintplan.plant.history import History


def policy_of(config: Config, life: Lifetime) -> Policy:
    kind = POLICIES[config.policy]
    if config.formulas == "published":
        from maintplan.policies.published import PUBLISHED

        kind = PUBLISHED.get(config.policy, kind)
    costs, stops = config.costs, config.downtime
    preventive = costs.preventive or costs.corrective  # without one, nothing is planned
    prices = Prices(preventive, costs.corrective, stops.preventive, stops.corrective)
    longest = config.intervals[-1] if config.intervals and config.intervals[-1] < math.inf else 0.0
    lookahead = max(config.horizon or 0.0, config.current_interval or 0.0, longest)
    rate = (
        config.discount_rate
        and math.log1p(config.discount_rate) * config.labels.hours / HOURS["year"]
    )
    return kind(life, prices, lookahead, rate or None, **sections_of(config, kind, life))


def intervals_of(config: Config) -> tuple[float, ...] | None:
    """The finite candidates; None where they are to be proposed."""
    if not POLICIES[config.policy].has_interval or config.intervals == (math.inf,):
        return ()
    return config.intervals


def current_interval_of(config: Config) -> float | None:
    """Today's interval, if there is a preventive cost to price it with."""
    policy = POLICIES[config.policy]
    priced = config.costs.preventive or (policy.has_interval and not policy.replaces_early)
    return config.current_interval if priced else None


def stated_of(config: Config, history: "History | None") -> Stated:
    """What bears on how its records are read. A look does not make a part new."""
    lead_time = config.spares.lead_time if config.spares else 0.0
    if isinstance(lead_time, DistributionSpec):
        lead_time = float(from_spec(lead_time).mean)
    return Stated(
        history=history,
        units=config.units if "units" in config.model_fields_set else None,
        interval=config.current_interval if POLICIES[config.policy].shows_ahead else None,
        lead_days=lead_time * config.labels.hours / 24,
    )


def shutdown_step_of(config: Config) -> float | None:
    """The time between shutdowns, where the choice of its multiple is left to the plan."""
    spec, given = config.shutdowns, intervals_of(config)
    if spec is None or spec.rule or (given is not None and len(given) < 2):
        return None
    return spec.every


def sections_of(config: Config, policy: type[Policy], life: Lifetime) -> dict[str, Any]:
    """Those of the policy's own sections that the config gives whole."""
    found = {}
    for name, (kind, _) in policy.sections().items():
        if given := getattr(config, name):
            values = {key: getattr(given, key) for key in parameters_of(kind)}
            if None not in values.values():
                own = {key: _plain(v, config, (name, key), life) for key, v in values.items()}
                found[name] = kind(**own)
    return found


def _plain(value: Any, config: Config, path: KeyPath, life: Lifetime) -> Any:
    """A distribution as a Lifetime, and times by mode in the order of the life's modes."""
    if isinstance(value, DistributionSpec):
        return from_spec(value)
    if not isinstance(value, ByMode):
        return value
    if not isinstance(life, CompetingModes):
        if len(value) == 1 and (config.lifetime.modes or config.lifetime.by_mode):  # just one mode
            return _plain(next(iter(value.values())), config, path, life)
        remedy = "give one time, or set lifetime.modes or lifetime.by_mode"
        raise InputError(config.fault(path, f"names modes, but the lifetime has none; {remedy}"))
    times = {plain(name): time for name, time in value.items()}
    faults = [
        config.fault((*path, name), f"is no mode of the lifetime; {suggestion(name, life.names)}")
        for name in value
        if plain(name) not in map(plain, life.names)
    ] or [
        config.fault(path, f"lacks the mode {quoted(name)}; add it, with 0 if it gives no warning")
        for name in life.names
        if plain(name) not in times
    ]
    if faults:
        raise InputError(*faults)
    return tuple(_plain(times[plain(name)], config, path, life) for name in life.names)


def check_tests_have_a_purpose(config: Config, goals_count: bool = True) -> None:
    """Without a price or a bound on hidden failure, the cheapest plan would be never to test."""
    if config.policy != FailureFinding.name or getattr(config, "inspection").undetected_cost:  # noqa: B009
        return
    wanted = [limit.name for limit in limits_of(config) if limit.side == "min"]
    if goals_count and config.goals:
        wanted += config.goals.stated()
    if not {"availability", "reliability"} & set(wanted):
        message = "missing; to choose an interval, give it or limits.availability.min"
        raise InputError(config.fault(("inspection", "undetected_cost"), message))


def terms_of(config: Config) -> SupplyTerms:
    spares = config.spares
    if spares is None or config.horizon is None:
        raise InputError(*missing(config.document, FOR_ORDERS).values())
    priced = spares.stockout_cost is not None
    by_level = "service_level" in spares.model_fields_set or not (priced or spares.fill_rate)
    ahead = priced if spares.order_ahead is None else spares.order_ahead
    bounds = config.limits and config.limits.availability
    return SupplyTerms(
        units=config.units,
        **_supply(spares, config.horizon),
        service_level=spares.service_level if by_level else None,
        fill_rate=spares.fill_rate if spares.lead_time else None,
        order_ahead=ahead and bool(priced or spares.lead_time or POLICIES[config.policy].together),
        least_availability=(bounds and bounds.min) or 0.0,
    )


def issue_terms_of(item: StockItem) -> SupplyTerms:
    """The target is a fill rate of 95%, unless the row states another or prices its stock-outs."""
    spares = item.spares
    assert spares and item.horizon  # a list's reader refuses a row without them
    by_level = "service_level" in spares.model_fields_set
    usual = None if by_level or spares.stockout_cost is not None else USUAL_FILL
    return SupplyTerms(
        units=1,
        **_supply(spares, item.horizon),
        service_level=spares.service_level if by_level else None,
        fill_rate=spares.fill_rate or usual,
    )


def _supply(spares: Spares, horizon: float) -> dict[str, Any]:
    lead_time, lead_times = spares.lead_time, None
    if isinstance(lead_time, DistributionSpec):
        lead_time = float((lead_times := from_spec(lead_time)).mean)
    return {
        "horizon": horizon,
        "order_cost": spares.order_cost,
        "holding_cost": spares.holding_over(horizon),
        "unit_price": spares.unit_price or 0.0,
        "budget": math.inf if spares.budget is None else spares.budget,
        "pack_size": spares.pack_size,
        "min_order": 0 if spares.min_order == "horizon" else spares.min_order,
        "lead_time": lead_time,
        "lead_times": lead_times,
        "stockout_cost": spares.stockout_cost,
        "per_job": spares.per_job if spares.per_job > 1 else None,
        "max_stock": math.inf if spares.max_stock is None else float(spares.max_stock),
        "shelf_life": spares.shelf_life or math.inf,
        "target_stated": bool(spares.fill_rate) or "service_level" in spares.model_fields_set,
        "reorder_below": spares.reorder_when == "below",
    }


def limits_of(config: Config) -> Limits:
    if config.limits is None:
        return ()
    return tuple(
        Limit(name, side, bound)
        for name in CRITERIA
        for side in ("min", "max")
        if (bound := getattr(getattr(config.limits, name), side, None)) is not None
    )


def levels_of(config: Config) -> Levels:
    """The stated goals by priority. Those that `priorities` does not name form a last level."""
    stated = config.goals.stated() if config.goals else {}
    rest = tuple(name for name in stated if name not in sum(config.priorities, ()))
    levels = (
        tuple(Goal(name, *stated[name]) for name in level if name in stated)
        for level in (*config.priorities, rest)
    )
    return tuple(filter(None, levels))


def preferences_of(config: Config) -> Preferences:
    return Preferences(
        limits=limits_of(config),
        weights=dict(config.weights or ()),
        comparisons=config.comparisons or (),
        levels=levels_of(config),
        prefer_cost=config.prefer == "cost",
        table_3=config.formulas == "published",
    )

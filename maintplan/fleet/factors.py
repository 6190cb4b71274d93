"""A fleet with some of its inputs multiplied, as a study's factors ask."""

from dataclasses import replace
from typing import Any, TypeVar

from maintplan.fleet.model import Factor, Fleet, LeadTime

T = TypeVar("T")

PAPER_FACTORS = (
    Factor("dispersion", 1.0, 5.0, ("replenishment_lead_time", "emergency_lead_time")),
    Factor("holding", 0.2, 5.0, ("holding_rate",)),
    Factor("ordering", 1.0, 5.0, ("order_cost", "order_cost_per_extra")),
    Factor("quality", 0.2, 5.0, ("preventive.cost.per_quality",)),
    Factor("downtime", 0.2, 5.0, ("downtime_cost",)),
    Factor("expediting", 0.2, 5.0, ("expedite_cost",)),
)
"""Table A7 of Wang and Djurdjanovic (2018)."""


def scaled(fleet: Fleet, factor: Factor, by: float) -> Fleet:
    """Multiply the factor's inputs wherever they occur, overrides included."""
    names = {
        key.replace(".", "_") + term
        for key in factor.scales
        for term in ("", "_fixed", "_per_quality")
    }

    def scale(item: T, **more: Any) -> T:
        changes = {key: _times(value, by) for key, value in vars(item).items() if key in names}
        return replace(item, **changes, **more)  # type: ignore[type-var]

    assets = tuple(
        scale(asset, parts=tuple(replace(p, maintenance=scale(p.maintenance)) for p in asset.parts))
        for asset in fleet.assets
    )
    return replace(fleet, spares=tuple(map(scale, fleet.spares)), assets=assets)


def _times(value: LeadTime | float | None, by: float) -> LeadTime | float | None:
    if isinstance(value, LeadTime):
        return replace(value, factor=value.factor * by)
    return None if value is None else value * by

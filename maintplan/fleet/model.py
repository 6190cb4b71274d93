"""A fleet with every default and override resolved, and a plan for it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from maintplan.errors import Fault
from maintplan.life.arrays import Array, Numbers
from maintplan.life.base import Lifetime
from maintplan.words import Labels


@dataclass(frozen=True)
class LeadTime:
    """`factor` times a draw from `distribution`; with no distribution, just `factor`."""

    factor: float
    distribution: Lifetime | None = None

    @property
    def mean(self) -> float:
        return self.factor * (float(self.distribution.mean) if self.distribution else 1.0)

    def quantile(self, p: Numbers) -> Array:
        return self.factor * (self.distribution.quantile(p) if self.distribution else np.ones(1))


@dataclass(frozen=True)
class Maintenance:
    """A cost or time is fixed + per_quality × quality. None: the config does not say."""

    preventive_cost_fixed: float = 0.0
    preventive_cost_per_quality: float = 0.0
    preventive_time_fixed: float = 0.0
    preventive_time_per_quality: float = 0.0
    corrective_cost_fixed: float = 0.0
    corrective_cost_per_quality: float = 0.0
    corrective_time_fixed: float = 0.0
    corrective_time_per_quality: float = 0.0
    emergency_cost: float = 0.0
    expedite_cost: float | None = None
    worst_life_fraction: float | None = None

    def at_quality(self, amount: str, quality: Numbers) -> Numbers:
        """`amount` is "preventive_cost", "corrective_time" or the like."""
        return getattr(self, f"{amount}_fixed") + getattr(self, f"{amount}_per_quality") * quality

    def life_fraction(self, quality: Numbers) -> Array:
        """The share of a new part's life that a preventive replacement of quality v gives:
        (1 − α)v + α, where α is `worst_life_fraction` (Wang and Djurdjanovic 2018)."""
        worst = self.worst_life_fraction or 1.0
        return np.asarray((1 - worst) * quality + worst)


@dataclass(frozen=True)
class AssetPart:
    """`spare` indexes the fleet's spares. `triggers` ascend; infinity runs it to failure."""

    spare: int
    life: Lifetime
    triggers: tuple[float, ...]
    maintenance: Maintenance


@dataclass(frozen=True)
class Asset:
    name: str
    parts: tuple[AssetPart, ...]
    downtime_cost: float
    lead_time: LeadTime
    emergency_lead_time: LeadTime


@dataclass(frozen=True)
class Spare:
    name: str
    holding_rate: float
    order_cost: float
    order_cost_per_extra: float
    replenishment_lead_time: LeadTime

    def batch_cost(self, quantity: Numbers) -> Numbers:
        return self.order_cost + self.order_cost_per_extra * (quantity - 1)


@dataclass(frozen=True)
class SearchOptions:
    """The values that a search may choose from, ascending."""

    reorder_point: tuple[int, ...]
    order_quantity: tuple[int, ...]
    expedite: tuple[float, ...]
    quality: tuple[float, ...]


@dataclass(frozen=True)
class Factor:
    """A study multiplies the inputs named in `scales` by `low`, and by `high`."""

    name: str
    low: float
    high: float
    scales: tuple[str, ...]


@dataclass(frozen=True)
class FleetSource:
    """Where a fleet came from. `origins` tell of lifetimes that were fitted to records.

    `search_faults` faults stop a search, but not a simulation.
    """

    files: tuple[Path, ...] = ()
    origins: tuple[str, ...] = ()
    horizon_place: str = ""
    search_faults: tuple[Fault, ...] = ()


@dataclass(frozen=True)
class Fleet:
    """Made by `load_fleet`. `horizon` and all other times are in `units.time_unit`."""

    name: str
    units: Labels
    horizon: float
    spares: tuple[Spare, ...]
    assets: tuple[Asset, ...]
    options: SearchOptions
    factors: tuple[Factor, ...] = ()
    warnings: tuple[str, ...] = ()
    source: FleetSource = FleetSource()

    def parts(self) -> Iterator[tuple[Asset, AssetPart]]:
        return ((asset, part) for asset in self.assets for part in asset.parts)


def missing_terms(asset: Asset, expedite: float, quality: float) -> Iterator[tuple[str, str]]:
    """What the config must also say before an asset can have these settings."""
    if expedite > 0 and any(p.maintenance.expedite_cost is None for p in asset.parts):
        yield "expedite", "above 0 needs `maintenance.expedite_cost` in the config; add it"
    if quality < 1 and any(p.maintenance.worst_life_fraction is None for p in asset.parts):
        yield "quality", "below 1 needs `maintenance.worst_life_fraction` in the config; add it"


@dataclass(frozen=True)
class StockRule:
    """Order `order_quantity` when stock falls to `reorder_point`; −1 never stocks the spare."""

    reorder_point: int
    order_quantity: int


@dataclass(frozen=True)
class AssetRule:
    """After a failure, shipping takes 1 / (1 + `expedite`) of its usual time. `quality` runs from
    0 to 1 (as good as new). `triggers` holds, for each of the asset's parts, the age in the fleet's
    time unit at which its spare is ordered; None runs that part to failure."""

    expedite: float
    quality: float
    triggers: tuple[float | None, ...]


@dataclass(frozen=True)
class Plan:
    """The rule of every spare and of every asset, by name."""

    spares: Mapping[str, StockRule]
    assets: Mapping[str, AssetRule]


def part_names(fleet: Fleet, asset: Asset) -> tuple[str, ...]:
    return tuple(fleet.spares[part.spare].name for part in asset.parts)

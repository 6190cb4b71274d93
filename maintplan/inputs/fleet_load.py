"""From a config file to a Fleet."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from maintplan.errors import Fault, InputError
from maintplan.fleet.model import (
    Asset,
    AssetPart,
    Factor,
    Fleet,
    FleetSource,
    LeadTime,
    Maintenance,
    SearchOptions,
    Spare,
    missing_terms,
)
from maintplan.inputs.document import Document, KeyPath, key_name
from maintplan.inputs.fleet import AssetSpec, FleetSpec, PartSpec, SpareSpec
from maintplan.inputs.life_source import resolve
from maintplan.inputs.lifetime import DistributionSpec, LifetimeSpec, from_spec
from maintplan.inputs.section import Section, validate
from maintplan.inputs.yaml_file import read_yaml
from maintplan.life.base import Lifetime
from maintplan.spelling import option
from maintplan.words import Labels, listing, quoted

_FEW_LIVES = 3


def load_fleet(path: str | Path, overrides: Mapping[str, Any] | None = None) -> Fleet:
    """Read and check the fleet's config at `path`. Raises InputError.

    `overrides` maps dotted keys to values, as {"horizon": "20 years"}; None removes a key.
    """
    document = read_yaml(Path(path))
    if "lifetime" in document.data and "assets" not in document.data:
        message = "this is one part's config; `maintplan fleet` shows how to start a fleet's"
        raise InputError(Fault(message, str(path)))
    for key, value in (overrides or {}).items():
        document = document.with_value(key, value, option("overrides"))
    return _FleetBuilder(validate(FleetSpec, document), document).fleet()


def default_triggers(life: Lifetime) -> tuple[float, ...]:
    """The mean life ± 0 to 2.5 standard deviations in steps of 0.5, where positive."""
    mean, deviation = float(life.mean), math.sqrt(life.variance)
    ages = (mean + half * deviation / 2 for half in range(-5, 6))
    return tuple(float(f"{age:.8g}") for age in ages if mean * 1e-9 < age < math.inf)


def _lead_time(spec: float | DistributionSpec) -> LeadTime:
    return LeadTime(1.0, from_spec(spec)) if isinstance(spec, DistributionSpec) else LeadTime(spec)


def _given(section: Section | None, prefix: str = "") -> Iterator[tuple[str, float]]:
    """The numbers that a `maintenance` section gives, under Maintenance's field names."""
    for key, value in section or ():
        if isinstance(value, Section):
            yield from _given(value, f"{prefix}{key}_")
        elif value is not None:
            yield prefix + key, value


class _FleetBuilder:
    """Resolves a checked config, gathering faults and warnings on the way."""

    def __init__(self, spec: FleetSpec, document: Document) -> None:
        self.spec, self.document = spec, document
        self.faults: list[Fault] = []
        self.search_faults: list[Fault] = []
        self.warnings: list[str] = []
        self.origins: list[str] = []
        self.files = [document.file] if document.file else []
        self.lives: dict[LifetimeSpec, Lifetime] = {}

    def fleet(self) -> Fleet:
        spec = self.spec
        options = SearchOptions(**{key: tuple(sorted(set(values))) for key, values in spec.options})
        spares = tuple(self._spare(*item) for item in spec.spares.items())
        assets = tuple(self._asset(*item) for item in spec.assets.items())
        for asset in assets:
            for key, message in missing_terms(asset, options.expedite[-1], options.quality[0]):
                self.search_faults.append(self.document.fault(("options", key), message))
        self._warn_of_short_horizon(spares, assets)
        if self.faults:
            raise InputError(*dict.fromkeys(self.faults))
        factors = spec.study.factors if spec.study else {}
        return Fleet(
            name=spec.name,
            units=Labels(spec.time_unit, spec.currency),
            horizon=spec.horizon,
            spares=spares,
            assets=assets,
            options=options,
            factors=tuple(Factor(name, f.low, f.high, f.scales) for name, f in factors.items()),
            warnings=tuple(self.warnings),
            source=FleetSource(
                tuple(self.files),
                tuple(self.origins),
                self.document.fault(("horizon",), "").place,
                tuple(dict.fromkeys(self.search_faults)),
            ),
        )

    def _warn_of_short_horizon(self, spares: tuple[Spare, ...], assets: tuple[Asset, ...]) -> None:
        longest = self.spec.horizon / _FEW_LIVES
        lasting = {spares[p.spare].name for a in assets for p in a.parts if p.life.mean > longest}
        if lasting:
            names = listing(sorted(lasting), most=6)
            self.warnings.append(
                f"the horizon is under {_FEW_LIVES} mean lives of {names}, so starting with new "
                "parts and full stock flatters the cost; lengthen it for long-run figures"
            )

    def _spare(self, name: str, spec: SpareSpec) -> Spare:
        if all(part.spare != name for asset in self.spec.assets.values() for part in asset.parts):
            self.warnings.append(f"no asset has the spare {quoted(name)} among its parts")
        own = spec.replenishment_lead_time
        lead_time = _lead_time(self.spec.replenishment_lead_time if own is None else own)
        return Spare(name, spec.holding_rate, spec.order_cost, spec.order_cost_per_extra, lead_time)

    def _asset(self, name: str, spec: AssetSpec) -> Asset:
        parts = (self._part(p, ("assets", name, "parts", i)) for i, p in enumerate(spec.parts))
        return Asset(
            name,
            tuple(parts),
            spec.downtime_cost,
            _lead_time(spec.lead_time),
            _lead_time(spec.emergency_lead_time),
        )

    def _part(self, spec: PartSpec, path: KeyPath) -> AssetPart:
        spare = self.spec.spares[spec.spare]
        owner = path if spec.lifetime else ("spares", spec.spare)
        life = self._life(spec.lifetime or spare.lifetime, owner)
        ages = spec.triggers or spare.triggers or default_triggers(life)
        if not ages:
            message = "missing; list ages to try, as this lifetime has no standard deviation"
            self.search_faults.append(self.document.fault((*owner, "triggers"), message))
        triggers = tuple(sorted({age or math.inf for age in ages}))
        index = list(self.spec.spares).index(spec.spare)
        return AssetPart(index, life, triggers, self._maintenance(spec, spare))

    def _life(self, spec: LifetimeSpec, owner: KeyPath) -> Lifetime:
        if spec not in self.lives:
            sourced = resolve(spec)
            self.lives[spec] = sourced.life
            clash = [f"the log disagrees with the fit: {sourced.clash}"] * bool(sourced.clash)
            self.warnings += [f"{key_name(owner)}: {w}" for w in (*sourced.warnings, *clash)]
            self.origins += [f"{key_name(owner)}: {sourced.origin}"] if sourced.origin else []
            self.files += sourced.files
        return self.lives[spec]

    def _maintenance(self, part: PartSpec, spare: SpareSpec) -> Maintenance:
        sections = (self.spec.maintenance, spare.maintenance, part.maintenance)
        given = {key: value for section in sections for key, value in _given(section)}
        for kind in ("preventive", "corrective"):
            if not any(key.startswith(f"{kind}_cost") for key in given):
                message = "missing; add the cost of one replacement here, or in every spare"
                self.faults.append(self.document.fault(("maintenance", kind, "cost"), message))
        return Maintenance(**given)

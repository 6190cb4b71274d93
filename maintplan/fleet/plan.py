"""A plan, whether it fits a fleet, and its file."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import yaml

from maintplan.errors import InputError
from maintplan.files import check_writable, write_file
from maintplan.fleet.model import Asset, Fleet, unstated
from maintplan.inputs.document import Document
from maintplan.inputs.fleet_plan import FORMAT_VERSION, PlanSpec, read_plan
from maintplan.inputs.section import Problem, validate
from maintplan.words import count, listing, quoted, suggestion

_HEADER = """\
# A fleet plan, for `maintplan fleet simulate CONFIG --plan FILE`.
# A reorder point of -1 never stocks the spare. A null trigger runs the part to failure.
"""


@dataclass(frozen=True)
class StockRule:
    """Order `order_quantity` when stock falls to `reorder_point`; −1 never stocks the spare."""

    reorder_point: int
    order_quantity: int


@dataclass(frozen=True)
class AssetRule:
    """`triggers` holds an age for each of the asset's parts; None runs that part to failure."""

    expedite: float
    quality: float
    triggers: tuple[float | None, ...]


@dataclass(frozen=True)
class Plan:
    """The rule of every spare and of every asset, by name."""

    spares: Mapping[str, StockRule]
    assets: Mapping[str, AssetRule]


def load_plan(path: str | Path, fleet: Fleet) -> Plan:
    """Read a plan, refusing one that does not fit the fleet."""
    return fitted(*read_plan(Path(path), fleet.units.time_unit), fleet)


def save_plan(path: str | Path, fleet: Fleet, plan: Plan) -> None:
    """Write a plan as YAML that `load_plan` reads, whole or not at all."""
    check_writable(Path(path), fleet.source.files)
    write_file(Path(path), plan_text(fleet, checked(plan, fleet)))


def plan_text(fleet: Fleet, plan: Plan, **sections: Any) -> str:
    data = {
        "format_version": FORMAT_VERSION,
        "time_unit": fleet.units.time_unit,
        "spares": {spare.name: asdict(plan.spares[spare.name]) for spare in fleet.spares},
        "assets": {
            asset.name: {"parts": part_names(fleet, asset), **asdict(plan.assets[asset.name])}
            for asset in fleet.assets
        },
        **sections,
    }
    dumper: Any = type("Dumper", (yaml.SafeDumper,), {"ignore_aliases": lambda *_: True})
    text = yaml.dump(
        data, Dumper=dumper, sort_keys=False, default_flow_style=None, allow_unicode=True
    )
    return _HEADER + text


def part_names(fleet: Fleet, asset: Asset) -> tuple[str, ...]:
    return tuple(fleet.spares[part.spare].name for part in asset.parts)


def checked(plan: Plan, fleet: Fleet) -> Plan:
    """Hold a plan that was built in Python to the rules for a plan's file."""
    document = Document(
        {
            "time_unit": fleet.units.time_unit,
            "spares": {name: asdict(rule) for name, rule in plan.spares.items()},
            "assets": {name: asdict(rule) for name, rule in plan.assets.items()},
        }
    )
    return fitted(validate(PlanSpec, document), document, fleet)


def fitted(spec: PlanSpec, document: Document, fleet: Fleet) -> Plan:
    """The plan in the fleet's order, or an error with every way in which it does not fit."""
    if faults := [document.fault(*problem) for problem in _misfits(spec, fleet)]:
        raise InputError(*faults)
    stock = ((spare.name, spec.spares[spare.name]) for spare in fleet.spares)
    rules = ((asset.name, spec.assets[asset.name]) for asset in fleet.assets)
    return Plan(
        {name: StockRule(rule.reorder_point, rule.order_quantity) for name, rule in stock},
        {name: AssetRule(rule.expedite, rule.quality, rule.triggers) for name, rule in rules},
    )


def _misfits(spec: PlanSpec, fleet: Fleet) -> Iterator[Problem]:
    if spec.time_unit != fleet.units.time_unit:
        units = f"is {quoted(spec.time_unit)} but the fleet's is {quoted(fleet.units.time_unit)}"
        yield ("time_unit",), f"{units}; convert the triggers, or optimise again"
    yield from _wrong_names("spares", spec.spares, [spare.name for spare in fleet.spares])
    yield from _wrong_names("assets", spec.assets, [asset.name for asset in fleet.assets])
    for asset in fleet.assets:
        if (rule := spec.assets.get(asset.name)) is None:
            continue
        here, names = ("assets", asset.name), part_names(fleet, asset)
        if rule.parts not in (None, names):
            message = f"the fleet's asset has {listing(names)}; list those, and triggers to match"
            yield (*here, "parts"), message
        elif len(rule.triggers) != len(names):
            message = f"has {count(len(rule.triggers), 'trigger')}; give one each for"
            yield (*here, "triggers"), f"{message} {listing(names)}"
        for key, message in unstated(asset, rule.expedite, rule.quality):
            yield (*here, key), message


def _wrong_names(section: str, given: Mapping[str, Any], names: list[str]) -> Iterator[Problem]:
    missing = [name for name in names if name not in given]
    for name in given:
        if name not in names:
            remedy = suggestion(name, missing) if missing else "remove it"
            yield (section, name), f"the fleet has no such {section[:-1]}; {remedy}"
    if missing:
        yield (section,), f"has no rule for {some(missing)}; add one, or optimise again"


def some(names: list[str]) -> str:
    """A listing that stays short."""
    return listing(names if len(names) <= 6 else [*names[:5], f"{len(names) - 5} more"])

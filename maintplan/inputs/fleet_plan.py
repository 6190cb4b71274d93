"""A plan's file, and whether it fits a fleet. A study's saved run adds a `study_run` section."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict, is_dataclass, replace
from pathlib import Path
from typing import Annotated, Any

import yaml
from pydantic import Field

from maintplan import __version__
from maintplan.errors import Fault, InputError
from maintplan.files import check_writable, guarding, write_file
from maintplan.fleet.experiments.factorial import StudyRun
from maintplan.fleet.model import AssetRule, Fleet, Plan, StockRule, missing_terms, part_names
from maintplan.fleet.simulation.measure import Estimate
from maintplan.inputs.document import Document
from maintplan.inputs.fleet import OrderQuantity, ReorderPoint
from maintplan.inputs.section import Problem, Section, validate
from maintplan.inputs.values import WHOLE, Fraction, NonNegative, PositiveDuration, Text, TimeUnit
from maintplan.inputs.yaml_file import read_yaml
from maintplan.life.base import Lifetime
from maintplan.spelling import option
from maintplan.words import count, listing, quoted, suggestion

FORMAT_VERSION = 1
_HEADER = """\
# A fleet plan, for `maintplan fleet simulate`.
# A reorder point of -1 never stocks the spare. A null trigger runs the part to failure.
"""


class StockRuleSpec(Section):
    reorder_point: ReorderPoint = Field(description="Reorder at this stock; -1 never stocks it")
    order_quantity: OrderQuantity = Field(description="How many to order at a time")


class AssetRuleSpec(Section):
    expedite: NonNegative = Field(description="0 for normal shipping, 1 for twice the speed")
    quality: Fraction = Field(description="1 for as good as new, down to 0")
    triggers: tuple[PositiveDuration | None, ...] = Field(
        description="An age for each part, or null to run it to failure"
    )
    parts: tuple[Text, ...] | None = None


class EstimateSpec(Section):
    mean: NonNegative
    se: NonNegative


class StudyRunSpec(Section):
    fingerprint: Text
    maintplan: Text
    levels: dict[str, Text]
    cost_rate: EstimateSpec
    uptime: EstimateSpec


class PlanSpec(Section):
    format_version: Annotated[int, Field(ge=1, le=FORMAT_VERSION), WHOLE] = 1
    time_unit: TimeUnit | None = None
    spares: dict[str, StockRuleSpec] = Field(description="Each spare's stock rule, by name")
    assets: dict[str, AssetRuleSpec] = Field(description="Each asset's settings, by name")
    study_run: StudyRunSpec | None = None


def read_plan(path: Path, time_unit: str) -> tuple[PlanSpec, Document]:
    """A checked plan. Its durations are in `time_unit` unless it names its own."""
    document = read_yaml(path)
    version = str(document.data.get("format_version"))
    if version.isdecimal() and float(version) > FORMAT_VERSION:
        message = (
            f"this file has format {version}, and this maintplan reads up to {FORMAT_VERSION}; "
            "upgrade maintplan"
        )
        raise InputError(document.fault(("format_version",), message))
    if "horizon" in document.data:
        message = f"this is a config, not a plan; optimize the fleet, and use {option('save_plan')}"
        raise InputError(document.fault((), message))
    if document.data.get("time_unit") is None:
        document = replace(document, data={**document.data, "time_unit": time_unit})
    return validate(PlanSpec, document), document


def load_plan(path: str | Path, fleet: Fleet) -> Plan:
    """Read the plan at `path`. Raises InputError if it does not fit `fleet`."""
    return plan_for_fleet(*read_plan(Path(path), fleet.units.time_unit), fleet)


def save_plan(path: str | Path, fleet: Fleet, plan: Plan) -> None:
    """Write `fleet`'s `plan` to `path` as YAML that `load_plan` reads, whole or not at all."""
    with guarding(*fleet.source.files):
        write_file(Path(path), plan_text(fleet, checked_plan(plan, fleet)))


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


def checked_plan(plan: Plan, fleet: Fleet) -> Plan:
    """Hold a plan that was built in Python to the rules for a plan's file."""
    document = Document(
        {
            "time_unit": fleet.units.time_unit,
            "spares": {name: asdict(rule) for name, rule in plan.spares.items()},
            "assets": {name: asdict(rule) for name, rule in plan.assets.items()},
        }
    )
    return plan_for_fleet(validate(PlanSpec, document), document, fleet)


def plan_for_fleet(spec: PlanSpec, document: Document, fleet: Fleet) -> Plan:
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
        for key, message in missing_terms(asset, rule.expedite, rule.quality):
            yield (*here, key), message


def _wrong_names(section: str, given: Mapping[str, Any], names: list[str]) -> Iterator[Problem]:
    missing = [name for name in names if name not in given]
    for name in given:
        if name not in names:
            remedy = suggestion(name, missing) if missing else "remove it"
            yield (section, name), f"the fleet has no such {section[:-1]}; {remedy}"
    if missing:
        yield (section,), f"has no rule for {listing(missing, most=6)}; add one, or optimise again"


def fingerprint(fleet: Fleet, replications: int, seed: int) -> str:
    """A digest of all that decides a study's results; comments, labels and layout do not.

    Saved runs hold it, so it must never change for the same inputs. That is why zeros and Nones
    are left out: a new field with such a default leaves it as it was.
    """
    inputs = fleet.horizon, fleet.spares, fleet.assets, fleet.options, fleet.factors
    text = json.dumps([_canonical(inputs), replications, seed], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def _canonical(value: Any, digits: int = 10) -> Any:
    if isinstance(value, Lifetime):  # a fit's last digits vary from one machine to another
        return {value.name: _canonical(value.parameters, 7)}
    if is_dataclass(value):
        value = {key: item for key, item in vars(value).items() if item}
    if isinstance(value, Mapping):
        return {key: _canonical(item, digits) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_canonical(item, digits) for item in value]
    return value if isinstance(value, str | None) else f"{value:.{digits}g}"


class SavedRuns:
    """A study's finished runs, each a plan `run-N.yaml`, so that it can be stopped and resumed."""

    def __init__(self, folder: Path, fleet: Fleet, replications: int, seed: int) -> None:
        self.folder, self.fleet = folder, fleet
        self.fingerprint = fingerprint(fleet, replications, seed)
        self.versions: set[str] = set()

    def _path(self, number: int) -> Path:
        return self.folder / f"run-{number:02}.yaml"

    def open(self, design: list[dict[str, str]]) -> dict[int, StudyRun]:
        """Make the folder if need be, and return the runs that it holds, by number."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            paths = sorted(self.folder.glob("run-*.yaml"))
        except OSError as error:
            message = f"cannot be used as a folder ({error.strerror}); name another with "
            raise InputError(Fault(message + option("folder"), str(self.folder))) from None
        runs = {run.number: run for run in (self._read(path, design) for path in paths)}
        if missing := [number for number in range(1, len(design) + 1) if number not in runs]:
            check_writable(self._path(missing[0]))
        return runs

    def _read(self, path: Path, design: list[dict[str, str]]) -> StudyRun:
        redo = Fault("this saved run cannot be used; delete it to have it run again", str(path))
        try:
            spec, document = read_plan(path, self.fleet.units.time_unit)
        except InputError as error:
            raise InputError(*error.faults, redo) from None
        if (saved := spec.study_run) is None:
            raise InputError(redo)
        if saved.fingerprint != self.fingerprint:
            message = (
                "this run is from another config, seed or number of replications; "
                f"name a new folder with {option('folder')}, or delete this one"
            )
            raise InputError(Fault(message, str(path)))
        if saved.levels not in design:
            raise InputError(redo)
        self.versions.add(saved.maintplan)
        index, plan = design.index(saved.levels), plan_for_fleet(spec, document, self.fleet)
        cost, uptime = (Estimate(e.mean, e.se) for e in (saved.cost_rate, saved.uptime))
        return StudyRun(index + 1, design[index], cost, uptime, plan)

    def save(self, run: StudyRun) -> None:
        section = {
            "fingerprint": self.fingerprint,
            "maintplan": __version__,
            "levels": dict(run.levels),
            "cost_rate": asdict(run.cost_rate),
            "uptime": asdict(run.uptime),
        }
        write_file(self._path(run.number), plan_text(self.fleet, run.plan, study_run=section))

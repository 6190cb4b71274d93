"""The schema of plant.yaml."""

import os
from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator, PrivateAttr, ValidationInfo

from maintplan.errors import Fault, InputError
from maintplan.files import protect
from maintplan.inputs.config import ChangeOnlyIf
from maintplan.inputs.document import Document, KeyPath
from maintplan.inputs.exports.file_names import latest, matching_files
from maintplan.inputs.load import override
from maintplan.inputs.schedule import Date, ShutdownsSpec
from maintplan.inputs.section import Problem, Section, validate
from maintplan.inputs.table_options import Conditions, Pairs, TableOptions, pairs
from maintplan.inputs.times import (
    BareRate,
    PositiveCalendarTime,
    PriceShare,
    parse_crew,
    parse_rate,
)
from maintplan.inputs.values import (
    NonNegative,
    Switch,
    Text,
    TimeUnit,
    chooser,
    one_of,
    parse_text,
)
from maintplan.inputs.yaml_file import read_yaml
from maintplan.spelling import option
from maintplan.words import HOURS, Labels, quoted

USUAL_NAME = "plant.yaml"
ORDER_TYPES = ("failed", "planned", "ignored")
ANY = ""
"""In `lost_production`, the criticality that stands for all."""
WHICH, HOW_MUCH = "which", "how much"
"""What stands before the question mark of an open line that proposes no answer."""

_LONGEST = 731  # days in a horizon
_QUESTIONS = {
    "types": "say whether these orders are failed, planned or ignored",
    "where": "say which one to plan",
    "lost_production": "give what it costs while such an asset stands, as 400/h",
    "order_cost": "give the cost of placing one order, as 60",
    "holding_rate": "give the cost of holding stock, as 20%/year of its price",
    "reorder_when": "say whether the system orders below the min, or at_or_below it",
}
_MOVEMENTS_QUESTION = "say whether these movements are an issue, a return or ignored"


def _paths(value: Any, info: ValidationInfo) -> tuple[Path, ...]:
    folder, found = Path((info.context or {}).get("folder", "")), []
    for name in map(parse_text, value if isinstance(value, list) else [value]):
        name = os.path.expanduser(name)  # noqa: PTH111 (Path's own raises for an unknown user)
        if not (name and (matches := matching_files(name, folder))):
            raise ValueError(f"no file matches {quoted(name)}; check the path")
        found += [folder / each for each in matches]
    if not found:
        raise ValueError("is empty; name a file")
    protect(*found)
    return tuple(dict.fromkeys(found))


class Export(TableOptions):
    shorthand = "path"

    path: Annotated[tuple[Path, ...], PlainValidator(_paths)] = Field(
        description="The file, relative to plant.yaml; a pattern or a list joins several"
    )
    columns: Annotated[Pairs, pairs(parse_text, parse_text, "{date: Finished}")] | None = None
    skip_invalid: Switch = False


class Snapshot(Export):
    """A list of how things stand, which a later export replaces."""

    path: Annotated[
        tuple[Path, ...], PlainValidator(lambda value, info: latest(_paths(value, info)))
    ]


_order_type = chooser(
    (*ORDER_TYPES, "done"),
    failure="failed",
    corrective="failed",
    preventive="planned",
    ignore="ignored",
)


class OrdersExport(Export):
    types: Annotated[Pairs, pairs(parse_text, _order_type, "{PM01: failed}")] = ()


_movement_type = chooser(("issue", "return", "ignored"), ignore="ignored", reversal="return")


class MovementsExport(Export):
    types: Annotated[Pairs, pairs(parse_text, _movement_type, "{Z61: issue}")] = ()


class Files(Section):
    orders: OrdersExport | None = None
    movements: MovementsExport | None = None
    items: Snapshot | None = None
    assets: Snapshot | None = None
    bom: Snapshot | None = None
    purchases: Snapshot | None = None
    tasks: Snapshot | None = None

    def impossibilities(self) -> Iterable[Problem]:
        if not (self.orders or (self.items and self.movements)):
            yield (), "a plan needs the orders, or else the items and the movements; add them"


def hourly(value: Any) -> float:
    rate = parse_rate(value, "hour", None)
    if isinstance(rate, PriceShare) or (isinstance(rate, BareRate) and rate):
        raise ValueError(f"must be money for a time, such as 400/h, not {quoted(value)}")
    return float(rate)


def _by_criticality(value: Any) -> Any:
    if isinstance(value, dict):
        return value
    hourly(value)  # so that a fault is told of this key
    return {ANY: value}


class PlantShutdowns(ShutdownsSpec):
    where: Conditions | None = None


class PlantSpec(Section):
    """`spares` and each of the `parts` are checked as keys of a part's config, item by item.
    `lost_production` is for an hour."""

    name: Text = ""
    currency: Text = ""
    time_unit: TimeUnit = "month"
    today: Date | None = None
    horizon: PositiveCalendarTime | None = None
    files: Files = Field(description="The exports; `maintplan init` can list them")
    lost_production: Annotated[
        dict[Text, Annotated[float, PlainValidator(hourly)]], BeforeValidator(_by_criticality)
    ] = Field(default_factory=dict)
    spares: dict[str, Any] = Field(default_factory=dict)
    crew: Annotated[float, PlainValidator(parse_crew)] | None = None
    budget: NonNegative | None = None
    shutdowns: PlantShutdowns | None = None
    estimate: Annotated[str, one_of("bayes", "mle")] = "bayes"
    change_only_if: ChangeOnlyIf = ChangeOnlyIf.model_construct()
    parts: dict[Text, dict[str, Any]] = Field(default_factory=dict)

    _document: Document = PrivateAttr()

    @property
    def document(self) -> Document:
        return self._document

    @property
    def labels(self) -> Labels:
        return Labels(self.time_unit, self.currency)

    @property
    def paths(self) -> list[Path]:
        return [path for _, export in self.files if export for path in export.path]

    def impossibilities(self) -> Iterable[Problem]:
        if self.time_unit not in HOURS:
            yield ("time_unit",), "must be a unit of time, such as month, since jobs have dates"
        elif self.horizon and not 7 <= round(self.horizon * self.labels.hours / 24, 6) <= _LONGEST:
            yield ("horizon",), "must be from a week to 2 years; for a longer view, use `schedule`"
        if (
            self.change_only_if.counting == "total"
            and "counting" in self.change_only_if.model_fields_set
        ):
            yield ("change_only_if", "counting"), "in a plant, stock-outs are no saving; remove it"


def load_plant(
    path: str | os.PathLike[str] | None = None, overrides: Mapping[str, Any] | None = None
) -> PlantSpec:
    """Raises InputError, with every fault and every question that is still open."""
    if path is None and not Path(USUAL_NAME).exists():
        remedy = f"name one, or write one with `maintplan init {option('from', 'FOLDER')}`"
        raise InputError(f"no {USUAL_NAME} here; {remedy}")
    file = Path(path or USUAL_NAME)
    if file.is_dir():
        file /= USUAL_NAME
    document = override(read_yaml(file), overrides or {}, option("overrides"))
    if "files" not in document.data and "lifetime" in document.data:
        raise InputError(document.fault((), "this is one part's config; use `maintplan solve`"))
    data = document.data | {"time_unit": document.data.get("time_unit") or "month"}
    asked = {path: _question(document, path, text) for path, text in _open_questions(data)}
    answered = replace(document, data=_without(data, asked), faults=document.faults | asked)
    spec = validate(PlantSpec, answered)
    spec._document = document
    return spec


def _open_questions(node: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, str]]:
    """The answers that still end in a question mark."""
    if isinstance(node, dict):
        for key, value in node.items():
            yield from _open_questions(value, (*path, key))
    elif isinstance(node, str) and node.endswith("?") and _QUESTIONS.keys() & set(path):
        yield path, node


def _without(node: Any, paths: Container[KeyPath], path: KeyPath = ()) -> Any:
    if not isinstance(node, dict):
        return node
    kept = (key for key in node if (*path, key) not in paths)
    return {key: _without(node[key], paths, (*path, key)) for key in kept}


def _question(document: Document, path: KeyPath, text: str) -> Fault:
    question = next(_QUESTIONS[key] for key in _QUESTIONS if key in path)
    if path[:3] == ("files", "movements", "types"):
        question = _MOVEMENTS_QUESTION
    proposal = text.removesuffix("?").strip()
    accept = f" (delete the ? to take {proposal})" if proposal not in ("", WHICH, HOW_MUCH) else ""
    return document.fault(path, f"is still open; {question}{accept}")

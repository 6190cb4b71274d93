"""A saved plan. A study's saved run is a plan with a `study_run` section."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from pydantic import Field

from maintplan.errors import InputError
from maintplan.inputs.document import Document
from maintplan.inputs.fleet import OrderQuantity, ReorderPoint
from maintplan.inputs.section import Section, validate
from maintplan.inputs.values import (
    WHOLE,
    Fraction,
    NonNegative,
    PositiveDuration,
    Text,
    TimeUnit,
)
from maintplan.inputs.yaml_file import read_yaml

FORMAT_VERSION = 1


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
        message = "this is a config, not a plan; `maintplan fleet optimize --save-plan` writes one"
        raise InputError(document.fault((), message))
    if document.data.get("time_unit") is None:
        document = replace(document, data={**document.data, "time_unit": time_unit})
    return validate(PlanSpec, document), document

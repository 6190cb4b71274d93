"""A part's config."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field, PrivateAttr, ValidationInfo, WrapValidator, create_model

from maintplan.errors import Fault, InputError
from maintplan.inputs.document import Document, KeyPath
from maintplan.inputs.lifetime import DistributionSpec, LifetimeSpec
from maintplan.inputs.policy_sections import policy_sections, section_conflicts
from maintplan.inputs.preferences import (
    DEFAULT_PRIORITIES,
    Comparisons,
    Goals,
    LimitsSpec,
    Priorities,
    Weights,
)
from maintplan.inputs.ranges import MAX_RANGE, DurationRange, expand
from maintplan.inputs.schedule import ScheduleKeys
from maintplan.inputs.section import Problem, Section, as_settings
from maintplan.inputs.spares import Spares
from maintplan.inputs.times import USAGE, YEARLY, BareRate, CalendarTime, PositiveCalendarTime
from maintplan.inputs.values import (
    SHARE,
    Count,
    Positive,
    PositiveDuration,
    Text,
    TimeUnit,
    chooser,
    one_of,
)
from maintplan.policies import POLICIES
from maintplan.words import HOURS, NO_UNIT, Labels, closest, listing, number

_policy_name = chooser(POLICIES)
_SECTIONS = policy_sections()
_NO_DOCUMENT = Document({})


class Costs(Section):
    preventive: Positive | None = Field(
        None, description="The whole cost of a planned replacement; not needed to run to failure"
    )
    corrective: Positive = Field(description="The whole cost of a failure")


class Downtime(Section):
    preventive: CalendarTime = Field(0.0, description="How long a planned replacement takes")
    corrective: CalendarTime = Field(0.0, description="How long a failure takes to mend")


class ChangeOnlyIf(Section):
    chance: Annotated[float, Field(ge=0, le=0.99), SHARE] = Field(
        0.7, description="The least chance that a change pays"
    )
    saving: Annotated[float, Field(ge=0, lt=1), SHARE] = Field(
        0.02, description="The least share of today's cost that it saves, on average"
    )
    counting: Annotated[str, one_of("total", "maintenance")] = Field(
        "total", description="total; or maintenance, for a change that must pay without the stock"
    )


class _Checked(tuple[float, ...]):
    """Intervals that need no second check, as when a parts list shares its defaults."""


def _has_preventive(costs: Mapping[str, Any]) -> bool:
    """A misspelt key counts, since it is reported as that."""
    given = (str(key) for key, value in costs.items() if value is not None)
    return costs.get("preventive") is not None or any(closest(k, ["preventive"]) for k in given)


def is_never(interval: Any) -> bool:
    """Whether an interval, as typed, is running to failure."""
    return interval == math.inf or str(interval).strip().lower() == "never"


def _candidates(value: Any, check_each: Any, info: ValidationInfo) -> tuple[float, ...]:
    if isinstance(value, _Checked):
        return value
    if is_never(value):
        return _Checked([math.inf])
    listed = expand(DurationRange, value, info)
    ordered = listed if isinstance(value, dict) else sorted(check_each(listed))
    for a, b in pairwise(ordered):
        if b - a <= 1e-12 * b:
            raise ValueError(f"lists {number(a, 9)} twice, which would skew the scores; keep one")
    return _Checked(ordered)


Intervals = Annotated[
    tuple[PositiveDuration, ...],
    Field(min_length=1, max_length=MAX_RANGE),
    WrapValidator(
        _candidates, json_schema_input_type=list[float | str] | float | str | DurationRange
    ),
]


_LONGEST_LEAD_YEARS = 90


class _Listed(Section):
    name: Text = Field("", description="What to call the part")
    description: Text = Field("", description="Free text, shown beside the name in a parts list")
    time_unit: TimeUnit = Field(
        NO_UNIT, description="hour, day, week, month, year, or a label such as km or cycles"
    )
    usage: Annotated[float, USAGE] | None = Field(
        None, description="Running per calendar time, as 16 h/day; time_unit then measures running"
    )
    currency: Text = Field("", description="A label for money")
    horizon: PositiveCalendarTime | None = Field(None, description="The period to plan spares for")

    @property
    def daily_running(self) -> float:
        """How much a part ages in one calendar day."""
        return 24 / self.labels.hours

    @property
    def labels(self) -> Labels:
        return Labels(self.time_unit, self.currency, self.usage)

    def impossibilities(self) -> Iterable[Problem]:
        lead_time = getattr(getattr(self, "spares", None), "lead_time", 0.0)
        if isinstance(lead_time, DistributionSpec):
            lead_time = lead_time.mean or lead_time.scale or 0.0
        if lead_time * self.labels.hours > _LONGEST_LEAD_YEARS * HOURS["year"]:
            message = f"is over {_LONGEST_LEAD_YEARS} years, as a system's mark for 'not set' is"
            yield ("spares", "lead_time"), f"{message}; give the real one"

    def bare_rates(self) -> Iterator[str]:
        """A sentence on each price of lost time with no unit, which may be meant for an event."""
        for name, key in (("spares", "stockout_cost"), ("inspection", "undetected_cost")):
            rate = getattr(getattr(self, name, None), key, None)
            if rate and isinstance(rate, BareRate) and self.time_unit != NO_UNIT:
                yield (
                    f"{name}.{key} has no unit of time, so it is {self.labels.rate(rate)}, and not "
                    "for each event."
                )


class StockItem(ScheduleKeys, _Listed):
    """A row of a parts list that has no lifetime, and is planned from its issues."""

    spares: Spares | None = None

    def impossibilities(self) -> Iterable[Problem]:
        yield from super().impossibilities()
        if self.time_unit == NO_UNIT:
            yield ("time_unit",), "missing; issues need one, such as day or week"
        elif not self.labels.hours:
            yield ("usage",), "missing; issues are in calendar time, which time_unit does not give"
        if self.spares and "lead_time" not in self.spares.model_fields_set:
            yield (
                ("spares", "lead_time"),
                "missing; a part that is planned from its issues needs it",
            )


class _Part(_Listed):
    units: Annotated[Count, Field(le=1_000_000)] = Field(
        1, description="How many identical positions are in service"
    )
    discount_rate: Annotated[float, Field(ge=0, lt=1), SHARE, YEARLY] = Field(
        0.0, description="Effective, for a year, as 8%; cost rates are then level equivalents"
    )
    lifetime: LifetimeSpec = Field(description="A distribution and its parameters, or records")
    policy: Annotated[str, one_of(*POLICIES)] = Field("age", description=listing(POLICIES, "or"))
    formulas: Annotated[str, one_of("exact", "published")] = Field(
        "exact", description="exact, or published for the papers' shortcuts"
    )
    costs: Costs = Field(description="The `preventive` and `corrective` costs, the part included")
    downtime: Downtime = Field(Downtime.model_construct(), description="The time out of service")


if TYPE_CHECKING:
    _WithPolicies = _Part
else:
    _WithPolicies = create_model("_WithPolicies", __base__=_Part, **_SECTIONS)


class _Choices(_WithPolicies):
    intervals: Intervals | None = Field(
        None,
        description="The candidates: a list, `{from, to, step}` or never; proposed if left out",
    )
    current_interval: PositiveDuration | None = Field(
        None, description="Today's interval, to show the saving"
    )
    change_only_if: ChangeOnlyIf | None = Field(
        None,
        description="Else keep current_interval, or running to failure; with `lifetime.estimate: "
        "bayes` it applies unless goals are followed",
    )
    limits: LimitsSpec | None = Field(None, description="Bounds that screen the candidates")
    weights: Weights | None = Field(None, description="How much each criterion counts in the score")
    comparisons: Comparisons | None = Field(
        None, description="In place of weights: `[a, b, 3]` says a matters 3 times as much as b"
    )
    spares: Spares | None = Field(
        None, description="What spares cost to order, to hold and to wait for"
    )
    prefer: Annotated[str, one_of("score", "cost")] = Field(
        "score",
        description="Among plans that meet the goals equally: the best AHP score, or the least "
        "cost, with running to failure as a candidate",
    )
    goals: Goals | None = Field(None, description="Targets: a number, or `{target, weight}`")
    priorities: Priorities = Field(
        DEFAULT_PRIORITIES, description="The goals in levels, the most important first"
    )


class Config(ScheduleKeys, _Choices):
    """One part, checked, with every duration in `time_unit`. `maintplan.load` makes one."""

    _read: tuple[Document, dict[str, Any]] | None = PrivateAttr(None)
    """The document that was checked, and the value that each key had then."""

    @classmethod
    def conflicts(cls, given: Mapping[str, Any]) -> Iterable[Problem]:
        if "weights" in given and "comparisons" in given:
            yield ("comparisons",), "give weights or comparisons, not both; remove one"
        try:
            policy = _policy_name(given.get("policy", "age"))
        except ValueError:
            return
        costs = given.get("costs")
        planned = POLICIES[policy].replaces_early and not is_never(given.get("intervals"))
        if planned and isinstance(costs, dict) and not _has_preventive(costs):
            yield (
                ("costs", "preventive"),
                "missing; add it (the whole cost of a planned replacement)",
            )
        for name in _SECTIONS:
            if isinstance(section := given.get(name), dict | None):
                yield from section_conflicts(policy, name, section)

    def impossibilities(self) -> Iterable[Problem]:
        yield from super().impossibilities()
        if self.discount_rate and not self.labels.hours:
            remedy = "set time_unit to a unit of time, or add `usage`"
            yield ("discount_rate",), f"is for a year, which the time unit does not give; {remedy}"
        if self.discount_rate and self.formulas == "published":
            yield ("discount_rate",), "does not apply to the published formulas; remove one of them"

    @property
    def pieces(self) -> int:
        """The spares that all positions take for each one that the policy counts."""
        return self.units * (self.spares.per_job if self.spares else 1)

    @property
    def as_read(self) -> Document:
        """The document that this config came from, for its file, places and warnings."""
        return self._read[0] if self._read else _NO_DOCUMENT

    @property
    def document(self) -> Document:
        """The fields as settings, each worded as it was written unless it has changed since."""
        document, then = self._read or (_NO_DOCUMENT, {})
        changed = {key for key in self.model_fields_set if getattr(self, key) is not then.get(key)}
        if changed & {"time_unit", "usage"}:
            changed = self.model_fields_set
        now = {key: as_settings(getattr(self, key)) for key in sorted(changed)}
        return replace(document, data=document.data | now)

    def fault(self, path: KeyPath, message: str) -> Fault:
        return self.as_read.fault(path, message)

    @contextmanager
    def placing_faults(self) -> Iterator[None]:
        """Add the file and line to faults that the maths names by their key alone."""
        try:
            yield
        except InputError as error:
            faults = (
                self.fault(tuple(f.key.split(".")), f.message) if f.key and not f.place else f
                for f in error.faults
            )
            raise InputError(*faults) from None

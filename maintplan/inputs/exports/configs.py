"""A part's config for each item and criticality: what the files show, under what `parts` states."""

import math
from collections.abc import Iterator
from contextlib import suppress
from statistics import fmean, mode
from typing import TypeVar

import numpy as np
from pydantic import ValidationError

from maintplan.days import MONTH
from maintplan.errors import Fault, InputError
from maintplan.inputs.config import Config, StockItem, is_never
from maintplan.inputs.document import KeyPath
from maintplan.inputs.exports.plant import Group, JoinedPlant, PlantItem
from maintplan.inputs.parts.defaults import Settings, with_defaults
from maintplan.inputs.section import Problem, Section, clock_of, context_of, problems_in
from maintplan.inputs.values import parse_duration, parse_whole
from maintplan.plant.practice import MONTHS
from maintplan.words import HOURS, quoted, suggestion

OWN_KEYS = ("interval", "hours")
"""Those of `parts` that a part's config does not have."""

_KINDS = ("preventive", "corrective")
_OFTEN_ALIKE = ("intervals", "change_only_if", "lifetime", "downtime")
_NO_STOCK = {"order_cost": 0, "holding_rate": 0}
_TARGETS = {"stockout_cost", "service_level", "fill_rate"}
_NOT_SET = {"unit_price": "price", "lead_time": "lead time"}  # where a system holds 0 for that

S = TypeVar("S", bound=Section)


class NotPlannedError(Exception):
    """Why an item keeps today's settings."""


class Configs:
    """A fault in what plant.yaml states is an InputError. One in what the files give for an item is
    a NotPlannedError."""

    def __init__(self, plant: JoinedPlant) -> None:
        self.plant, self.spec = plant, plant.spec
        self.context = context_of(self.spec.document)
        self._stock: dict[int, StockItem | NotPlannedError] = {}
        self._sections: dict[tuple[str, str], object] = {}

    def stock_item(self, item: PlantItem) -> StockItem:
        """The item as it is planned from its issues."""
        if item.code not in self._stock:
            try:
                self._stock[item.code] = self._stock_item(item)
            except NotPlannedError as error:
                self._stock[item.code] = error
        if isinstance(found := self._stock[item.code], NotPlannedError):
            raise found
        return found

    def _stock_item(self, item: PlantItem) -> StockItem:
        stated = item.stated_in("spares")
        if not isinstance(item.stated.get("spares") or {}, dict):
            raise InputError(
                self.fault(item, ("spares",), "must be a mapping, such as {pack_size: 4}")
            )
        if not item.is_stocked:
            raise NotPlannedError("no list of items gives its price and lead time")
        for key, fault in item.listed.faults.items():
            if key not in stated:
                raise NotPlannedError(f"{item.listed.place}: {key.replace('_', ' ')}: {fault}")
        pieces = [each for group in item.groups for each in group.pieces]
        rate = sum(group.rate * len(group.pieces) for group in item.groups) / (sum(pieces) or 1)
        own = {key: item.stated[key] for key in ("time_unit", "usage") if key in item.stated}
        spares = self._spares(item, rate)
        found = self._checked(StockItem, item, self._heading(item) | own | {"spares": spares})
        assert found.spares
        if not (found.spares.unit_price or "unit_price" in stated):
            raise NotPlannedError("it has no price")
        return found

    def check_stock_only(self, item: PlantItem) -> None:
        """For an item with no lifetime, `parts` can state only what bears on its stock."""
        with suppress(NotPlannedError):
            self.stock_item(item)
        message = "does not apply, as no order shows the item in use; state its lifetime and units"
        if unused := [key for key in item.stated if key not in ("spares", "description")]:
            known = (*Config.model_fields, *OWN_KEYS)
            raise InputError(
                *(
                    self.fault(
                        item,
                        (key,),
                        message if key in known else f"unknown key; {suggestion(key, known)}",
                    )
                    for key in unused
                )
            )

    def _heading(self, item: PlantItem) -> Settings:
        found = {"name": item.name, "description": item.listed.description}
        found |= {"time_unit": self.spec.time_unit, "currency": self.plant.exports.currency}
        return {key: value for key, value in found.items() if value} | {"horizon": "1 year"}

    def _spares(self, item: PlantItem, rate: float) -> Settings:
        """A stock-out costs `rate` an hour, unless a target or another price is stated."""
        listed = item.listed
        cells = {k: v for k, v in listed.spares.items() if k not in _NOT_SET or listed.figure(k)}
        spares = with_defaults(
            {"spares": self.spec.spares | cells}, {"spares": item.stated_in("spares")}
        )
        spares = {key: value for key, value in spares["spares"].items() if value is not None}
        if rate and _TARGETS.isdisjoint(spares):
            spares["stockout_cost"] = f"{rate:.6g}/h"
        return spares

    def settings(self, item: PlantItem, group: Group) -> Settings:
        """As they are printed. Times have their units, unless they are the plant's own."""
        spec, stated = self.spec, {k: v for k, v in item.stated.items() if k not in OWN_KEYS}
        own_clock, today = item.has_own_clock(spec), group.practice.interval
        if not (group.assets or "units" in stated):
            message = "missing; no file shows the item's positions, so give their number"
            raise InputError(self.fault(item, ("units",), message))
        found = self._heading(item) | {"units": len(group.assets) or 1}
        if item.watch and spec.document.file:
            part = {} if "records" in item.stated_in("lifetime") else {"part": item.name}
            found["lifetime"] = {
                "records": spec.document.file.name,
                **part,
                "estimate": spec.estimate,
            }
        found |= self._job_settings(item, group)
        in_months = spec.time_unit == "month" and not own_clock
        found["intervals"] = self._intervals(today, in_months)
        if today:
            found["current_interval"] = self._time(today, in_months)
        if "goals" not in stated or "change_only_if" in stated:
            rule = spec.change_only_if
            found["change_only_if"] = {
                "chance": rule.chance,
                "saving": rule.saving,
                "counting": "maintenance",
            }
        found["prefer"] = (
            "cost" if stated.keys().isdisjoint(("weights", "comparisons")) else "score"
        )
        found = with_defaults(found, stated)
        found["spares"] = self._group_spares(item, group)
        if is_never(item.stated.get("interval")):
            found["intervals"] = "never"
        if own_clock and self.from_the_plant(item):
            key = "usage" if "usage" in stated else "time_unit"
            message = "needs a lifetime of the part's own, since the plant's are by the calendar"
            raise InputError(self.fault(item, (key,), message))
        return found

    def from_the_plant(self, item: PlantItem) -> bool:
        """Whether the item's lifetime is that of the plant's own records."""
        return bool(item.watch) and item.stated_in("lifetime").keys() <= {
            "estimate",
            "shape",
            "distribution",
        }

    def _time(self, value: float, in_months: bool) -> float | str:
        days = value * HOURS[self.spec.time_unit] / 24
        return value if in_months else f"{days / MONTH:.12g} months"

    def _intervals(self, today: float | None, in_months: bool) -> list[float | str]:
        month = HOURS["month"] / HOURS[self.spec.time_unit]
        every = [each * month for each in MONTHS]
        if today and not any(math.isclose(today, each, rel_tol=1e-8) for each in every):
            every = sorted([*every, today])
        return [self._time(each, in_months) for each in every]

    def pieces(self, item: PlantItem, group: Group) -> int:
        """Those that most of the group's jobs take. A faulty key is refused with the config."""
        with suppress(KeyError, ValueError):
            return parse_whole((self.spec.spares | item.stated_in("spares"))["per_job"])
        return math.ceil(mode(group.pieces or (1,)))

    def pieces_at_each(self, item: PlantItem, group: Group) -> tuple[float, ...]:
        stated = "per_job" in self.spec.spares | item.stated_in("spares")
        return (
            group.pieces
            if group.pieces and not stated
            else (self.pieces(item, group),) * (len(group.pieces) or 1)
        )

    def _group_spares(self, item: PlantItem, group: Group) -> Settings:
        try:
            self.stock_item(item)
        except NotPlannedError:
            return dict(_NO_STOCK)
        usual = {"per_job": self.pieces(item, group), "order_ahead": True}
        return usual | self._spares(item, group.rate)

    def _job_settings(self, item: PlantItem, group: Group) -> Settings:
        """A job costs its pieces, its labour, and the production that is lost while it lasts."""
        plant, stated = self.plant, item.stated_in("downtime")
        if not len(plant.jobs.place):
            return {}
        parts = fmean(self.pieces_at_each(item, group)) * float(
            np.nan_to_num(plant.prices[item.code])
        )
        costs, stops = {}, {}
        for n, kind in enumerate(_KINDS):
            hours = round(float(plant.costs.downtime.mean[item.code, n]), 2)
            stops[kind] = f"{hours:g} h"
            with suppress(KeyError, ValueError):  # a faulty one is refused with the config
                hours = (
                    parse_duration(stated[kind], self.spec.time_unit) * HOURS[self.spec.time_unit]
                )
            costs[kind] = round(
                parts + float(plant.costs.labour.mean[item.code, n]) + hours * group.rate, 2
            )
        return ({"costs": costs} if all(costs.values()) else {}) | {"downtime": stops}

    def config(self, item: PlantItem, settings: Settings) -> Config:
        """A section that many configs share is checked only once."""
        if item.stated:
            return self._checked(Config, item, settings)
        keys = {name: (name, str(settings.get(name))) for name in _OFTEN_ALIKE}
        known = {name: self._sections[key] for name, key in keys.items() if key in self._sections}
        config = self._checked(Config, item, settings | known)
        self._sections |= {key: getattr(config, name) for name, key in keys.items()}
        return config

    def own_value(self, item: PlantItem, key: str, config: Config) -> float | None:
        """The `interval` in the config's unit, infinite for never; or the `hours`."""
        if (value := item.stated.get(key)) is None:
            return None
        try:
            if key == "interval" and is_never(value):
                return math.inf
            clock = (config.time_unit, config.usage) if key == "interval" else ("hour", None)
            if not (found := parse_duration(value, *clock)) > 0:
                raise ValueError(f"must be above 0, not {quoted(value)}")
        except ValueError as error:
            raise InputError(self.fault(item, (key,), str(error))) from None
        return found

    def fault(self, item: PlantItem, path: KeyPath, message: str) -> Fault:
        return self.spec.document.fault(("parts", item.key, *path), message)

    def _checked(self, schema: type[S], item: PlantItem, settings: Settings) -> S:
        try:
            return schema.model_validate(settings, context=self.context | clock_of(settings))
        except ValidationError as error:
            problems = list(problems_in(error))
        if faults := list(self._stated_faults(item, problems)):
            raise InputError(*faults)
        (*_, key), message = problems[0]
        if message.startswith("missing"):
            what = {"costs": "cost in the orders"} | _NOT_SET
            column = key in _NOT_SET and not self.plant.exports.has("items", f"spares.{key}")
            remedy = "; name its column in files.items.columns" if column else ""
            raise NotPlannedError(f"it has no {what.get(str(key), key)}{remedy}")
        raise NotPlannedError(f"{item.listed.place}: {str(key).replace('_', ' ')}: {message}")

    def _stated_faults(self, item: PlantItem, problems: list[Problem]) -> Iterator[Fault]:
        for path, message in problems:
            of_spares = path[0] == "spares" and path[1:]
            if not of_spares:
                if item.stated and (path[0] in item.stated or "lifetime" in item.stated):
                    yield self.fault(item, path, message)
            elif path[1] in item.stated_in("spares"):
                yield self.fault(item, path, message)
            elif path[1] not in (*item.listed.spares, *_NOT_SET) or (
                path[1] in self.spec.spares and path[1] not in item.listed.spares
            ):
                yield self.spec.document.fault(path, message)

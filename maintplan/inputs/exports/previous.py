"""A plan that was saved as JSON, as far as the next one needs it. Other keys are passed over."""

import datetime
import json
import os
from functools import cached_property
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from maintplan.errors import Fault, InputError
from maintplan.plant.names import name_key
from maintplan.spelling import option
from maintplan.words import HOURS, quoted, whole_if_it_is

FORMAT = 1
SAVED_NAME = "plan.json"

Amount = Annotated[float, AfterValidator(whole_if_it_is)] | None
Interval = Annotated[float, Field(gt=1e-9, lt=1e12)] | None


class _Saved(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class SavedCosts(_Saved):
    preventive: float | None
    corrective: float


class SavedStrategy(_Saved):
    item: str
    criticality: str | None
    failures: int
    costs: SavedCosts | None
    current_interval: Interval
    interval: Interval
    planned: bool


class SavedStock(_Saved):
    item: str
    min: Amount
    max: Amount
    current_min: Amount
    current_max: Amount
    unit_price: float | None
    issued: float


class SavedJob(_Saved):
    asset: str
    item: str | None
    task: str
    action: str
    date: datetime.date
    due: datetime.date
    last_done: datetime.date | None


class SavedWeek(_Saved):
    start: datetime.date
    end: datetime.date
    failures: Annotated[float, Field(ge=0, lt=1e12)]


class Earlier(NamedTuple):
    """What the previous plan chose, and what it took for today's; None is running to failure."""

    interval: float | None
    current_interval: float | None


class SavedChanges(_Saved):
    since: datetime.date


class SavedPlan(_Saved):
    time_unit: Literal["second", "minute", "hour", "day", "week", "month", "year"]
    today: datetime.date
    end: datetime.date
    strategies: tuple[SavedStrategy, ...]
    stock: tuple[SavedStock, ...]
    jobs: tuple[SavedJob, ...]
    weeks: tuple[SavedWeek, ...]
    changes: SavedChanges | None

    @cached_property
    def _by_name(self) -> dict[tuple[str, str], SavedStrategy]:
        return {_key(each.item, each.criticality): each for each in self.strategies}

    def strategy(self, item: str, criticality: str | None) -> SavedStrategy | None:
        return self._by_name.get(_key(item, criticality))

    def in_unit(self, time: float | None, unit: str) -> float | None:
        return time and float(f"{time * HOURS[self.time_unit] / HOURS[unit]:.12g}")

    def earlier(self, item: str, criticality: str | None, unit: str) -> Earlier | None:
        """None where it chose no interval for these positions."""
        if not (found := self.strategy(item, criticality)) or not found.planned:
            return None
        return Earlier(
            self.in_unit(found.interval, unit), self.in_unit(found.current_interval, unit)
        )


def _key(item: str, criticality: str | None) -> tuple[str, str]:
    return name_key(item), name_key(criticality or "")


def saved_path(path: str | os.PathLike[str]) -> Path:
    """A pack's folder stands for the plan in it."""
    return Path(path, SAVED_NAME) if Path(path).is_dir() else Path(path)


def kept_path(path: Path, date: datetime.date) -> Path:
    """Where a plan of this date is kept, once a later one has taken its place."""
    return path.with_stem(f"{path.stem}-{date}")


def last_of_an_earlier_day(
    plan: SavedPlan, path: str | os.PathLike[str], today: datetime.date
) -> SavedPlan:
    """A plan that is made again on its day is compared with the one that it was compared with, if
    that was kept; and else with itself."""
    if plan.today == today and plan.changes:
        kept = kept_path(saved_path(path), plan.changes.since)
        return load_previous(kept) if kept.is_file() else plan
    return plan


def load_previous(path: str | os.PathLike[str]) -> SavedPlan:
    file, remedy = saved_path(path), f"name the {SAVED_NAME} that `maintplan plan` wrote"

    def refusal(message: str, key: str = "") -> InputError:
        return InputError(Fault(message, str(file), key))

    try:
        data = json.loads(file.read_bytes())
    except OSError as error:
        first = f"for a first plan, leave out {option('previous')}"
        raise refusal(f"{error.strerror}; {remedy}, or {first}") from None
    except (ValueError, RecursionError):
        raise refusal(f"this is not whole JSON; {remedy}") from None
    if not isinstance(data, dict) or not {"format", "strategies"} <= data.keys():
        raise refusal(f"this is no plan of a plant; {remedy}")
    if str(data["format"]) != str(FORMAT):
        found = f"is {quoted(data['format'])}, and this version reads {FORMAT}"
        raise refusal(f"{found}; upgrade maintplan", "format")
    try:
        return SavedPlan.model_validate(data)
    except ValidationError as error:
        first_fault = error.errors()[0]
        message = f"{first_fault['msg'].lower()}; {remedy}, as it was written"
        raise refusal(message, ".".join(map(str, first_fault["loc"]))) from None

"""The lifetime that a config takes from records.

A parts list asks for thousands of parts of one file, and a sweep for one part many times, so
files and fits are remembered until a file changes. Bounds wait until something shows them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from maintplan.errors import Fault, InputError
from maintplan.fitting import wording
from maintplan.fitting.estimate import LifeEstimate
from maintplan.fitting.ranking import FitChoices, rank
from maintplan.fitting.resample import resample
from maintplan.fitting.result import Resample
from maintplan.fitting.summary import trend_warning
from maintplan.fitting.warnings import unproven_wear
from maintplan.inputs.fits import FitResult, assemble, summaries
from maintplan.inputs.lifetime import LifetimeSpec, Stated
from maintplan.inputs.reading import READING_KEYS, ReadingOptions
from maintplan.inputs.recorded_life import RecordedLife, Wanted, examined, learnt_together
from maintplan.inputs.records.reader import Records, read_records
from maintplan.inputs.tables import column
from maintplan.plant.history import History
from maintplan.plant.watch import Watch
from maintplan.spelling import option, spelt
from maintplan.words import (
    Labels,
    config_key,
    named,
    parameter_list,
    quoted,
)

CONFIDENCE = 0.95


@dataclass(frozen=True, eq=False)
class FittedLife(RecordedLife):
    spec: LifetimeSpec = field(kw_only=True)

    @classmethod
    def of(cls, life: RecordedLife, spec: LifetimeSpec) -> "FittedLife":
        return cls(life.read, life.watch, life.ranking, life.hides_wear, spec=spec)

    @property
    def part(self) -> History:
        return self.watch.history

    @cached_property
    def origin(self) -> str:
        fitted = self.chosen
        how = {
            "Bayesian": self.posterior,
            "best by AICc": self.spec.distribution == "best" and not self.spec.repaired,
            "shape given": self.spec.shape,
            "as repaired": self.spec.repaired,
            "mode by mode": fitted.each_mode,
            parameter_list(fitted.parameters): fitted.parameters,
        }
        whose = f"{quoted(self.part.name)} in " if self.part.name else ""
        seen = self.estimate.in_words() if self.estimate else wording.tally(fitted.seen)
        return (
            f"The {wording.title(fitted.distribution)} fit ({', '.join(filter(how.get, how))}) to "
            f"{whose}{self.read.path}: {seen}. "
            f"Read as: {'; '.join(self.read.reading.phrases())}."
        )

    @cached_property
    def trend_warning(self) -> str | None:
        with spelt(_as_key):
            return trend_warning(self.ranking)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        trend = [self.trend_warning] if self.trend_warning else []
        found = (*self.read.warnings, *self.read.spelling_warnings(self.part.name), *trend)
        each = self.chosen.each_mode.values() or [self.chosen]
        plain = (one for one in each if isinstance(one, LifeEstimate))
        if self.posterior and (jobs := self.watch.unsteady_jobs):
            found += (
                f"the records show {jobs:,} planned jobs, but at no steady age; savings are "
                "reckoned from running to failure, so give current_interval",
            )
        with spelt(_as_key):
            return (*found, *self.ranking.warnings, *unproven_wear(*plain), *self.watch_warnings())

    @cached_property
    def result(self) -> FitResult:
        with spelt(_as_key):
            result = assemble(self.read, summaries([self], CONFIDENCE), CONFIDENCE)
        return replace(result, warnings=self.warnings)

    @cached_property
    def wear_doubt(self) -> str | None:
        [part] = self.result.parts
        if part.wear == "unclear" or self.trend_warning:
            return part.verdict
        if part.wear == "wears_out" and not self.life.wears_out:
            name = wording.title(self.chosen.distribution)
            return f"The records show wear, but the {name} fit has none that a plan can use."
        return None

    def resample(self, draws: int, seed: int) -> Resample:
        return resample(self.chosen, draws, seed)


def records_of(spec: LifetimeSpec) -> Records:
    assert spec.records
    with spelt(_as_key):
        options = tuple((key, getattr(spec, key)) for key in READING_KEYS)
        version = [*map(_version, _files(spec.records, spec.failures))]
        read = _read(spec.records, tuple(version), options, spec.time_unit, spec.usage)
    if not isinstance(read, Records):
        raise InputError(*read)
    return read


def history_of(spec: LifetimeSpec, read: Records, name: str | None = None) -> History:
    """The spec's own part, or else the one of this name, where the records name their parts."""
    with spelt(_as_key):
        wanted = spec.part or (name if read.names_parts else None)
        part, *others = parts = read.select(wanted, or_silent=spec.estimate == "bayes")
        if others:
            message = f"holds {named([p.name or '' for p in parts], 'part')}"
            message += f"; choose one with {option('part')}"
            if not read.reading.history:
                message += f", or fit them as one with {column('part', 'none')}"
            raise InputError(Fault(message, str(read.path)))
    return part


def fitted_life(spec: LifetimeSpec, stated: Stated) -> FittedLife:
    with spelt(_as_key):
        return _fit(spec, *_watched(spec, stated))


def fitted_together(parts: Sequence[tuple[LifetimeSpec, Stated]]) -> list[FittedLife]:
    """Bayesian estimates, for which the parts learn from one another."""
    with spelt(_as_key):
        found = learnt_together([Wanted(*_watched(*each), _choices(each[0])) for each in parts])
    pairs = zip(found, parts, strict=True)
    return [FittedLife.of(life, spec) for life, (spec, _) in pairs]


def _watched(spec: LifetimeSpec, stated: Stated) -> tuple[Records, Watch]:
    read = stated.records or records_of(spec)
    history = stated.history or history_of(spec, read)
    own = Watch(history, stated.units, stated.interval, stated.lead_days)
    return read, read.watch_on(history.name) or own


def pooled_life(spec: LifetimeSpec, read: Records | None, part: str | None) -> RecordedLife | None:
    """The estimate that a plant has made of all its items together, if the spec asks for it."""
    if not (read and read.watch_on(part)) or spec.estimate != "bayes" or spec.shape:
        return None
    from maintplan.inputs.exports.records import PlantRecords

    return read.learnt.get(part or "") if isinstance(read, PlantRecords) else None


def _is_plant(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml")


def _files(records: Path, failures: Path | None) -> list[Path]:
    if _is_plant(records):
        from maintplan.inputs.exports.spec import load_plant

        return [records, *load_plant(records).paths]
    return [records, failures] if failures else [records]


def _choices(spec: LifetimeSpec) -> FitChoices:
    return FitChoices(spec.distribution, spec.shape, bool(spec.location), bool(spec.by_mode))


def _version(path: Path) -> object:
    """Something that changes when the file does; for a missing file, every time."""
    try:
        stat = path.stat()
    except (OSError, ValueError):
        return object()
    return stat.st_dev, stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns


@lru_cache(maxsize=16)
def _read(
    path: Path,
    version: object,
    options: tuple[tuple[str, Any], ...],
    time_unit: str,
    usage: float | None,
) -> Records | tuple[Fault, ...]:
    """The records or their faults, so that a faulty file too is read only once."""
    try:
        if _is_plant(path):
            from maintplan.inputs.exports.records import plant_records

            if given := [key for key, value in options if value and key != "estimate"]:
                message = "does not apply to a plant's records, which its `files` say how to read"
                return (Fault(message, key=f"lifetime.{given[0]}"),)
            return plant_records(path, time_unit, usage)
        reading = ReadingOptions.model_construct(**dict(options))
        return read_records(path, reading, time_unit, usage=usage)
    except InputError as error:
        return error.faults


@lru_cache(maxsize=256)
def _fit(spec: LifetimeSpec, read: Records, watch: Watch) -> FittedLife:
    part, choices = watch.history, _choices(spec)
    if spec.estimate == "bayes":
        pooled = pooled_life(spec, read, part.name)
        [life] = examined([pooled]) if pooled else learnt_together([Wanted(read, watch, choices)])
        return FittedLife.of(life, spec)
    ranking = rank(part.seen, choices, Labels(read.time_unit))
    if ranking.chosen is None:
        raise InputError(*(Fault(why, str(read.path), part.name or "") for why in ranking.warnings))
    return FittedLife(read, watch, ranking, spec=spec)


def _as_key(name: str, value: object) -> str:
    """A setting as a config spells it."""
    key = name if name in ("time_unit", "units") else f"lifetime.{name}"
    return config_key(key, value)

"""The fits to a file of records."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from maintplan.fitting import Fit, PartFit
from maintplan.fitting.result import JobCosts
from maintplan.fitting.summary import summarise
from maintplan.inputs.account import Reading
from maintplan.inputs.recorded_life import RecordedLife
from maintplan.inputs.records.reader import Records
from maintplan.inputs.tables import column
from maintplan.plant.history import Jobs
from maintplan.words import NO_UNIT, named, quoted


@dataclass(frozen=True)
class FitResult:
    """Parts are in the file's order. `time_unit` is None where nothing names the ages' unit.

    `files` are all that were read: the records, and any second log of failures.
    """

    records: Path
    time_unit: str | None
    confidence: float
    reading: Reading
    parts: tuple[PartFit, ...]
    warnings: tuple[str, ...]
    files: tuple[Path, ...] = ()

    @property
    def fits(self) -> tuple[Fit, ...]:
        """Every part's fits, each part's best first."""
        return tuple(fit for part in self.parts for fit in part.fits)


def summaries(lives: Sequence[RecordedLife], confidence: float) -> list[PartFit]:
    """Each part's fit, with what its records show of today's costs and interval."""
    fits = summarise([(each.watch.history.name, each.ranking) for each in lives], confidence)
    return [
        replace(
            fit,
            failures=each.failures,
            warnings=(*fit.warnings, *each.watch_warnings()),
            costs=_costs(each.watch.history.jobs),
            current_interval=each.watch.history.usual_interval,
            estimate=each.estimate,
            log_check=each.log_check,
        )
        for each, fit in zip(lives, fits, strict=True)
    ]


def _costs(jobs: Jobs) -> JobCosts | None:
    if not (priced := jobs.cost > 0).any():
        return None
    kinds = (jobs.cost[priced & ~jobs.failed], jobs.cost[priced & jobs.failed])
    planned, failure = (float(np.median(c)) if len(c) else None for c in kinds)
    means = (float(c.mean()) if len(c) else None for c in kinds)
    return JobCosts(planned, failure, float(np.nansum(jobs.cost)), *means)


def assemble(read: Records, parts: list[PartFit], confidence: float) -> FitResult:
    warnings = list(read.warnings)
    if len(parts) > 2 and all(part.failures + part.suspensions <= 1 for part in parts):
        warnings.append(
            f"every row of {quoted(read.reading.columns['part'])} names another part; if these "
            f"are serial numbers, give {column('part', 'none')} to fit them as one"
        )
    whose: defaultdict[tuple[str, object], list[str]] = defaultdict(list)
    for part in parts:
        for warning in (*read.spelling_warnings(part.part), *part.warnings):
            whose[warning, bool(part.estimate) or part.part].append(str(part.part))
    for (warning, _), names in whose.items():  # Bayesian estimates say each once
        who = named(names, "part") if names[1:] else names[0]
        warnings.append(f"{who}: {warning}" if len(parts) > 1 else warning)
    unit = None if read.time_unit == NO_UNIT else read.time_unit
    return FitResult(
        read.path, unit, confidence, read.reading, tuple(parts), tuple(warnings), read.files
    )

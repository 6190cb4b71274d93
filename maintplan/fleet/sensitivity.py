"""Which inputs drive the optimised cost: a full two-level factorial study."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

from maintplan import __version__
from maintplan.fleet.anova import Anova, Design
from maintplan.fleet.factors import PAPER_FACTORS, scaled
from maintplan.fleet.model import Factor, Fleet
from maintplan.fleet.optimization import edges, solve
from maintplan.fleet.saved_runs import Run, SavedRuns
from maintplan.fleet.simulation import REPLICATIONS, Progress, silent
from maintplan.fleet.workers import open_workers
from maintplan.fleet.workload import check_sample, check_search
from maintplan.words import listing, quoted


@dataclass(frozen=True)
class Study:
    """`runs` are in standard order: the first factor changes fastest."""

    factors: tuple[Factor, ...]
    runs: tuple[Run, ...]
    anova: Anova
    replications: int
    seed: int
    warnings: tuple[str, ...]


def study(
    fleet: Fleet,
    *,
    folder: str | Path | None = None,
    replications: int = REPLICATIONS,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Study:
    """Optimise the fleet at every combination of its factors' levels.

    Each finished run is saved in `folder`, and a run that is already there is not repeated.
    """
    warnings = [*fleet.warnings, *_doubts(fleet)]
    fleet = replace(fleet, factors=fleet.factors or PAPER_FACTORS)
    names = [factor.name for factor in fleet.factors]
    design = [
        dict(zip(names, reversed(levels), strict=True))
        for levels in product(("low", "high"), repeat=len(names))
    ]
    check_sample(replications, seed)
    for levels in (design[0], design[-1]):
        check_search(_at(fleet, levels), replications)
    saved = None if folder is None else SavedRuns(Path(folder), fleet, replications, seed)
    done = saved.open(design) if saved else {}
    tasks = (
        (index, _at(fleet, levels), replications, seed, index + 1)
        for index, levels in enumerate(design)
        if index + 1 not in done
    )
    with open_workers(workers, scheduler) as pool:
        for index, plan, result in pool.jobs(solve, tasks):
            done[index + 1] = Run(index + 1, design[index], result.cost_rate, result.uptime, plan)
            if saved:
                saved.save(done[index + 1])
            progress(f"optimised {len(done)} of {len(design)} runs")
    runs = tuple(done[number] for number in sorted(done))
    if saved and (others := sorted(saved.versions - {__version__})):
        warnings.append(f"some saved runs are from maintplan {listing(others)}")
    warnings += [f"in some runs {edge}" for edge in edges(fleet, [run.plan for run in runs])]
    high = [[level == "high" for level in levels.values()] for levels in design]
    anova = Design(names, high).independent([run.cost_rate for run in runs], replications)
    return Study(fleet.factors, runs, anova, replications, seed, tuple(warnings))


def _at(fleet: Fleet, levels: Mapping[str, str]) -> Fleet:
    for factor in fleet.factors:
        fleet = scaled(fleet, factor, getattr(factor, levels[factor.name]))
    return fleet


def _doubts(fleet: Fleet) -> Iterator[str]:
    if not fleet.factors:
        yield "the config has no study.factors, so those of Wang and Djurdjanovic (2018) are used"
    for factor in fleet.factors or PAPER_FACTORS:
        if scaled(fleet, factor, 2) == fleet:
            yield f"the factor {quoted(factor.name)} changes nothing: all that it scales is 0"

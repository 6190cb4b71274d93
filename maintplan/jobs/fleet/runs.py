"""The fleet's jobs that check a caller's plan or keep files."""

from dataclasses import replace
from pathlib import Path

from maintplan import __version__
from maintplan.fleet.experiments import factorial
from maintplan.fleet.experiments.anova import Design
from maintplan.fleet.experiments.factorial import Study, StudyRun, at_levels
from maintplan.fleet.model import Fleet, Plan
from maintplan.fleet.search.optimization import edge_warnings, optimized_run
from maintplan.fleet.simulation.measure import REPLICATIONS, Progress, Simulation, measure, silent
from maintplan.fleet.simulation.workload import check_sample, check_search, check_work, plan_orders
from maintplan.fleet.workers import open_workers
from maintplan.inputs.fleet_plan import SavedRuns, checked_plan
from maintplan.words import listing


def simulate(
    fleet: Fleet,
    plan: Plan,
    *,
    replications: int = REPLICATIONS,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Simulation:
    """What `plan` costs and delivers over `replications` independent runs of `fleet`'s horizon.

    The result depends on `seed`, and not on where the work runs: on `workers` threads (default:
    one for each core), or on the dask cluster whose address is `scheduler`. `progress` is called
    with a line of text as the work goes on.
    """
    plan = checked_plan(plan, fleet)
    check_sample(replications, seed)
    check_work(fleet, plan_orders(fleet, plan), replications, "this plan")
    with open_workers(workers, scheduler) as pool:
        return measure(pool, fleet, plan, replications, seed, progress)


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
    The other arguments are those of `simulate`, and `replications` price each run's plan.
    """
    warnings = [*fleet.warnings, *factorial.factor_warnings(fleet)]
    fleet = replace(fleet, factors=fleet.factors or factorial.PAPER_FACTORS)
    names = [factor.name for factor in fleet.factors]
    design = factorial.level_mixes(names)
    check_sample(replications, seed)
    for levels in (design[0], design[-1]):
        check_search(at_levels(fleet, levels), replications)
    saved = None if folder is None else SavedRuns(Path(folder), fleet, replications, seed)
    done = saved.open(design) if saved else {}
    tasks = (
        (index, at_levels(fleet, levels), replications, seed, index + 1)
        for index, levels in enumerate(design)
        if index + 1 not in done
    )
    with open_workers(workers, scheduler) as pool:
        for index, plan, result in pool.jobs(optimized_run, tasks):
            run = StudyRun(index + 1, design[index], result.cost_rate, result.uptime, plan)
            done[run.number] = run
            if saved:
                saved.save(run)
            progress(f"optimised {len(done)} of {len(design)} runs")
    runs = tuple(done[number] for number in sorted(done))
    if saved and (others := sorted(saved.versions - {__version__})):
        warnings.append(f"some saved runs are from maintplan {listing(others)}")
    warnings += [f"in some runs {edge}" for edge in edge_warnings(fleet, [r.plan for r in runs])]
    high = [[level == "high" for level in levels.values()] for levels in design]
    anova = Design(names, high).independent([run.cost_rate for run in runs], replications)
    return Study(fleet.factors, runs, anova, replications, seed, tuple(warnings))

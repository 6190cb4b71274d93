"""`maintplan fleet`."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeVar

import typer

import maintplan
from maintplan.cli.options import (
    FormatOption,
    OutputOption,
    PlotOption,
    SetOption,
    emit,
    example,
    writable,
)
from maintplan.errors import Fault, InputError, MaintplanError
from maintplan.files import check_outputs, protect

if TYPE_CHECKING:
    import maintplan.fleet
    from maintplan.fleet.model import Fleet, Plan

app = typer.Typer(
    no_args_is_help=True,
    help="Plan maintenance, stock and shipping for many assets together.",
    epilog=example("init --fleet", "fleet optimize fleet.yaml --save-plan plan.yaml"),
)

T = TypeVar("T")
STARTER = Path("fleet.yaml")
REPLICATIONS = 2000


def _simulation(metavar: str, about: str, **more: Any) -> Any:
    return typer.Option(metavar=metavar, help=about, rich_help_panel="Simulation", **more)


def _ga(metavar: str, about: str) -> Any:
    return typer.Option(metavar=metavar, help=about, rich_help_panel="With --method ga")


ConfigArgument = Annotated[Path, typer.Argument(metavar="CONFIG", help="The fleet's config.")]
ReplicationsOption = Annotated[
    int, _simulation("N", "How many times to simulate the horizon for the result.")
]
SeedOption = Annotated[int, _simulation("N", "The same seed gives the same result.", min=0)]
WorkersOption = Annotated[
    int | None, _simulation("N", "Threads to use. Default: one for each core.")
]
SchedulerOption = Annotated[
    str | None, _simulation("ADDRESS", "Send the work to this dask.distributed scheduler.")
]


def _load(config: Path, settings: list[str] | None, *outputs: Path | None) -> "Fleet":
    """The fleet, once it is known that no output would overwrite an input or another output."""
    from maintplan.cli.overrides import parse_overrides

    if config == STARTER and not config.exists():
        message = "no such file; name a fleet's config, or run `maintplan init --fleet`"
        raise InputError(Fault(message, str(config)))
    fleet = maintplan.fleet.load_fleet(config, parse_overrides(settings))
    check_outputs(*outputs)
    return fleet


def _run(ctx: typer.Context, job: Callable[..., T], *arguments: Any, **keywords: Any) -> T:
    """Run a job with the options that every fleet command has, and show its progress."""
    from maintplan.output.terminal import progress

    shared = {key: ctx.params[key] for key in ("replications", "seed", "workers", "scheduler")}
    with progress() as report:
        return job(*arguments, **keywords, **shared, progress=report)


@app.command(epilog=example("fleet simulate fleet.yaml --plan plan.yaml --plot costs.png"))
def simulate(
    ctx: typer.Context,
    plan: Annotated[
        Path, typer.Option(metavar="FILE", help="The plan, as `optimize --save-plan` writes it.")
    ],
    config: ConfigArgument = STARTER,
    replications: ReplicationsOption = REPLICATIONS,
    seed: SeedOption = 0,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    settings: SetOption = None,
    form: FormatOption = None,
    output: OutputOption = None,
    plot: PlotOption = None,
) -> None:
    """Show what a plan costs and delivers."""
    from maintplan.output.fleet.view import simulation_view

    fleet = _load(config, settings, output, plot)
    rules = maintplan.fleet.load_plan(plan, fleet)
    result = _run(ctx, maintplan.fleet.simulate, fleet, rules)
    emit(simulation_view(fleet, rules, result, plan), form, output, plot)


@app.command(epilog=example("fleet optimize fleet.yaml --save-plan plan.yaml"))
def optimize(
    ctx: typer.Context,
    config: ConfigArgument = STARTER,
    save_plan: Annotated[
        Path | None,
        typer.Option(metavar="FILE", callback=writable, help="Save the plan for `simulate`."),
    ] = None,
    method: Annotated[
        Literal["descent", "ga"],
        typer.Option(case_sensitive=False, help="ga is the paper's genetic algorithm."),
    ] = "descent",
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Then stop, and keep the best plan so far."),
    ] = None,
    replications: ReplicationsOption = REPLICATIONS,
    seed: SeedOption = 0,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    settings: SetOption = None,
    form: FormatOption = None,
    output: OutputOption = None,
    plot: PlotOption = None,
    ga_population: Annotated[int | None, _ga("N", "Plans in a generation (60).")] = None,
    ga_generations: Annotated[int | None, _ga("N", "Most generations in a run (500).")] = None,
    ga_stall: Annotated[int | None, _ga("N", "Generations with no gain to end a run (30).")] = None,
    ga_crossover: Annotated[float | None, _ga("P", "Chance that a pair is crossed (0.6).")] = None,
    ga_mutation: Annotated[float | None, _ga("P", "Chance that a gene moves (0.05).")] = None,
    ga_runs: Annotated[int | None, _ga("N", "Runs from random starts (5).")] = None,
    ga_replications: Annotated[int | None, _ga("N", "Replications for each plan (100).")] = None,
) -> None:
    """Choose triggers, stock, shipping and quality together.

    Ctrl-C ends the search and keeps the best plan so far.
    """
    from maintplan.output.fleet.view import optimization_view
    from maintplan.output.terminal import tell

    given = {key: value for key, value in ctx.params.items() if value is not None}
    ga = {key.removeprefix("ga_"): value for key, value in given.items() if key.startswith("ga_")}
    genetic = maintplan.fleet.GeneticSettings(**ga) if ga else None
    fleet = _load(config, settings, save_plan, output, plot)

    faults: list[Fault] = []

    def save(plan: "Plan") -> None:
        try:
            if save_plan:
                maintplan.fleet.save_plan(save_plan, fleet, plan)
        except InputError as error:  # the result holds the plan too, so show it before failing
            faults.extend(error.faults)

    search = {"method": method, "genetic": genetic, "time_limit": time_limit}
    result = _run(ctx, maintplan.fleet.optimize, fleet, found=save, **search)
    try:
        emit(optimization_view(fleet, result), form, output, plot)
    except InputError as error:
        faults.extend(error.faults)
    if faults:
        raise InputError(*faults)
    if save_plan:
        tell("wrote", str(save_plan))


@app.command(epilog=example("fleet compare fleet.yaml --plot effects.png"))
def compare(
    ctx: typer.Context,
    config: ConfigArgument = STARTER,
    replications: ReplicationsOption = REPLICATIONS,
    seed: SeedOption = 0,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    settings: SetOption = None,
    form: FormatOption = None,
    output: OutputOption = None,
    plot: PlotOption = None,
) -> None:
    """Show what each kind of freedom saves.

    Optimises the fleet with and without imperfect maintenance, expediting and batch orders.
    """
    from maintplan.output.fleet.experiments import comparison_view

    fleet = _load(config, settings, output, plot)
    result = _run(ctx, maintplan.fleet.compare, fleet)
    emit(comparison_view(fleet, result), form, output, plot)


@app.command(epilog=example("fleet study fleet.yaml --runs my-study --plot effects.png"))
def study(
    ctx: typer.Context,
    config: ConfigArgument = STARTER,
    runs: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER",
            help="Where finished runs are kept. Default: the config's name and -runs.",
        ),
    ] = None,
    replications: ReplicationsOption = REPLICATIONS,
    seed: SeedOption = 0,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    settings: SetOption = None,
    form: FormatOption = None,
    output: OutputOption = None,
    plot: PlotOption = None,
) -> None:
    """Show which inputs drive the optimised cost.

    Optimises the fleet at every mix of low and high for the config's study.factors. If it is
    stopped, the same command carries on from the finished runs.
    """
    from maintplan.output.fleet.experiments import study_view
    from maintplan.output.terminal import tell

    fleet = _load(config, settings, output, plot)
    folder = runs or Path(f"{config.stem}-runs")
    protect(*folder.glob("run-*.yaml"))
    check_outputs(output, plot)
    try:
        result = _run(ctx, maintplan.fleet.study, fleet, folder=folder)
    except KeyboardInterrupt:
        raise MaintplanError(
            f"interrupted; finished runs are in {folder}, and the same command carries on"
        ) from None
    emit(study_view(fleet, result), form, output, plot)
    tell("runs", str(folder))

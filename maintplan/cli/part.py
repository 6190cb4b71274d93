"""The commands that work on one part's config."""

from collections.abc import Iterable, Mapping
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from maintplan.cli.options import (
    FormatOption,
    OutputOption,
    PlotOption,
    SeedOption,
    SetOption,
    emit,
    example,
    writable,
)
from maintplan.errors import GoalMissedError

if TYPE_CHECKING:
    from maintplan.inputs.config import Config

app = typer.Typer()


class Solver(StrEnum):
    CBC = "cbc"
    DIRECT = "direct"


ConfigArgument = Annotated[
    Path | None,
    typer.Argument(
        metavar="CONFIG",
        help="Default: $MAINTPLAN_CONFIG, else config.yaml, else configs/default.yaml.",
    ),
]
GoalOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME=TARGET",
        rich_help_panel="Choosing the plan",
        help="Set a goal, by name or as g1..g6; may be repeated.",
    ),
]
PrioritiesOption = Annotated[
    str | None,
    typer.Option(
        metavar="LEVELS",
        rich_help_panel="Choosing the plan",
        help='Goals in order of priority: "score,g6 > reliability".',
    ),
]
SolverOption = Annotated[
    Solver,
    typer.Option(
        case_sensitive=False, rich_help_panel="Choosing the plan", help="Both give the same plan."
    ),
]
IntervalOption = Annotated[
    str | None,
    typer.Option(
        metavar="DURATION",
        rich_help_panel="Choosing the plan",
        help='Pin the interval: 90, "3 months" or never.',
    ),
]
PreferOption = Annotated[
    str | None,
    typer.Option(
        metavar="score|cost",
        rich_help_panel="Choosing the plan",
        help="What breaks the ties that the goals leave.",
    ),
]
QuantityOption = Annotated[
    int | None,
    typer.Option(metavar="N", rich_help_panel="Choosing the plan", help="Pin the order quantity."),
]
UncertaintyOption = Annotated[
    bool,
    typer.Option(
        "--uncertainty",
        rich_help_panel="Doubt about the lifetime",
        help="Say whether the failure records are enough to act on.",
    ),
]
DrawsOption = Annotated[
    int,
    typer.Option(
        metavar="N", rich_help_panel="Doubt about the lifetime", help="Resamples for --uncertainty."
    ),
]


def _load(
    path: Path | None,
    assignments: list[str] | None,
    goals: list[str] | None = None,
    priorities: str | None = None,
    prefer: str | None = None,
    needs: Iterable[str] = (),
    interval: str | None = None,
) -> "Config":
    from maintplan.cli.overrides import parse_goals, parse_overrides
    from maintplan.inputs.load import check, override, read

    flags: dict[str, Mapping[str, Any]] = {
        "--set": parse_overrides(assignments),
        "--goal": parse_goals(goals),
        "--priorities": {} if priorities is None else {"priorities": priorities},
        "--prefer": {} if prefer is None else {"prefer": prefer},
    }
    document = read(path)
    for flag, overrides in flags.items():
        document = override(document, overrides, flag)
    return check(document, needs, interval)


@app.command(epilog=example("evaluate config.yaml --plot criteria.png"))
def evaluate(
    config: ConfigArgument = None,
    assignments: SetOption = None,
    form: FormatOption = None,
    output: OutputOption = None,
    plot: PlotOption = None,
) -> None:
    """Show what each candidate interval costs and delivers."""
    from maintplan.jobs.part.evaluate import evaluate
    from maintplan.output.part.evaluate import view
    from maintplan.output.terminal import progress

    with progress():
        result = evaluate(_load(config, assignments))
    emit(view(result), form, output, plot)


@app.command(epilog=example("rank --set weights.cost_rate=3"))
def rank(
    config: ConfigArgument = None,
    matrices: Annotated[
        bool, typer.Option("--matrices", help="Show the pairwise matrices.")
    ] = False,
    assignments: SetOption = None,
    form: FormatOption = None,
    output: OutputOption = None,
    plot: PlotOption = None,
) -> None:
    """Rank the candidate intervals by AHP."""
    from maintplan.jobs.part.rank import rank
    from maintplan.output.part.rank import view
    from maintplan.output.terminal import progress

    with progress():
        result = rank(_load(config, assignments), matrices=matrices)
    emit(view(result), form, output, plot)


@app.command(
    epilog=example("solve --goal reliability=0.95", 'solve --interval "6 months" --quantity 10')
)
def solve(
    config: ConfigArgument = None,
    goal: GoalOption = None,
    priorities: PrioritiesOption = None,
    prefer: PreferOption = None,
    interval: IntervalOption = None,
    quantity: QuantityOption = None,
    solver: SolverOption = Solver.CBC,
    require_goals: Annotated[
        bool, typer.Option("--require-goals", help="Exit with 4 if a goal is missed.")
    ] = False,
    uncertainty: UncertaintyOption = False,
    draws: DrawsOption = 500,
    seed: SeedOption = 0,
    assignments: SetOption = None,
    form: FormatOption = None,
    output: OutputOption = None,
) -> None:
    """Choose the interval and the order quantity."""
    from maintplan.inputs.load import FOR_ORDERS
    from maintplan.jobs.part.solve import solve
    from maintplan.output.part.solve import view
    from maintplan.output.terminal import progress

    with progress() as report:
        solution = solve(
            _load(config, assignments, goal, priorities, prefer, FOR_ORDERS, interval),
            interval=interval,
            quantity=quantity,
            solver=solver.value,
            uncertainty=uncertainty,
            draws=draws,
            seed=seed,
            progress=report,
        )
    emit(view(solution), form, output)
    if require_goals and (missed := [g.name for g in solution.goals if not g.met]):
        raise GoalMissedError(f"--require-goals: missed {', '.join(missed)}")


@app.command(
    epilog=example(
        "sweep --vary costs.corrective=5000:20000:5000 --vary units=10,20",
        "sweep --vary priorities",
    )
)
def sweep(
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="KEY=VALUES",
            help="A goal or config key with A,B,C or FROM:TO:STEP, or `priorities` alone for "
            "every order of the levels; may be repeated.",
        ),
    ],
    config: ConfigArgument = None,
    goal: GoalOption = None,
    priorities: PrioritiesOption = None,
    prefer: PreferOption = None,
    solver: SolverOption = Solver.DIRECT,
    assignments: SetOption = None,
    form: FormatOption = None,
    output: OutputOption = None,
    plot: PlotOption = None,
) -> None:
    """Show how the plan moves with goals or any config key."""
    from maintplan.cli.overrides import parse_vary
    from maintplan.jobs.part.sweep import sweep
    from maintplan.output.part.sweep import view
    from maintplan.output.terminal import progress

    loaded = _load(config, assignments, goal, priorities, prefer)
    with progress() as report:
        result = sweep(loaded, parse_vary(vary), solver=solver.value, progress=report)
    emit(view(result), form, output, plot)


@app.command(epilog=example("optimum --compare --plot cost.png"))
def optimum(
    config: ConfigArgument = None,
    compare: Annotated[
        bool, typer.Option("--compare", help="Set the policies side by side.")
    ] = False,
    assignments: SetOption = None,
    form: FormatOption = None,
    output: OutputOption = None,
    plot: PlotOption = None,
) -> None:
    """Find the cheapest interval when any is allowed."""
    from maintplan.jobs.part.optimum import optimum_and_curve
    from maintplan.output.part.optimum import view
    from maintplan.output.terminal import progress

    with progress():
        result, curve = optimum_and_curve(_load(config, assignments), compare)
    emit(view(result, curve), form, output, plot)


@app.command(epilog=example("report config.yaml -o plan.html"))
def report(
    config: ConfigArgument = None,
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", metavar="FILE", callback=writable, help="The page to write."
        ),
    ] = Path("plan.html"),
    goal: GoalOption = None,
    priorities: PrioritiesOption = None,
    prefer: PreferOption = None,
    interval: IntervalOption = None,
    quantity: QuantityOption = None,
    solver: SolverOption = Solver.CBC,
    uncertainty: UncertaintyOption = False,
    draws: DrawsOption = 500,
    seed: SeedOption = 0,
    assignments: SetOption = None,
) -> None:
    """Write the plan as one HTML page to hand over."""
    from maintplan.inputs.load import FOR_ORDERS
    from maintplan.output.part.report import report
    from maintplan.output.terminal import progress, tell

    with progress():
        solution = report(
            _load(config, assignments, goal, priorities, prefer, FOR_ORDERS, interval),
            output,
            interval=interval,
            quantity=quantity,
            solver=solver.value,
            uncertainty=uncertainty,
            draws=draws,
            seed=seed,
        )
    for warning in solution.warnings:
        tell("warning", warning)
    tell("wrote", str(output))

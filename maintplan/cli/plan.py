"""`maintplan plan`."""

from pathlib import Path
from typing import Annotated

import typer

from maintplan.cli.options import FormatOption, OutputOption, SetOption, emit, example, valued
from maintplan.errors import Fault, InputError
from maintplan.files import write_file, write_stdout

app = typer.Typer()


@app.command(epilog=example("plan", "plan -o plan.xlsx", "plan --part 400017 -o seal.yaml"))
def plan(
    config: Annotated[
        Path | None, typer.Argument(metavar="CONFIG", help="Default: plant.yaml.")
    ] = None,
    part: Annotated[
        str | None,
        valued("ITEM", "Print this item's config, for `solve`; ITEM/B is for criticality B."),
    ] = None,
    assignments: SetOption = None,
    form: FormatOption = None,
    output: OutputOption = None,
) -> None:
    """Plan a whole plant from its exports: intervals, and a min and max for every item.

    `maintplan init --from FOLDER` writes the plant.yaml.
    """
    from maintplan.cli.overrides import parse_overrides
    from maintplan.cores import using_cores
    from maintplan.output.terminal import progress, tell

    overrides = parse_overrides(assignments)
    if part is None:
        from maintplan.jobs.plan.plan import plan
        from maintplan.output.plant.plan import view

        with progress() as report, using_cores():
            result = plan(config, overrides=overrides, progress=report)
        emit(view(result), form, output)
        return
    from maintplan.jobs.plan.part_config import part_config

    if form or (output and output.suffix.lower() in (".json", ".csv", ".xlsx")):
        raise InputError(Fault("a part's config is YAML; write it to a .yaml file", "--part"))
    with progress() as report, using_cores():
        text = part_config(part, config, overrides=overrides, progress=report)
    if output:
        write_file(output, text)
        tell("wrote", str(output))
    else:
        write_stdout(text)

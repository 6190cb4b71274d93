"""The commands that help to write a config."""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from maintplan.cli.flags import shell_word
from maintplan.cli.options import example, writable
from maintplan.errors import Fault, InputError
from maintplan.files import write_file, write_stdout

app = typer.Typer()

FleetOption = Annotated[bool, typer.Option("--fleet", help="For a fleet, not for one part.")]


@app.command(epilog=example("init --from exports", "init", "init --fleet"))
def init(
    path: Annotated[
        Path | None,
        typer.Argument(metavar="PATH", help="Default: config.yaml, plant.yaml or fleet.yaml."),
    ] = None,
    exports: Annotated[
        Path | None,
        typer.Option("--from", metavar="FOLDER", help="For a whole plant, from its exports."),
    ] = None,
    fleet: FleetOption = False,
    force: Annotated[bool, typer.Option("--force", help="Overwrite an existing file.")] = False,
) -> None:
    """Write a commented starter config."""
    if exports:
        if fleet:
            raise InputError(Fault("is for a plant, and not for a fleet; drop one", "--from"))
        from maintplan.cli.interview import start_plant

        start_plant(exports, path)
        return
    name = "fleet.yaml" if fleet else "config.yaml"
    path = writable(path) or Path(name)
    if path.exists() and not force:
        raise InputError(Fault("already exists; name another file, or add --force", str(path)))
    write_file(path, files("maintplan").joinpath("templates", name).read_bytes())
    command = "fleet optimize" if fleet else "solve"
    then = f"maintplan {command} {shell_word(str(path))}"
    write_stdout(f"Wrote {path}. Put in your own figures, then run: {then}\n")


@app.command(epilog=example("schema -o maintplan.schema.json"))
def schema(
    fleet: FleetOption = False,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", callback=writable, help="Write to a file."),
    ] = None,
) -> None:
    """Print the JSON Schema of the config, for editors."""
    from maintplan.inputs.schema import schema
    from maintplan.output.formats import to_json

    text = to_json(schema(fleet=fleet))
    if output:
        write_file(output, text)
    else:
        write_stdout(text)

"""`maintplan fit`."""

import typer

app = typer.Typer()

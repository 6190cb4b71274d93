"""`--help` in groups: commands by job, and options by the `rich_help_panel` that they name."""

from collections import defaultdict
from typing import Any

from typer.core import TyperCommand, TyperGroup

# In the order of use. A command that is not named here is listed last.
JOBS = {
    "Get started": ("init", "fit"),
    "Plan one part": ("solve", "report"),
    "Look into one part's plan": ("optimum", "evaluate", "rank", "sweep"),
    "Plan many parts": ("plan", "catalog", "schedule", "fleet"),
    "For editors": ("schema",),
}
_FEW_OPTIONS = 8  # up to here, one list is easier to read


class GroupedOptions(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        if len(self.params) <= _FEW_OPTIONS:
            super().format_options(ctx, formatter)
            return
        groups: dict[str, list[Any]] = defaultdict(list, Arguments=[], Options=[])
        for param in self.get_params(ctx):
            if row := param.get_help_record(ctx):
                usual = "Arguments" if param.param_type_name == "argument" else "Options"
                groups[getattr(param, "rich_help_panel", None) or usual].append(row)
        _write(formatter, groups)


class GroupedCommands(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        rows = {
            name: (name.ljust(width), command.get_short_help_str(formatter.width - 6 - width))
            for name, command in self.commands.items()
        }
        groups = {job: [rows.pop(n) for n in names if n in rows] for job, names in JOBS.items()}
        _write(formatter, {**groups, "Other commands": list(rows.values())})


def _write(formatter: Any, groups: dict[str, list[Any]]) -> None:
    for title, rows in groups.items():
        if rows:
            with formatter.section(title):
                formatter.write_dl(rows)

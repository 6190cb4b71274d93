"""The files that hand a plan over."""

from pathlib import Path

from maintplan.inputs.exports.previous import SAVED_NAME
from maintplan.jobs.plan.results import PlanOfPlant
from maintplan.output.formats import to_json
from maintplan.output.plan import uploads
from maintplan.output.plan.page import summary
from maintplan.output.plan.view import view
from maintplan.output.workbook import to_workbook

NAMES = ("summary.html", "plan.xlsx", *uploads.BY_NAME, "jobs.ics", SAVED_NAME)


def pack(plan: PlanOfPlant, folder: Path) -> dict[Path, str | bytes]:
    tables = (write(plan) for write in uploads.BY_NAME.values())
    calendar = uploads.calendar(plan, folder / "jobs.ics")
    contents: list[str | bytes] = [summary(plan), to_workbook(view(plan)), *tables]
    contents += calendar, to_json(plan)
    return {folder / name: content for name, content in zip(NAMES, contents, strict=True)}

"""A plant's items on their way to a plan: those still to plan, and then each with its plan."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from maintplan.decision.verdict import Verdict
from maintplan.errors import Fault, InfeasibleError, InputError, MaintplanError
from maintplan.inputs.build import check_tests_have_a_purpose, stated_of
from maintplan.inputs.config import Config, StockItem
from maintplan.inputs.life_source import SourcedLife, resolve_together
from maintplan.inputs.parts.reader import RefusedRow
from maintplan.inputs.plant import PlantInput, Settings
from maintplan.jobs.part.part import Part
from maintplan.jobs.part.results import Plan
from maintplan.jobs.plant.catalog_results import PartIssues, Skipped
from maintplan.plant.model import Item
from maintplan.spelling import option
from maintplan.words import quoted

Progress = Callable[[str], None]


@dataclass(frozen=True)
class PlannedItem:
    """An item with its plan, which rests on its lifetime (`part`) or else on its `issues`.

    `quantity` is an order quantity that the user pinned, and `verdict` is on today's practice.
    """

    item: Item[Settings]
    plan: Plan
    warnings: tuple[str, ...]
    part: Part | None = None
    issues: PartIssues | None = None
    quantity: int | None = None
    verdict: Verdict | None = None


@dataclass(frozen=True)
class PlantPlan:
    """Every item's interval and stock rule, and what must be said of them as a whole.

    `read` holds just the items that have a plan. A lone part has a `name`, and an `origin` for its
    lifetime if that was fitted.
    """

    read: PlantInput
    items: tuple[PlannedItem, ...]
    budget: float | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    advice: tuple[str, ...]
    skipped: tuple[Skipped, ...] = ()
    name: str = ""
    origin: str | None = None

    def of(self, read: PlantInput) -> "PlantPlan":
        """The same plans, for the plant once more is known of it."""
        pairs = zip(self.items, read.plant.items, strict=True)
        return replace(
            self, read=read, items=tuple(replace(each, item=item) for each, item in pairs)
        )


class ItemsToPlan:
    """By row, the items that are still to be planned; and those that had to be left out.

    `parts` have a lifetime, which is fitted here if it comes from a history. `stocked` are planned
    from their issues.
    """

    def __init__(self, read: PlantInput, budgeted: bool, skip: bool, progress: Progress) -> None:
        self.source, self.skip = read.source, skip
        self.items = {item.row: item for item in read.plant.items}
        self.parts: dict[int, Part] = {}
        self.stocked: dict[int, StockItem] = {}
        refused = list(read.refused)
        learnt = _learnt_together(read.plant.items, progress)
        for index, item in enumerate(read.plant.items):
            try:
                self._add(item, budgeted, learnt.get(item.row))
            except InputError as error:
                refused.append(RefusedRow.of(item, read.source, error))
            if item.history:
                progress(f"fitted {index:,} of {len(self.items):,} parts")
        refused.sort(key=lambda row: row.row)
        if refused and not (skip and (self.parts or self.stocked)):
            raise InputError(*(fault for row in refused for fault in row.faults))
        self.skipped = [Skipped(row.name, row.row, tuple(map(str, row.faults))) for row in refused]

    def _add(self, item: Item[Settings], budgeted: bool, learnt: SourcedLife | None) -> None:
        settings = item.settings
        if budgeted and getattr(settings.spares, "unit_price", None) is None:
            raise InputError(
                Fault(f"missing; {option('budget')} needs it", key="spares.unit_price")
            )
        if isinstance(settings, StockItem):
            self.stocked[item.row] = settings
        else:
            check_tests_have_a_purpose(settings)
            part = Part.with_life(settings, learnt) if learnt else Part.of(settings, item.history)
            _ = part.rule  # so that a fault in it is this row's
            self.parts[item.row] = part

    @property
    def configs(self) -> dict[int, Settings]:
        """Of both kinds, in the file's order."""
        return {row: self.items[row].settings for row in sorted((*self.parts, *self.stocked))}

    def drop(
        self, reasons: Mapping[int, str], error: type[MaintplanError] = InfeasibleError
    ) -> None:
        """Leave out the rows that have no plan, if that is allowed."""
        found = [skipped(self.source, self.items[row], why) for row, why in reasons.items()]
        for row in reasons:
            del (self.stocked if row in self.stocked else self.parts)[row]
        if found and not (self.skip and (self.parts or self.stocked)):
            raise error("\n".join(row.reasons[0] for row in found))
        self.skipped += found


def _learnt_together(items: Sequence[Item[Settings]], progress: Progress) -> dict[int, SourcedLife]:
    """By row, the lifetimes of the items that have a Bayesian estimate."""
    wanted = {
        item.row: (config.lifetime, stated_of(config, item.history))
        for item in items
        if isinstance(config := item.settings, Config) and config.lifetime.estimate == "bayes"
    }
    if wanted:
        progress(f"estimating {len(wanted):,} parts together")
    return dict(zip(wanted, resolve_together(list(wanted.values())), strict=True))


def skipped(source: str, item: Item[Settings], why: str) -> Skipped:
    place = f"{source} row {item.row}: {quoted(item.name)}: " if item.row else ""
    return Skipped(item.name, item.row, (place + why,))

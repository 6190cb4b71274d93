"""One item of a plant as a part's config, for the commands that look into one part."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from maintplan.errors import Fault, InputError
from maintplan.inputs.exports.configs import Configs
from maintplan.inputs.exports.plant import JoinedPlant, PlantItem, read_plant
from maintplan.inputs.exports.records import PlantRecords
from maintplan.inputs.exports.spec import load_plant
from maintplan.inputs.parts.defaults import Settings
from maintplan.inputs.text import FILE_KEYS
from maintplan.jobs.plan.intervals import Choice, prepared
from maintplan.jobs.plant.items import Progress
from maintplan.plant.names import name_key
from maintplan.spelling import option
from maintplan.words import closest, count, listing, quoted

_TEXTS = ("name", "description", "part", "sheet")


def part_config(
    part: str,
    config: str | os.PathLike[str] | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    progress: Progress | None = None,
) -> str:
    """The text of a config on which `solve` gives the plan's interval.

    `part` is an item, for its most critical positions; or an item and a criticality, as "4017/B".
    """
    progress = progress or (lambda _: None)
    plant = read_plant(spec := load_plant(config, overrides), progress)
    item, criticality = _wanted(plant, part)
    configs, records = Configs(plant), PlantRecords.of(plant)
    progress("estimating the lifetimes")
    if not (choices := prepared(configs, [item], records)):
        raise _refusal(f"{quoted(item.name)} has no lifetime, and is planned from its issues alone")
    choice = _of_criticality(choices, criticality)
    if not (choice.settings and choice.part):
        raise _refusal(f"{quoted(item.name)} cannot be planned: {choice.why_not}")
    if overrides and configs.from_the_plant(item) and not _as_saved(records, item.name, config):
        raise _refusal(
            f"its lifetime is read from {spec.document.file}, so put there what "
            f"{option('overrides')} changes"
        )
    settings = _to_print(_pinned(choice.settings, choice), configs.context["folder"])
    text = yaml.safe_dump(
        settings, sort_keys=False, default_flow_style=None, allow_unicode=True, width=100
    )
    return "".join(f"# {' '.join(line.split())}\n" for line in _heading(choice, choices)) + text


def _as_saved(
    records: PlantRecords | None, item: str, config: str | os.PathLike[str] | None
) -> bool:
    """Whether the file alone gives the item the same lifetime."""
    try:
        saved = PlantRecords.of(read_plant(load_plant(config)))
    except InputError:
        return False
    one, other = (
        (each.learnt[item].life, each.watches[item].stated, each.failures_unpriced(item))
        if each and item in each.watches
        else None
        for each in (records, saved)
    )
    return one == other


def _refusal(message: str) -> InputError:
    return InputError(Fault(message, option("part")))


def _wanted(plant: JoinedPlant, part: str) -> tuple[PlantItem, str | None]:
    names, items = plant.exports.names.parts, {item.code: item for item in plant.items}
    name, _, criticality = part.rpartition("/")
    if item := items.get(names.find(part) or 0):
        return item, None
    if item := items.get(names.find(name) or 0):
        return item, criticality
    guess = closest(part, [item.name for item in plant.items[:5000]])
    raise _refusal(
        f"{quoted(part)} is no item of the plant"
        + (f"; did you mean {quoted(guess)}?" if guess else "")
    )


def _of_criticality(choices: list[Choice], wanted: str | None) -> Choice:
    for choice in choices:
        if wanted is None or name_key(choice.group.criticality or "") == name_key(wanted):
            return choice
    found = listing((quoted(choice.group.criticality or "") for choice in choices), "or")
    raise _refusal(f"the item has no position of the criticality {quoted(wanted)}; use {found}")


def _pinned(settings: Settings, choice: Choice) -> Settings:
    """A config has no key that fixes an interval, so it becomes the one candidate, and today's."""
    if not choice.pinned or settings["intervals"] == "never":
        return settings
    interval = choice.item.stated["interval"]
    return settings | {"intervals": [interval], "current_interval": interval, "prefer": "score"}


def _to_print(value: Any, folder: Path, key: str = "") -> Any:
    """With whole paths, so that the config can be saved anywhere, and with plain numbers."""
    if isinstance(value, dict):
        return {name: _to_print(each, folder, name) for name, each in value.items()}
    if isinstance(value, list):
        return [_to_print(each, folder) for each in value]
    if key in FILE_KEYS:
        return str((folder / os.path.expanduser(value)).absolute())  # noqa: PTH111 (Path's may raise)
    if (
        isinstance(value, str)
        and key not in _TEXTS
        and re.fullmatch(r"(0|[1-9]\d*)(\.\d+)?", value)
    ):
        value = float(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _heading(choice: Choice, choices: list[Choice]) -> list[str]:
    item, group = choice.item, choice.group
    which = f" of criticality {group.criticality}" if group.criticality else ""
    lines = [f"{item.name} {item.description}: {count(len(group.assets), 'position')}{which}."]
    others = [
        f"{item.name}/{each.group.criticality or ''}" for each in choices if each is not choice
    ]
    if others:
        lines.append(f"For its other positions, ask for {listing(others, 'or')}.")
    lines.append("The stock here is for these positions alone. The plant's covers all of its use.")
    if choice.pinned:
        lines.append("Its interval is fixed under parts, and so stands here as today's too.")
    return lines

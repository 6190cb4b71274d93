"""Finding, overriding and checking a part's config."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from maintplan.decision.preferences import GOALS
from maintplan.errors import Fault, InputError
from maintplan.inputs.config import Config, is_never
from maintplan.inputs.document import Document, KeyPath
from maintplan.inputs.preferences import GOAL_ALIASES
from maintplan.inputs.section import validate
from maintplan.inputs.spares import RIVALS
from maintplan.inputs.text import protect_named
from maintplan.inputs.values import as_typed
from maintplan.inputs.yaml_file import read_yaml
from maintplan.spelling import option

Source = str | os.PathLike[str] | Mapping[str, Any] | Config
FOR_ORDERS = ("horizon", "spares")
_USUAL_PLACES = (Path("config.yaml"), Path("configs/default.yaml"))


def load(source: Source | None = None, overrides: Mapping[str, Any] | None = None) -> Config:
    """Read and check a config, given as a path, a mapping or another Config.

    With no source it is $MAINTPLAN_CONFIG, else ./config.yaml, else ./configs/default.yaml.
    `overrides` maps dotted keys to values; None removes a key. Durations in the result are numbers
    in its `time_unit`. Raises InputError.
    """
    if isinstance(source, Config) and not overrides:
        return source
    return check(override(read(source), overrides or {}, "override"))


def load_for(source: Source | None, needs: Iterable[str], interval: Any = None) -> Config:
    """Load a config for a job that needs some otherwise optional keys, and may pin an interval."""
    if isinstance(source, Config) and all(getattr(source, key) is not None for key in needs):
        return source
    return check(read(source), needs, interval)


def read(source: Source | None) -> Document:
    if isinstance(source, Config):
        return source.document
    if isinstance(source, Mapping):
        return Document(as_typed(source))
    return read_yaml(_default_path() if source is None else Path(source))


def _default_path() -> Path:
    if named := os.environ.get("MAINTPLAN_CONFIG"):
        if not Path(named).exists():
            raise InputError(Fault("no such file; correct or unset MAINTPLAN_CONFIG", named))
        return Path(named)
    for path in _USUAL_PLACES:
        if path.exists():
            return path
    raise InputError("no config.yaml here; name a config, or write one with `maintplan init`")


def override(document: Document, overrides: Mapping[str, Any], place: str) -> Document:
    for key, value in overrides.items():
        protect_named(
            {key.rpartition(".")[2]: value}, document.file.parent if document.file else Path()
        )
        rival = RIVALS.get(key.removeprefix("spares.")) if key.startswith("spares.") else None
        if rival and value is not None and f"spares.{rival}" not in overrides:
            document = document.with_value(f"spares.{rival}", None, place)
        document = _set(document, key, as_typed(value), place)
    return document


def _set(document: Document, key: str, value: Any, place: str) -> Document:
    """Set a key. A goal answers to either name, and a new target keeps the goal's weight."""
    name, _, rest = key.removeprefix("goals.").partition(".")
    name = GOAL_ALIASES.get(name, name)
    goals = document.data.get("goals") or {}
    if name not in GOALS or not isinstance(goals, dict):
        return document.with_value(key, value, place)
    name = next((a for a, n in GOAL_ALIASES.items() if n == name and a in goals), name)
    goal, key = goals.get(name), f"goals.{name}"
    if rest and not isinstance(goal, dict):
        document = document.with_value(key, {"target": goal}, place)
    elif not rest and isinstance(goal, dict) and not isinstance(value, dict | None):
        rest = "target"
    return document.with_value(f"{key}.{rest}" if rest else key, value, place)


def missing(document: Document, keys: Iterable[str]) -> dict[KeyPath, Fault]:
    """A fault for each of `keys` that a job needs and the document lacks."""
    faults: dict[KeyPath, Fault] = {}
    for key in keys:
        if document.data.get(key) is None:
            about = (Config.model_fields[key].description or "").lower()
            faults[key,] = document.fault((key,), f"missing; planning orders needs it ({about})")
    return faults


def check(document: Document, needs: Iterable[str] = (), interval: Any = None) -> Config:
    """Check a document, which must also hold the otherwise optional keys in `needs`."""
    if "assets" in document.data:
        raise InputError(document.fault((), "this is a fleet's config; use `maintplan fleet`"))
    if "files" in document.data:
        raise InputError(document.fault((), "this is a plant's config; use `maintplan plan`"))
    costs = document.data.get("costs")
    if is_never(interval) and isinstance(costs, dict) and costs.get("preventive") is None:
        document = document.with_value("intervals", "never", option("interval"))
    config = validate(Config, replace(document, faults=document.faults | missing(document, needs)))
    config._read = document, dict(config)
    return config

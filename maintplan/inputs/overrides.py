"""`KEY=VALUE` as typed after `--set`."""

from collections.abc import Iterable
from typing import Any

from maintplan.errors import Fault, InputError
from maintplan.inputs.yaml_file import read_value
from maintplan.words import quoted


def split_assignment(text: str, flag: str, example: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise InputError(Fault(f"{quoted(text)} is not KEY=VALUE, such as {example}", flag))
    return key.strip(), value.strip()


def parse_overrides(assignments: Iterable[str] | None) -> dict[str, Any]:
    """The overrides that `--set` options stand for; `KEY=null` removes a key."""
    pairs = (split_assignment(a, "--set", "costs.corrective=60000") for a in assignments or ())
    return {key: read_value(value, f"--set {key}") for key, value in pairs}

"""Which of a plant's assets stop only in its shutdowns."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from maintplan.errors import InputError
from maintplan.inputs.exports.model import Exports
from maintplan.inputs.tables.filters import matching
from maintplan.life.arrays import Mask
from maintplan.spelling import spelt
from maintplan.words import config_key


def stopping_assets(exports: Exports) -> Mask:
    """By the asset's code. The conditions are on the list of assets; with none, it is all."""
    spec, names = exports.spec, exports.names.assets
    found = np.full(len(names), spec.shutdowns is not None)
    if not (spec.shutdowns and (conditions := spec.shutdowns.where)):
        return found
    if not (reader := exports.readers.get("assets")):
        message = "picks rows of the list of assets; add that to `files`, or remove this for all"
        raise InputError(spec.document.fault(("shutdowns", "where"), message))
    with spelt(_as_key):
        rows = np.flatnonzero(matching(reader.table, conditions, reader.warnings.append))
    texts: Sequence[str] = reader.texts("asset")
    return np.isin(np.arange(len(names)), [names.find(texts[row]) or 0 for row in rows.tolist()])


def _as_key(name: str, value: Any) -> str:
    return config_key(f"shutdowns.{name}", value)

"""The machines of a plant, and the places on them."""

from typing import NamedTuple


class Asset(NamedTuple):
    """A machine. Its name is its own throughout the plant."""

    name: str
    site: str = ""


class Position(NamedTuple):
    """Where an item runs: on an asset, and in a `slot` there if the asset holds several."""

    asset: Asset
    slot: str = ""

    @property
    def name(self) -> str:
        return f"{self.asset.name} {self.slot}".strip()

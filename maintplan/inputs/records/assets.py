"""Which rows are of one machine, where a tag is spelt in two ways or is used at two sites."""

import re
from collections.abc import Sequence

import numpy as np

from maintplan.inputs.records.table import RecordsReader
from maintplan.inputs.tables import column
from maintplan.life.arrays import Array, Rows
from maintplan.plant.events import Register, firsts, grouped
from maintplan.plant.names import Names, lookalikes, name_key
from maintplan.words import count, quoted, some_names


class AssetNames:
    """The first file settles how assets are told apart, and a second one follows it."""

    def __init__(self, register: Register) -> None:
        self.register = register
        self.at_several_sites: set[str] = set()
        self._by_words: dict[tuple[str, ...], str] = {}
        self._settled = False

    def codes(
        self, reader: RecordsReader, day: Array | None = None, meter: Array | None = None
    ) -> Rows:
        if "asset" not in reader.roles:
            return reader.codes("asset")
        names, sites = self._spelt_alike(reader), reader.texts("site")
        if "site" in reader.roles and not self._settled:
            self._find_shared_tags(reader, names, day, meter)
        self._settled = True
        if self.at_several_sites:
            pairs = zip(names, sites, strict=True)
            own = {(n, s): self._with_site(n, s) for n, s in dict.fromkeys(pairs)}
            names = list(map(own.__getitem__, zip(names, sites, strict=True)))
        codes = self.register.assets.codes(names)
        if "site" in reader.roles:
            order = (
                np.argsort(day, kind="stable").tolist() if day is not None else range(len(codes))
            )
            self.register.sites |= {int(codes[y]): sites[y] for y in order if sites[y]}
        return codes

    def _with_site(self, name: str, site: str) -> str:
        return f"{site} {name}".strip() if name_key(name) in self.at_several_sites else name

    def _spelt_alike(self, reader: RecordsReader) -> Sequence[str]:
        """A space, a hyphen and an underscore between the same words make no other machine."""
        texts, warn = reader.texts("asset"), reader.warnings.append
        distinct = list(dict.fromkeys(texts))
        if all(map(str.isdecimal, distinct)):
            return texts
        usual = {
            t: self._by_words.setdefault(tuple(re.split("[-_ ]+", name_key(t))), t)
            for t in distinct
        }
        if joined := [(t, u) for t, u in usual.items() if t != u and name_key(t) != name_key(u)]:
            warn(
                f"{quoted(joined[0][1])} and {quoted(joined[0][0])} were taken for one asset"
                f"{_likewise(joined)}; if they are two, rename one"
            )
        if alike := lookalikes(self._by_words.values()):
            warn(
                f"{some_names(alike[0])} were taken for different assets{_likewise(alike)}; if "
                "they are one, spell it one way, or its lives come out too long"
            )
        return list(map(usual.__getitem__, texts)) if joined else texts

    def _find_shared_tags(
        self, reader: RecordsReader, names: Sequence[str], day: Array | None, meter: Array | None
    ) -> None:
        """One tag at two sites is two machines, unless its dates or its meter show that it
        moved."""
        tags = Names()
        tag, site = tags.codes(names), reader.codes("site")
        rows = np.flatnonzero((tag > 0) & (site > 0))
        stays = np.bincount(
            tag[rows][np.unique(grouped(tag[rows], site[rows]), return_index=True)[1]]
        )
        if not len(shared := np.flatnonzero(stays > 1)):
            return
        rows = rows[np.isin(tag[rows], shared)]
        which = f"{count(len(shared), 'asset')} ({some_names(tags.spelt[code] for code in shared)})"
        header = quoted(reader.header("site"))
        if day is not None and _moved(
            tag[rows], site[rows], day[rows], None if meter is None else meter[rows], stays
        ):
            reader.warnings.append(
                f"{which} moved from one {header} to another, as their rows follow on in time; if "
                "each site has its own, give them different names"
            )
            return
        self.at_several_sites = {name_key(tags.spelt[code]) for code in shared}
        reader.warnings.append(
            f"each {header} is taken to have its own of {which}; if these move between them, give "
            + column("site", "none")
        )


def _moved(tag: Rows, site: Rows, day: Array, meter: Array | None, stays: Rows) -> bool:
    """Whether every tag's meter only rises, or no tag ever comes back to a site that it has
    left."""
    order = np.lexsort((day, tag))
    same = ~firsts(tag[order])[1:]
    if meter is not None and np.isfinite(day).all():
        return not (np.diff(meter[order])[same] < 0).any()
    changes = int((np.diff(site[order])[same] != 0).sum())
    return bool(np.isfinite(day).any()) and changes == int((stays[stays > 1] - 1).sum())


def _likewise(found: Sequence[object]) -> str:
    return f", as were {count(len(found) - 1, 'more such pair')}" if found[1:] else ""

"""Finds, in the whole validated YAML, what an id stands for."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import esphome.final_validate as fv
from esphome.core import ID
from esphome.types import ConfigType


class Declared(NamedTuple):
    """`own` is the mapping with the id, and `parents` those around it, the innermost first and the block last."""

    id: ID
    own: ConfigType
    parents: list[ConfigType]

    @property
    def block(self) -> ConfigType:
        """The item of a top-level list, such as one `- platform: ina226`."""
        return [self.own, *self.parents][-1]

    @property
    def platform(self) -> str:
        return str(self.block.get("platform", ""))

    def option(self, key: str) -> Any:
        """The innermost value of `key`, or None."""
        return next((mapping[key] for mapping in (self.own, *self.parents) if key in mapping), None)

    def sources(self) -> Iterator["Declared"]:
        """What its block refers to: another sensor, a chip, a bus."""
        for value in self.block.values():
            if isinstance(value, ID) and not value.is_declaration:
                yield declared(value)


def declared(id_: ID) -> Declared:
    full = fv.full_config.get()
    path = full.get_path_for_id(id_)[:-1]
    around = [full.get_config_for_path(path[:depth]) for depth in range(len(path), 0, -1)]
    own, *parents = (each for each in around if isinstance(each, dict))
    return Declared(id_, own, parents)


def upstream(start: Declared) -> list[Declared]:
    """`start`, and everything that it refers to, however indirectly."""
    found = [start]
    for each in found:
        found += [source for source in each.sources() if all(source.id != known.id for known in found)]
    return found

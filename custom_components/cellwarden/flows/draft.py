"""A change of settings on its way from a form to the battery."""

import math
from collections.abc import Mapping

from .. import catalog
from ..const import CONF_CAPACITY, CONF_CHEMISTRY
from ..device_link import Held

Values = dict[str, catalog.Value]


def same(one: catalog.Value, other: catalog.Value) -> bool:
    """The device keeps numbers in single precision."""
    if isinstance(one, str) or isinstance(other, str):
        return one == other
    return math.isclose(one, other, rel_tol=1e-5, abs_tol=1e-6)


def knows(key: str, value: catalog.Value) -> bool:
    """Newer firmware may have settings, and choices, that this catalog lacks."""
    return key in catalog.SETTINGS and (not isinstance(value, str) or value in catalog.SETTINGS[key]["choices"])


class Draft:
    """What is `entered` holds, and so does what someone changed before. Settings still at their default follow.

    A new chemistry starts from its own defaults, as it does on the device.
    """

    def __init__(self, held: Held, entered: Mapping[str, catalog.Value]) -> None:
        self.held = held
        self.entered = dict(entered)
        battery = {key: held.values[key] for key in (CONF_CHEMISTRY, CONF_CAPACITY)}
        self.afresh = (
            not held.configured or entered.get(CONF_CHEMISTRY, battery[CONF_CHEMISTRY]) != battery[CONF_CHEMISTRY]
        )
        self.chosen: Values = battery | ({} if self.afresh else self._customised(battery)) | self.entered
        self.whole: Values = catalog.resolve({k: v for k, v in self.chosen.items() if knows(k, v)}, held.board)

    def _customised(self, battery: Values) -> Values:
        defaults = catalog.resolve(battery, self.held.board)
        return {k: v for k, v in self.held.values.items() if k not in defaults or not same(v, defaults[k])}

    @property
    def defaults(self) -> Values:
        return catalog.resolve({key: self.whole[key] for key in (CONF_CHEMISTRY, CONF_CAPACITY)}, self.held.board)

    @property
    def changes(self) -> Values:
        """The new value of each of the battery's settings that would change."""
        values = self.whole | self.chosen
        return {k: values[k] for k, held in self.held.values.items() if k in values and not same(values[k], held)}

    @property
    def patch(self) -> Values:
        """For the device, which refuses it if its settings have changed since they were read."""
        patch = {"reset": True, **self.chosen} if self.afresh else self.changes
        return patch | ({"revision": self.held.revision} if patch and self.held.revision is not None else {})

    def refusal(self, blamed: Mapping[str, catalog.Value]) -> catalog.Refusal | None:
        """Of two settings at odds, the one in `blamed` is named."""
        return catalog.check(self.whole, self.held.board, blamed)

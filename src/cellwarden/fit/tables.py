"""The tables over state of charge. The voltage is linear in them, so they come from one bounded least-squares solve."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import linalg, ndimage, optimize, sparse

from cellwarden.logs.log import Floats
from cellwarden.profiles import RULES

CURVE = np.array(RULES.CURVE_GRID) / 100
COARSE = np.array(RULES.COARSE_GRID) / 100
RESISTANCES = ("r0_ohm_ah", "r1_ohm_ah", "r2_ohm_ah", "r3_ohm_ah", "charge_ohm_ah")
GRIDS = {"ocv_v": CURVE, "hysteresis_v": CURVE, "ocv_v_per_k": CURVE} | dict.fromkeys(RESISTANCES, COARSE)
_ENDS = np.cumsum([len(grid) for grid in GRIDS.values()])
PLACES = {key: slice(end - len(grid), end) for (key, grid), end in zip(GRIDS.items(), _ENDS, strict=True)}
SIZE = int(_ENDS[-1])
LEAST_SLOPE = 0.15
"""Of the voltage curve, as a share of the starting profile's slope nearby."""


def _doubts(key: str, start: Floats) -> tuple[float, Floats]:
    """How far a table is expected to lie from the start, and how much that may change from point to point."""
    grid = GRIDS[key]
    # The ends differ far more from cell to cell than the middle does.
    ends = 1 + 6 * np.clip(np.abs((grid[1:] + grid[:-1]) / 2 - 0.52) - 0.36, 0, 1) / 0.12
    size = float(np.median(start))
    if key == "ocv_v":
        return 0.3, 0.005 * ends + 0.5 * np.diff(start)
    if key == "hysteresis_v":
        return 0.002 + 0.5 * size, (0.0003 + 0.1 * size) * ends
    if key == "ocv_v_per_k":
        return 1e-4, np.full(len(ends), 4e-5)
    return 0.01 + size, (0.002 + 0.1 * size) * ends**1.5


def design(soc: Floats, drives: Floats) -> sparse.csr_array:
    """The matrix that turns the tables, end to end, into each window's voltage."""
    surface = soc + drives[:, 5]
    factors = [np.ones(len(soc)), drives[:, 6], drives[:, 7], *drives[:, :5].T]
    places = {}
    for grid, at in ((CURVE, surface), (COARSE, soc)):
        position = np.interp(at, grid, np.arange(len(grid)))
        index = np.minimum(position.astype(np.int32), len(grid) - 2)
        places[len(grid)] = index, position - index
    columns, values = [], []
    for (key, grid), factor in zip(GRIDS.items(), factors, strict=True):
        index, share = places[len(grid)]
        columns += [PLACES[key].start + index, PLACES[key].start + index + 1]
        values += [factor * (1 - share), factor * share]
    starts = np.arange(len(soc) + 1) * len(values)
    return sparse.csr_array((np.stack(values, 1).ravel(), np.stack(columns, 1).ravel(), starts), (len(soc), SIZE))


class Tables:
    """Solves for tables that fit the data and, where it is silent, keep the shape of a starting profile."""

    def __init__(self, start: Mapping[str, Any]) -> None:
        self.start = np.concatenate([start[key] for key in GRIDS])
        blocks = []
        for key, grid in GRIDS.items():
            level, step = _doubts(key, np.array(start[key]))
            identity = np.eye(len(grid))
            blocks.append(
                np.vstack([identity / (level * np.sqrt(len(grid))), np.diff(identity, axis=0) / step[:, None]])
            )
        self.penalty = linalg.block_diag(*blocks)
        self._stiffness = self.penalty.T @ self.penalty
        # The unknowns are all at least zero: the rises of the voltage curve, and the others above their least.
        self._from_unknowns = np.eye(SIZE)
        self._from_unknowns[PLACES["ocv_v"], PLACES["ocv_v"]] = np.tri(len(CURVE))
        self._least = np.zeros(SIZE)
        gentlest = ndimage.minimum_filter1d(np.diff(start["ocv_v"]) / np.diff(CURVE), 7)
        self._least[PLACES["ocv_v"]] = np.cumsum(np.diff(CURVE, prepend=0) * LEAST_SLOPE * np.append(0, gentlest))
        self._least[PLACES["ocv_v_per_k"]] = RULES.FIELDS["ocv_v_per_k"].low
        self._least[PLACES["r0_ohm_ah"]] = 0.1 * min(start["r0_ohm_ah"])

    def normal(self, weighted: sparse.csr_array) -> Floats:
        return np.asarray((weighted.T @ weighted).toarray() + self._stiffness)

    def solve(self, weighted: sparse.csr_array, weighted_v: Floats) -> Floats:
        normal = self.normal(weighted)
        right = self._from_unknowns.T @ (weighted.T @ weighted_v + self._stiffness @ self.start - normal @ self._least)
        normal = self._from_unknowns.T @ normal @ self._from_unknowns
        scale = np.sqrt(np.diag(normal))
        root = linalg.cholesky(normal / np.outer(scale, scale) + 1e-13 * np.eye(SIZE))
        unknowns = optimize.nnls(root, linalg.solve_triangular(root, right / scale, trans="T"), maxiter=50 * SIZE)[0]
        return np.asarray(self._least + self._from_unknowns @ (unknowns / scale))

    def strain(self, tables: Floats) -> Floats:
        """How far the tables are from the start, in standard deviations."""
        return np.asarray(self.penalty @ (tables - self.start))

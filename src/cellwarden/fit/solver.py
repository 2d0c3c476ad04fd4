"""Fits a profile: time constants and temperature laws by Gauss-Newton steps, with the tables solved at each."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg, optimize, sparse

from cellwarden.fit.runs import Run
from cellwarden.fit.tables import CURVE, PLACES, Tables, design
from cellwarden.fit.windows import Windows, choose_windows, is_slow
from cellwarden.logs.log import Floats
from cellwarden.profiles import RULES, load_profile, profile_from, values_of

# Lowest, highest, and how far a cell is expected to lie from the starting profile, as a logarithm.
POSITIVE = {
    "tau1_s": (1, 25, 0.7),
    "tau2_s": (25, 250, 0.7),
    "tau3_s": (250, 3000, 0.7),
    "diffusion_tau_s": (20, 1200, 0.5),
    "diffusion_pct": (0.05, 60, 0.5),
    "saturation_c_rate": (0.01, 100, 1.0),
    "hysteresis_width_pct": (1, 25, 0.5),
}
ACTIVATIONS = tuple(key for key in RULES.FIELDS if key.endswith("_activation_k"))
ACTIVATION_DOUBT_K, MOST_ACTIVATION_K = 1500, 9000
STRETCH_DOUBT = 0.015
"""Slow tests and dynamic runs seldom agree on the capacity. The fit finds how far apart their scales are."""
KNEE = 0.06
ROUNDS = 3
"""Each weighs the windows by how well the last round could explain them."""
INDEPENDENT_ERRORS = 150
"""In one run. Neighbouring windows share their error, so they do not each count as evidence."""
SLOW_WEIGHT = 0.2
"""Of all slow tests together, beside all dynamic runs, which are more like use."""


@dataclass(frozen=True)
class Fit:
    document: dict[str, Any]
    """What the profile's file holds."""
    windows: list[Windows]
    model_v: list[Floats]
    """For each of `windows`."""


class _Problem:
    def __init__(self, runs: list[Run], chemistry: str, start: Mapping[str, Any], slow_scale: bool) -> None:
        self.windows = choose_windows(runs)
        self.soc = np.concatenate([each.soc for each in self.windows])
        self.cell_v = np.concatenate([each.cell_v for each in self.windows])
        self.cuts = np.cumsum([len(each.soc) for each in self.windows])[:-1]
        self.start: dict[str, Any] = {"format": RULES.FORMAT, "chemistry": chemistry} | {
            k: list(v) for k, v in RULES.AXES.items()
        }
        self.start |= start
        self.slow = np.concatenate([np.full(len(each.soc), is_slow(each.run)) for each in self.windows])
        stretched = self.slow != slow_scale if self.slow.any() and not self.slow.all() else 0
        self.stretch = stretched * STRETCH_DOUBT * np.interp(self.soc, [0, KNEE, 1], [0, 1, 0])
        self.tables = Tables(start)
        self.weight = np.ones(len(self.soc))
        self._last: tuple[bytes, Floats, sparse.csr_array] | None = None

        low = {key: bounds[0] for key, bounds in POSITIVE.items()} | dict.fromkeys(ACTIVATIONS, -1)
        high = {key: bounds[1] for key, bounds in POSITIVE.items()} | dict.fromkeys(ACTIVATIONS, MOST_ACTIVATION_K)
        self.bounds = self._scaled(low, -3), self._scaled(high, 3)
        self.first = np.clip(self._scaled(start, 0), self.bounds[0] + 1e-3, self.bounds[1] - 1e-3)

    @staticmethod
    def _scaled(values: Mapping[str, Any], stretch: float) -> Floats:
        positive = [np.log(max(values[key], 1e-3)) / doubt for key, (_, _, doubt) in POSITIVE.items()]
        return np.array(positive + [values[key] / ACTIVATION_DOUBT_K for key in ACTIVATIONS] + [stretch])

    @staticmethod
    def named(x: Floats) -> dict[str, float]:
        positive = {key: float(np.exp(x[i] * doubt)) for i, (key, (_, _, doubt)) in enumerate(POSITIVE.items())}
        return positive | dict(zip(ACTIVATIONS, map(float, x[len(POSITIVE) : -1] * ACTIVATION_DOUBT_K), strict=True))

    def design(self, x: Floats) -> sparse.csr_array:
        profile = profile_from(self.start | self.named(x))
        return design(self.soc + x[-1] * self.stretch, np.concatenate([each.drives(profile) for each in self.windows]))

    def solved(self, x: Floats) -> tuple[Floats, sparse.csr_array]:
        """The best tables for these parameters, and their matrix."""
        key = x.tobytes() + self.weight.tobytes()
        if self._last is None or self._last[0] != key:
            matrix = self.design(x)
            self._last = key, self.tables.solve(self._weighted(matrix), self.weight * self.cell_v), matrix
        return self._last[1:]

    def _weighted(self, matrix: sparse.csr_array) -> sparse.csr_array:
        return sparse.csr_array(sparse.diags_array(self.weight) @ matrix)

    def residuals(self, x: Floats) -> Floats:
        tables, matrix = self.solved(x)
        misfit = self.weight * (matrix @ tables - self.cell_v)
        return np.concatenate([misfit, self.tables.strain(tables), x - self.first])

    def jacobian(self, x: Floats) -> Floats:
        """Kaufman's: the change with the tables held, less what the tables can take up."""
        tables, matrix = self.solved(x)
        model_v, nudge = matrix @ tables, 0.02
        held = np.stack([self.design(x + nudge * unit) @ tables - model_v for unit in np.eye(len(x))], axis=1)
        held *= self.weight[:, None] / nudge
        weighted = self._weighted(matrix)
        taken = linalg.cho_solve(linalg.cho_factor(self.tables.normal(weighted)), weighted.T @ held)
        return np.vstack([held - weighted @ taken, -self.tables.penalty @ taken, np.eye(len(x))])

    def explained(self, tables: Floats, matrix: sparse.csr_array) -> tuple[Floats, Floats]:
        """The errors that a sound model has too: a share of the polarisation, and half a point of charge."""
        resistances = np.where(np.arange(len(tables)) >= PLACES["r0_ohm_ah"].start, tables, 0)
        ocv = tables[PLACES["ocv_v"]]
        rise = np.interp(self.soc + 0.02, CURVE, ocv) - np.interp(self.soc - 0.02, CURVE, ocv)
        return 0.05 * (abs(matrix) @ resistances), rise / 8

    def reweigh(self, tables: Floats, matrix: sparse.csr_array) -> None:
        expected = np.sqrt(0.002**2 + sum(part**2 for part in self.explained(tables, matrix)))
        misfits = np.split((matrix @ tables - self.cell_v) / expected, self.cuts)
        slow = sum(is_slow(each.run) for each in self.windows)
        dynamic = len(self.windows) - slow
        weights = []
        for each, misfit in zip(self.windows, misfits, strict=True):
            spread = max(1.0, 1.48 * float(np.median(np.abs(misfit))))
            share = min(1.0, SLOW_WEIGHT * dynamic / slow) if dynamic and is_slow(each.run) else 1.0
            share *= INDEPENDENT_ERRORS * min(1.0, 0.1 + np.ptp(each.soc)) / len(misfit)
            weights.append(np.sqrt(share / (spread**2 + (misfit / 2.5) ** 2)))
        self.weight = np.concatenate(weights) / expected


def _doubts(problem: _Problem, tables: Floats, matrix: sparse.csr_array) -> dict[str, float]:
    """How far the gauge may trust the profile, from what the fit left unexplained."""
    dynamic = ~problem.slow
    if not dynamic.any():
        return {"voltage_error_v": problem.start["voltage_error_v"] * 0.7, "soc_error_pct": 1.0}
    from_load, from_slope = problem.explained(tables, matrix)
    others = np.hypot(from_load, from_slope)[dynamic]
    calm = np.abs(matrix @ tables - problem.cell_v)[dynamic][others <= np.median(others)]
    error_v = float(np.clip(1.48 * np.median(calm), 0.002, 0.1))
    return {"voltage_error_v": error_v, "soc_error_pct": 1.0, "resistance_error": 0.25}


def fit(
    runs: list[Run],
    chemistry: str,
    capacity_ah: float,
    start: Mapping[str, Any] | None = None,
    *,
    slow_scale: bool = False,
) -> Fit:
    """Fit from `start`, a profile's values; by default the chemistry's built-in profile.

    The state of charge keeps the scale of the dynamic runs, or with `slow_scale` that of the slow tests.
    """
    problem = _Problem(runs, chemistry, start or values_of(load_profile(chemistry)), slow_scale)
    x = problem.first
    problem.reweigh(problem.tables.start, problem.design(x))
    for _ in range(ROUNDS):
        problem.reweigh(*problem.solved(x))
        x = optimize.least_squares(problem.residuals, x, problem.jacobian, problem.bounds, ftol=3e-3, max_nfev=6).x
    tables, matrix = problem.solved(x)
    document = problem.start | problem.named(x) | _doubts(problem, tables, matrix) | {"capacity_ah": capacity_ah}
    for key, place in PLACES.items():
        document[key] = np.clip(tables[place], RULES.FIELDS[key].low, RULES.FIELDS[key].high).tolist()
    return Fit(document, problem.windows, np.split(matrix @ tables, problem.cuts))

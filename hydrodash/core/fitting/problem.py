"""A model and observations as a problem for any optimiser."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.fitting.gains import project_out, solve_gains
from hydrodash.core.fitting.objectives import Objective, Observations
from hydrodash.core.fitting.space import Space
from hydrodash.core.model import Model
from hydrodash.core.optimizers.search import Problem, Trial
from hydrodash.core.parameters import Parameter, Values
from hydrodash.core.transfer_function.model import TransferModel

BASE = "base"
MOST_SHARE = 1.5  # of the observed volume, that one path may deliver when its gain is searched


@dataclass(frozen=True)
class Simulation:
    """A simulated flow and its parts, in the output's unit. A single path counts as fast."""

    total: Floats
    fast: Floats
    slow: Floats


def simulate(model: Model, values: Values, output_per_mm: float) -> Simulation:
    gains = [values[name] for name in model.gain_names] or [1.0, 1.0]
    # Rounding in the transform can leave a dry river a hair below zero.
    fast, *rest = (
        np.maximum(path, 0.0) * (gain * output_per_mm)
        for gain, path in zip(gains, model.paths(values), strict=True)
    )
    slow = rest[0] if rest else np.zeros(fast.size)
    return Simulation(fast + slow + (values.get(BASE, 0.0) if model.gain_names else 0.0), fast, slow)


class Fit:
    """The problem of fitting a model to observations.

    `parameters` are the model's with a user's bounds, then any gains and the base.
    `steps` are the indices of the target's observations; a bootstrap may repeat some.

    Under least squares the gains and base are solved inside each trial. Under other objectives each is
    searched as the share of the observed volume that it delivers, which hardly depends on the rest.
    """

    def __init__(
        self,
        model: Model,
        parameters: Sequence[Parameter],
        steps: np.ndarray,
        target: Observations,
        objective: Objective,
        output_per_mm: float,
    ) -> None:
        self.model, self.target, self.objective, self.output_per_mm = model, target, objective, output_per_mm
        count = len(model.parameters)
        self.space = Space(parameters[:count])
        self.linear = tuple(parameters[count:])
        self._steps = slice(steps[0], steps[-1] + 1) if (np.diff(steps) == 1).all() else steps
        self._ones = np.ones(steps.size)
        self._weights = self._ones if target.root_weights is None else target.root_weights**2
        self._slots = [0, 1, 2] if len(self.linear) == 3 else [0, 2][: len(self.linear)]
        self._units = np.array([output_per_mm, output_per_mm, 1.0])
        self._low, self._high = np.zeros(3), np.zeros(3)
        self._low[self._slots] = [parameter.low for parameter in self.linear]
        self._high[self._slots] = [parameter.high for parameter in self.linear]
        self._low *= self._units
        self._high *= self._units
        self._ranges = {parameter.name: (parameter.low, parameter.high) for parameter in self.space.free}
        self._searched = [] if objective.solves_gains else np.flatnonzero(self._low < self._high).tolist()

    def problem(self) -> Problem:
        start = np.concatenate([self.space.typical_point(), np.array([0.35, 0.3, 0.03])[self._searched]])
        quick = isinstance(self.model, TransferModel) and self.model.smooth and self.objective.solves_gains
        jacobian = self._jacobian if quick else None
        spread = self.target.spread if quick else None
        return Problem(
            start.size, self.evaluate, self.target.observed, start, self.model.smooth, jacobian, spread
        )

    def evaluate(self, point: Floats) -> Trial:
        simulated = self._simulate(point)[0]
        return (
            self.objective.trial(self.target, simulated)
            if math.isfinite(simulated.sum())
            else Trial(math.inf)
        )

    def values(self, point: Floats) -> dict[str, float]:
        """Return every parameter at a point of the unit box."""
        coefficients = self._simulate(point)[1] / self._units
        solved = {
            parameter.name: min(max(float(coefficients[slot]), parameter.low), parameter.high)
            for parameter, slot in zip(self.linear, self._slots, strict=True)
        }
        return self._shape(point[: len(self.space.free)]) | solved

    def point(self, values: Values) -> Floats:
        """Return the inverse of `values`."""
        shares = np.empty(0)
        if self._searched:
            parts = simulate(self.model, values, self.output_per_mm)
            volumes = np.array([parts.fast[self._steps].mean(), parts.slow[self._steps].mean(), values[BASE]])
            shares = volumes[self._searched] / (MOST_SHARE * self.target.observed.mean())
        return np.clip(np.concatenate([self.space.point(values), shares]), 0, 1)

    def simulated(self, values: Values) -> Floats:
        """Simulate the scored steps, with the gains as given."""
        return simulate(self.model, values, self.output_per_mm).total[self._steps]

    def _shape(self, point: Floats, exchange: dict[str, str] | None = None) -> dict[str, float]:
        """Return the parameters at a point, with the two paths' shapes exchanged if they are crossed."""
        values = self.space.values(point)
        exchange = self._exchange(values) if exchange is None else exchange
        return values | {name: values[twin] for name, twin in exchange.items()}

    def _exchange(self, values: Values) -> dict[str, str]:
        """Name the shape parameters to exchange.

        Those that a user has fixed or bounded apart stay where they are.
        """
        exchange = self.model.uncrossed(values)
        alike = all(self._ranges.get(name, name) == self._ranges.get(twin) for name, twin in exchange.items())
        return exchange if alike else {}

    def _jacobian(self, point: Floats, shifts: Floats) -> Floats:
        """Return the residuals' Jacobian with the free gains projected out, by Kaufman's approximation."""
        assert isinstance(self.model, TransferModel)
        exchange = self._exchange(self.space.values(point))
        values = self._shape(point, exchange)
        paths = [path[self._steps] for path in self.model.paths(values)]
        gains = solve_gains(paths[0], paths[-1], self.target.observed, self._weights, self._low, self._high)
        nudged = [self._shape(moved, exchange) for moved in point + np.diag(shifts)]
        changes = self.model.changes(values, nudged, gains[: len(paths)].tolist())[:, self._steps]
        rows = changes.astype(float, order="C")
        rows *= 1 / shifts[:, None]
        rows = self.target.weigh(rows)
        free = ((self._low < gains) & (gains < self._high)).tolist()
        columns = [*compress((paths[0], paths[-1], self._ones), free)]
        project_out(rows, self.target.weigh(np.array(columns).reshape(-1, rows.shape[1])))
        return rows

    def _simulate(self, point: Floats) -> tuple[Floats, Floats]:
        size = len(self.space.free)
        paths = [path[self._steps] for path in self.model.paths(self._shape(point[:size]))]
        fast, slow = paths[0], paths[-1]
        if not self.linear:
            return (fast + slow) * self.output_per_mm, self._units
        if self.objective.solves_gains:
            coefficients = solve_gains(fast, slow, self.target.observed, self._weights, self._low, self._high)
        else:
            coefficients = self._low.copy()
            coefficients[self._searched] = MOST_SHARE * point[size:] * self.target.observed.mean()
            means = np.maximum([fast.mean(), slow.mean(), 1.0], 1e-300)
            coefficients = np.clip(coefficients / means, self._low, self._high)
        simulated = coefficients[0] * fast
        if len(paths) > 1:
            simulated += coefficients[1] * slow
        simulated += coefficients[2]
        return simulated, coefficients

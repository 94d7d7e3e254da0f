"""A fit that is aimed at timing: with a pure delay, on square roots, and with autocorrelation removed.

Least squares on flow follows the few largest floods and the slow errors of volume. The prewhitened errors of
square roots, e[t] - phi e[t-1], weigh every rise of the river instead.
"""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.compiling import compiled
from hydrodash.core.fitting.problem import BASE
from hydrodash.core.fitting.space import Space
from hydrodash.core.model import Model
from hydrodash.core.optimizers.marquardt import marquardt
from hydrodash.core.optimizers.search import BudgetSpent, Problem, Search, Trial
from hydrodash.core.parameters import Parameter, Values
from hydrodash.core.progress import no_progress
from hydrodash.core.recent import Recent

OFFSET_SHARE = 0.05  # This share of the mean flow is added before a square root is taken.
MOST_AUTOCORRELATION = 0.995
BLOCKS = 8
RIDGE = 1e-4


@compiled(fastmath=True)
def _prewhiten(rows: np.ndarray, factor: Floats, carry: Floats, scale: Floats) -> Floats:
    """Return each row times `factor`, less `carry` of its previous value, times `scale`."""
    white = np.empty(rows.shape)
    for row in range(rows.shape[0]):
        white[row, 0] = rows[row, 0] * factor[0] * scale[0]
        for t in range(1, rows.shape[1]):
            white[row, t] = (rows[row, t] * factor[t] - carry[t] * rows[row, t - 1] * factor[t - 1]) * scale[
                t
            ]
    return white


class Refit:
    """A local fit that starts at a calibration's optimum.

    `parameters` are the model's, then any gains and the base. `steps` index the `observed` values.

    A water level has no true zero and already grows about as the root of the flow, so it is not transformed.
    """

    def __init__(
        self,
        model: Model,
        parameters: Sequence[Parameter],
        steps: np.ndarray,
        observed: Floats,
        weights: Floats | None,
        output_per_mm: float,
        is_level: bool,
    ) -> None:
        self.model, self.space, self.observed = model, Space(parameters), observed
        self._steps = slice(steps[0], steps[-1] + 1) if (np.diff(steps) == 1).all() else steps
        self._gaps = np.diff(steps, prepend=-(10**6))
        self._root_weights = np.ones(steps.size) if weights is None else np.sqrt(weights)
        self._output_per_mm = output_per_mm
        self._offset = None if is_level else OFFSET_SHARE * float(observed.mean())
        self._target = self._transform(observed)
        self._carry, self._scale = np.zeros(steps.size), self._root_weights
        self._jacobians: Recent[np.ndarray] = Recent(6)
        self._ones = np.ones(steps.size)
        self.blocks = [slice(b[0], b[-1] + 1) for b in np.array_split(np.arange(steps.size), BLOCKS)]

    def point(self, values: Values) -> Floats:
        return np.clip(self.space.point(values), 0, 1)

    def simulate(self, point: Floats) -> Floats:
        return self._simulate(self.space.values(point))

    def prewhiten_at(self, point: Floats) -> None:
        """Take the autocorrelation from the errors at this point. It fades across gaps, as AR(1) has it."""
        errors = self._transform(self.simulate(point)) - self._target
        usual_gap = int(np.median(self._gaps))
        later = np.flatnonzero(self._gaps <= 1.2 * usual_gap)
        slope = errors[later] @ errors[later - 1] / (errors[later - 1] @ errors[later - 1] or 1.0)
        phi = float(np.clip(slope, 0, MOST_AUTOCORRELATION)) ** (1 / usual_gap)
        self._carry = np.where(self._gaps == 1, phi, 0.0)
        apart = np.flatnonzero(self._gaps > 1)
        self._carry[apart] = phi ** self._gaps[apart]
        self._scale = self._root_weights * np.sqrt((1 - phi**2) / (1 - self._carry**2))

    def descend(
        self, start: Floats, iterations: int, tolerance: float, without: slice | None = None
    ) -> tuple[Floats, float]:
        """Return the nearest optimum and its sum of squares, with the observations `without` left out."""
        scale = self._scale.copy()
        if without:
            scale[without] = 0

        def evaluate(point: Floats) -> Trial:
            errors = self._transform(self.simulate(point)) - self._target
            white = _prewhiten(errors[None], self._ones, self._carry, scale)[0]
            return Trial(float(white @ white), None, white)

        def jacobian(point: Floats, _shifts: Floats) -> Floats:
            factor = self._ones if self._offset is None else 0.5 / self._transform(self.simulate(point))
            return _prewhiten(self.jacobian(point), factor, self._carry, scale)

        search = Search(Problem(start.size, evaluate, jacobian=jacobian), 10**6, no_progress)
        first = search.trial(start)
        if not math.isfinite(first.value):
            return start, math.inf
        with contextlib.suppress(BudgetSpent):
            point, trial = marquardt(search, start, first, iterations, tolerance)
        return point, trial.value

    def held_out(self, point: Floats) -> Floats:
        """Simulate each block from a least-squares fit to the others: one Gauss-Newton step."""
        simulated = self.simulate(point)
        rows = self.jacobian(point).astype(float)
        weighted, errors = rows * self._root_weights**2, simulated - self.observed
        grams = [weighted[:, block] @ rows[:, block].T for block in self.blocks]
        gradients = [weighted[:, block] @ errors[block] for block in self.blocks]
        # The ridge keeps a parameter that only one block informs within its range.
        whole = np.sum(grams, axis=0) + RIDGE * (errors @ errors + 1e-12) * np.eye(len(rows))
        for block, gram, gradient in zip(self.blocks, grams, gradients, strict=True):
            if len(rows) and np.isfinite(whole).all():
                simulated[block] -= (
                    np.linalg.lstsq(whole - gram, sum(gradients) - gradient)[0] @ rows[:, block]
                )
        return simulated if self._offset is None else np.maximum(simulated, 0.0)

    def jacobian(self, point: Floats) -> np.ndarray:
        """Return the derivative of the simulation along each axis of the unit box."""
        return self._jacobians.get(point.tobytes(), lambda: self._jacobian(point))

    def _jacobian(self, point: Floats) -> np.ndarray:
        values = self.space.values(point)
        linear = [name for name in self.space.names if name in (*self.model.gain_names, BASE)]
        count = point.size - len(linear)
        rows = np.empty((point.size, self.observed.size), np.float32)
        if count:
            shifts = np.where(point[:count] < 0.5, 1e-6, -1e-6)
            nudged = [
                self.space.values(moved) for moved in point + np.eye(count, point.size) * shifts[:, None]
            ]
            changes = self.model.changes(values, nudged, self._gains(values))
            rows[:count] = changes[:, self._steps] / shifts[:, None].astype(changes.dtype)
        paths = dict(zip(self.model.gain_names, self.model.paths(values), strict=False))
        for row, parameter in zip(rows[count:], self.space.free[count:], strict=True):
            width = parameter.high - parameter.low
            row[:] = (
                width
                if parameter.name == BASE
                else paths[parameter.name][self._steps] * (width * self._output_per_mm)
            )
        return rows

    def _gains(self, values: Values) -> list[float]:
        return [
            self._output_per_mm * gain for gain in [values[n] for n in self.model.gain_names] or [1.0, 1.0]
        ]

    def _simulate(self, values: Values) -> Floats:
        total = np.full(self.observed.size, values.get(BASE, 0.0))
        for gain, path in zip(self._gains(values), self.model.paths(values), strict=True):
            total += gain * path[self._steps]
        return total

    def _transform(self, series: Floats) -> Floats:
        if self._offset is None:
            return series
        return np.sqrt(np.maximum(series + self._offset, 0.01 * self._offset))


def narrowed(parameter: Parameter, value: float, size: float) -> Parameter:
    """Cut the range of a gain or base to `size` either side of its value, to scale it like the rest."""
    return replace(parameter, low=max(parameter.low, value - size), high=min(parameter.high, value + size))

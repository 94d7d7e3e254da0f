"""The quick derivatives of a transfer function, and the least squares that uses them."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from hydrodash.core.families import FAMILIES
from hydrodash.core.fitting.objectives import OBJECTIVES, Observations
from hydrodash.core.fitting.problem import Fit
from hydrodash.core.forcing import Forcing
from hydrodash.core.optimizers.marquardt import marquardt
from hydrodash.core.optimizers.search import Problem, Search, Trial
from hydrodash.core.parameters import Parameter
from hydrodash.core.progress import no_progress
from hydrodash.core.transfer_function.losses import LOSSES
from hydrodash.core.transfer_function.model import TransferModel
from hydrodash.core.transfer_function.structures import STRUCTURES
from hydrodash.core.weather.water_input import WaterInput


def fit_of(family, structure, loss):
    """With snow, two gauges, a short warm-up, weights and repeated steps: all that a row can depend on."""
    rng = np.random.default_rng(0)
    gauges = dict(zip("ab", rng.exponential(9, (2, 900)) * (rng.random(900) < 0.4), strict=True))
    forcing = Forcing(gauges["a"], np.full(900, 2.0), rng.normal(5, 6, 900), 1.0)
    model = TransferModel(
        WaterInput(forcing, True, gauges), FAMILIES[family], STRUCTURES[structure], LOSSES[loss], True
    )
    linear = [Parameter(name, "", "", 0, 50) for name in (*model.gain_names, "base")]
    flow = np.convolve(gauges["a"], 0.2 * 0.7 ** np.arange(20) + 0.01)[:900] + rng.random(900)
    steps = rng.integers(50, 900, 700)
    target = Observations(flow[steps], rng.uniform(0.5, 2, 700))
    return Fit(model, [*model.parameters, *linear], steps, target, OBJECTIVES["ssq"], 3.0)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(
    ("structure", "loss"), [("parallel", "soil"), ("threshold", "wetness"), ("single", "none")]
)
def test_quick_slopes_give_the_gradient_of_whole_runs(family, structure, loss):
    problem = fit_of(family, structure, loss).problem()
    quick, plain = (Search(each, 100, no_progress) for each in (problem, replace(problem, jacobian=None)))
    residuals = problem.evaluate(problem.start).residuals
    found, expected = (search.jacobian(problem.start, residuals) @ residuals for search in (quick, plain))
    assert problem.jacobian is not None
    assert found == pytest.approx(expected, abs=1e-4 * np.abs(expected).max())
    assert quick.evaluations == plain.evaluations == problem.size


@given(st.integers(0, 10_000))
def test_marquardt_matches_scipy_with_the_optimum_on_some_bounds(seed):
    rng = np.random.default_rng(seed)
    design = rng.normal(size=(40, 5)) + rng.normal(size=(40, 1))
    observed = design @ np.exp(rng.uniform(-0.5, 1.5, 5)) + rng.normal(0, 0.1, 40)

    def evaluate(point):
        residuals = design @ np.exp(point) - observed
        return Trial(residuals @ residuals, residuals=residuals)

    start = rng.random(5)
    point, _ = marquardt(Search(Problem(5, evaluate), 2000, no_progress), start, evaluate(start), 100, 1e-12)
    expected = np.log(optimize.lsq_linear(design, observed, (1, np.e), "bvls").x)
    assert point == pytest.approx(expected, abs=1e-4)

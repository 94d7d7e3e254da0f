"""The response time of a calibrated pair, with the checks that say whether it can be quoted."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hydrodash.analysis.fitting.pair import Pair
from hydrodash.analysis.fitting.periods import CALIBRATION
from hydrodash.analysis.fitting.setup import Setup
from hydrodash.analysis.results.measures import ResponseTime
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.results.verdict import QUOTABLE_SPREAD, clocks_disagree, contradicted, spread
from hydrodash.analysis.trust.connectivity import water_of
from hydrodash.core.arrays import Floats
from hydrodash.core.fitting.problem import BASE
from hydrodash.core.model import Model
from hydrodash.core.parameters import Parameter, Values
from hydrodash.core.progress import Progress, no_progress
from hydrodash.core.response import model_free
from hydrodash.core.response.crest import Curve, curve_through
from hydrodash.core.response.estimator import Timing, estimate_timing
from hydrodash.core.response.link import rise_days
from hydrodash.core.response.refit import Refit, narrowed
from hydrodash.core.weather import snow
from hydrodash.messages import Days, Notice

MOST_CLOCK_DAYS = 1.0  # The clock check looks this far before the rain, and at least two steps.
MOST_CLOCK_STEPS = 24
DIFFERING_FACTOR = 1.6  # The two estimates differ when they are this far apart, and half a step.
GAIN_REACH = 5.0  # A refitted gain stays within this many times the gain that explains all of the output.


def with_response_time(
    result: Result, setup: Setup, values: Values, progress: Progress = no_progress
) -> Result:
    """Add the response time to a result that has its connectivity. Only the calibration period informs it."""
    pair, steps = setup.pair, setup.pair.steps_through_calibration
    water = water_of(setup, values)[:steps]
    output = np.where(pair.calibrated, pair.observed, np.nan)[:steps]
    strength = result.connectivity.strength if result.connectivity else None
    warnings = [] if pair.is_link else list(_check_clock(pair, water, output))
    series = replace(result.arrays, held_out=held_out(setup, values))
    time = ResponseTime(link_strength=strength)

    timing = (
        None if result.travel_time_days.median is None else _timing(setup, values, water, output, progress)
    )
    if timing:
        free = model_free_curves([water], output, pair.step_days, timing.curve.crest_end_days)
        free_days = free[0].crest_days if free and free[0].shares.max() > 0 else None
        connected = result.connectivity is not None and result.connectivity.verdict == "connected"
        narrow = spread(timing.low_days, timing.high_days, pair.step_days) <= QUOTABLE_SPREAD
        warnings += _check_timing(pair, timing, free_days)
        doubted = clocks_disagree(warnings) or contradicted([*warnings, *result.warnings])
        time = ResponseTime(
            value=timing.days,
            low=timing.low_days,
            high=timing.high_days,
            quotable=narrow and connected and not doubted,
            delay=timing.delay_days,
            model_free=free_days,
            link_strength=strength,
            share_3_days=1 - timing.response.beyond(3.0),
            share_7_days=1 - timing.response.beyond(7.0),
        )
        series = replace(series, response_curve=timing.curve.to_rows())
        if free and free_days is not None:
            series = replace(series, model_free_curve=free[0].scaled_to(timing.curve).to_rows())
    elif result.travel_time_days.median is not None:
        warnings.append(
            Notice("no_response", "The output does not respond to this input, so there is no travel time.")
        )
    update = {"response_time_days": time, "warnings": [*warnings, *result.warnings], "series": series}
    return result.model_copy(update=update)


def model_free_curves(
    waters: Sequence[Floats], output: Floats, step_days: float, crest_end_days: float
) -> list[Curve] | None:
    """Return the response to each input by regression, on steps long enough for it to span the crest."""
    factor = max(1, math.ceil(1.2 * crest_end_days / step_days / model_free.LAGS))
    inputs = [model_free.coarsened(np.nan_to_num(water), factor) for water in waters]
    found = model_free.responses(inputs, model_free.coarsened(output, factor))
    return None if found is None else [curve_through(row / factor, factor * step_days) for row in found[0]]


def held_out(setup: Setup, values: Values) -> np.ndarray:
    """Return the simulation of each eighth of the record from a fit to the rest, at the scored steps."""
    steps = np.flatnonzero(setup.pair.scored)
    refit = _refit(setup, setup.model, values, steps, held=[])
    simulated = np.full(setup.pair.scored.size, np.nan, np.float32)
    simulated[steps] = refit.held_out(refit.point(values))
    return simulated


def _timing(setup: Setup, values: Values, water: Floats, output: Floats, progress: Progress) -> Timing | None:
    pair, model = setup.pair, setup.calibration_model.with_delay()
    # The weights stay, so that the time is that of the rain that is shown.
    refit = _refit(setup, model, values, np.flatnonzero(pair.calibrated), held=model.water_input.weights)
    rise = rise_days(water, output, pair.step_days, model.parameters[-1].high)
    among = pair.period[: water.size] == CALIBRATION
    return estimate_timing(refit, values, among, rise, pair.is_link, progress)


def _refit(setup: Setup, model: Model, values: Values, steps: np.ndarray, held: Sequence[Parameter]) -> Refit:
    """Prepare the refit of the timing.

    Snow parameters are held, and so is a threshold that the flow does not follow smoothly.
    """
    pair, count = setup.pair, len(setup.model.parameters)
    names = {parameter.name for parameter in (*held, *snow.PARAMETERS)} & {
        p.name for p in model.water_input.parameters
    }
    names |= set() if model.smooth else {"threshold"}
    shapes = [
        replace(p, low=values[p.name], high=values[p.name]) if p.name in names else p
        for p in (*setup.parameters[:count], *model.parameters[count:])
    ]
    observed, is_level = pair.observed[steps], pair.output.kind == "level"
    size = float(np.ptp(observed) if is_level else observed.mean())
    inflow = max(float(path[steps].mean()) for path in model.paths(values)) * setup.output_per_mm
    reach = GAIN_REACH * size / max(inflow, 1e-300)
    linear = [
        narrowed(p, values[p.name], size if p.name == BASE else reach) for p in setup.parameters[count:]
    ]
    weights = None if pair.weights is None else pair.weights[steps]
    return Refit(model, [*shapes, *linear], steps, observed, weights, setup.output_per_mm, is_level)


def _check_clock(pair: Pair, water: Floats, output: Floats) -> Iterator[Notice]:
    if pair.step_days > 1:
        return
    most_steps = min(max(2, round(MOST_CLOCK_DAYS / pair.step_days)), MOST_CLOCK_STEPS)
    early_steps, share = model_free.early_rise(water, output, most_steps)
    if early_steps:
        yield Notice(
            "clock_offset",
            "The river reaches {share:.0%} of its crest before the rain at {station} is stamped, so the time "
            "may be {offset} too short. Rain that is read in the morning is often filed a day late.",
            share=share,
            station=[station.label for station in pair.inputs],
            offset=Days(early_steps * pair.step_days),
        )


def _check_timing(pair: Pair, timing: Timing, free_days: float | None) -> Iterator[Notice]:
    if timing.delay_at_bound:
        yield Notice(
            "delay_at_bound",
            "The delay is the longest that is searched, {delay}. The river may respond later still.",
            delay=Days(timing.delay_days),
        )
    if free_days is None:
        return
    shorter, longer = sorted([timing.curve.crest_days, free_days])
    if longer > DIFFERING_FACTOR * shorter and longer - shorter > pair.step_days / 2:
        yield Notice(
            "estimates_differ",
            "An estimate that needs no model puts the crest at {free}, and the model at {fitted}.",
            free=Days(free_days, longer),
            fitted=Days(timing.curve.crest_days, longer),
        )

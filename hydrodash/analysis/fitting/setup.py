"""The model that a pair's settings ask for, with its parameters, units and objective."""

from collections.abc import Callable, Sequence

import numpy as np

from hydrodash.analysis.fitting.pair import Pair
from hydrodash.analysis.fitting.periods import USUAL_WARMUP_DAYS
from hydrodash.analysis.request.settings import BLEND, Settings
from hydrodash.core.families import FAMILIES
from hydrodash.core.fitting.objectives import OBJECTIVES, Observations
from hydrodash.core.fitting.problem import BASE, Fit
from hydrodash.core.fitting.space import constrain
from hydrodash.core.model import Model
from hydrodash.core.models import MODELS
from hydrodash.core.models.blend import Blend
from hydrodash.core.models.calibrated import ConceptualModel
from hydrodash.core.parameters import Parameter, Values
from hydrodash.core.transfer_function.losses import LOSSES
from hydrodash.core.transfer_function.model import TransferModel
from hydrodash.core.transfer_function.structures import STRUCTURES
from hydrodash.core.weather.water_input import WaterInput
from hydrodash.messages import N_
from hydrodash.records.project import Station
from hydrodash.records.units import mm_per_step, unit_of

MOST_GAIN = 1000  # times the gain that would turn all of the input into the observed output


class Setup:
    """A pair's model and its fitting problem.

    They are built from the steps up to the end of calibration, so nothing later can leak into a fit.
    """

    def __init__(self, pair: Pair) -> None:
        self.pair = pair
        settings = pair.settings
        water_input = WaterInput(pair.forcing, settings.snow == "on", pair.gauges)
        self.known_scale = output_per_input(pair.inputs[0], pair.output, pair.step_days)
        self.output_per_mm = self.known_scale or 1.0
        early = water_input.first(pair.steps_through_calibration)
        self.calibration_model = build_model(settings, early, self.output_per_mm, self._linear_parameters)
        self.model = self.calibration_model.driven_by(water_input)
        self.defaults = self.model.parameters + self._linear_parameters(self.model)
        self.parameters = constrain(self.defaults, settings.fix, settings.bounds)

    def fit(self, parameters: Sequence[Parameter] | None = None, steps: np.ndarray | None = None) -> Fit:
        """Return the fitting problem for the calibration period, or for the scored `steps`."""
        pair, settings = self.pair, self.pair.settings
        steps = np.flatnonzero(pair.calibrated) if steps is None else steps
        model = self.calibration_model if steps.max() < pair.steps_through_calibration else self.model
        weights = None if pair.weights is None else pair.weights[steps]
        target = Observations(pair.observed[steps], weights, settings.combined_weights)
        objective = OBJECTIVES[settings.objective]
        return Fit(model, parameters or self.parameters, steps, target, objective, self.output_per_mm)

    def tidy(self, values: Values) -> dict[str, float]:
        """Scale the weights to add up to one, and put the faster path first where bounds allow."""
        tidy = dict(values)
        for change in (self.model.water_input.shares, self.model.in_order):
            changed = tidy | change(tidy)
            moved = [p for p in self.parameters if changed[p.name] != tidy[p.name]]
            if all(
                p.low - 1e-9 * abs(p.low) <= changed[p.name] <= p.high + 1e-9 * abs(p.high) for p in moved
            ):
                tidy = changed
        return tidy

    def _linear_parameters(self, model: Model) -> tuple[Parameter, ...]:
        if not model.gain_names:
            return ()
        pair = self.pair
        observed = pair.observed[pair.calibrated]
        output_unit = unit_of(pair.output)
        input_unit = unit_of(pair.inputs[0]) if pair.is_link else "mm"
        is_level = pair.output.kind == "level"
        size = float(np.ptp(observed) if is_level else observed.mean())
        most = MOST_GAIN * size / float(pair.forcing.rain_mm[pair.calibrated].mean()) / self.output_per_mm
        unit = "" if self.known_scale else f"{output_unit} per {input_unit}"
        label = N_("Output for each unit of water that enters the path")
        floor = float(observed.min()) - 20 * size if is_level else 0.0
        return (
            *(Parameter(name, label, unit, 0.0, most) for name in model.gain_names),
            Parameter(
                BASE,
                N_("Steady output that the input does not explain"),
                output_unit,
                floor,
                float(observed.max()),
                minimum=-np.inf,
            ),
        )


def build_model(
    settings: Settings,
    water_input: WaterInput,
    output_per_mm: float,
    linear_parameters: Callable[[Model], Sequence[Parameter]] = lambda model: (),
) -> Model:
    """Return the model of these settled settings. Its constants come from the input of the calibration.

    A blend lists its transfer function's `linear_parameters` among its own, which only a calibration needs.
    """
    if settings.model in MODELS:
        return ConceptualModel(water_input, MODELS[settings.model], settings.topographic_index)
    parts = FAMILIES[settings.family], STRUCTURES[settings.structure], LOSSES[settings.loss]
    transfer = TransferModel(water_input, *parts, (settings.warmup_days or 0) < USUAL_WARMUP_DAYS)
    return (
        Blend(transfer, linear_parameters(transfer), output_per_mm) if settings.model == BLEND else transfer
    )


def output_per_input(source: Station, output: Station, step_days: float) -> float | None:
    """Return what one unit of input is in the output's unit, or None when only a gain can tell."""
    if output.kind != "discharge":
        return None
    output_mm = mm_per_step(unit_of(output), output.area_km2, step_days)
    if source.kind == "rain":
        return 1 / output_mm if output_mm else None
    # As volumes: a depth needs its area, and for a flow any area cancels out.
    volumes = []
    for station in (source, output):
        is_depth = mm_per_step(unit_of(station), None, step_days) is not None
        area_km2 = station.area_km2 if is_depth else 1.0
        depth_mm = mm_per_step(unit_of(station), area_km2, step_days)
        volumes.append(depth_mm * area_km2 if depth_mm and area_km2 else None)
    return volumes[0] / volumes[1] if volumes[0] and volumes[1] else None

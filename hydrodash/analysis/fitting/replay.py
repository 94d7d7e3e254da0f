"""Running a calibrated model again, with other parameters or other weather."""

import numpy as np

from hydrodash.analysis.fitting.blend import transfer_member
from hydrodash.analysis.fitting.describe import SearchRecord, describe, volume_shares
from hydrodash.analysis.fitting.pair import Pair, prepare_pair
from hydrodash.analysis.fitting.setup import Setup
from hydrodash.analysis.results.result import Result
from hydrodash.core.fitting.problem import Simulation, simulate
from hydrodash.core.fitting.space import constrain
from hydrodash.core.forcing import Forcing
from hydrodash.core.parameters import Values
from hydrodash.core.weather.water_input import WaterInput
from hydrodash.records.project import Project


class Replay:
    """A stored run's model, ready to run again.

    `project` holds the records that it was calibrated on. Two threads must not share one.
    """

    def __init__(self, project: Project, result: Result, pair: Pair | None = None) -> None:
        self.project, self.result = project, result
        self.pair = pair or prepare_pair(project, result.request)
        self.setup = Setup(self.pair)
        self.values = {p.name: result.parameters[p.name].value for p in self.setup.parameters}

    def of_timing(self) -> "Replay":
        """Return the model that gives the run's times: a blend's transfer function, or else its own."""
        member = transfer_member(self.pair)
        return self if member is self.pair else Replay(self.project, self.result, member)

    def simulate(self, values: Values | None = None, forcing: Forcing | None = None) -> Simulation:
        """Simulate a forcing. Its rain stands for the whole basin's, so gauge weights do not apply to it."""
        model = self.setup.model
        if forcing is not None:
            model = model.driven_by(WaterInput(forcing, model.water_input.with_snow))
        return simulate(model, self.values | dict(values or {}), self.setup.output_per_mm)

    def shares(self, values: Values) -> dict[str, float]:
        return volume_shares(self.pair, self.simulate(values), values)

    def by_hand(self, values: Values) -> Result:
        """Return the result with these values and no search. Gains and base not given are solved again."""
        solved = {name for name, estimate in self.result.parameters.items() if estimate.role == "solved"}
        solved &= {parameter.name for parameter in self.setup.parameters[len(self.setup.model.parameters) :]}
        held = {name: value for name, value in self.values.items() if name not in solved} | dict(values)
        fit = self.setup.fit(constrain(self.setup.parameters, held, {}))
        return describe(self.setup, fit.values(np.empty(0)), SearchRecord())

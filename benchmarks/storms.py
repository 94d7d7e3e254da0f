"""How well storms that were not fitted are forecast: by the storm ensemble, and by a calibrated model."""

import numpy as np

from benchmarks.reference import REFERENCE_DATA
from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.results.measures import PERIODS
from hydrodash.analysis.storms.record import StormRecord
from hydrodash.analysis.storms.scenario import PastPeaks, Scenarios
from hydrodash.core.storms.methods import METHODS, leave_one_out
from hydrodash.records.folder import read_folder

BASINS = ("cr_toro", "ec_pau01_hourly")
LARGEST = 20


def ensemble_rows(name, project):
    """Each fold chooses its own strengths, so the storm left out has no part in its forecast."""
    record = StormRecord.of(project, "P", "Q")
    storms = [record.storm(event) for event in record.events()]
    for method, solve in METHODS.items():
        negative = []

        def derive(others, solve=solve, negative=negative):
            model = solve(others)
            negative.append(model.unit_hydrograph.min() < 0)
            return model

        skill = leave_one_out(storms, derive)
        error = f"{skill.peak_error:.0%}" if skill.peak_error < 10 else f"{100 * skill.peak_error:.0e}%"
        rmse = f"{skill.rmse:.3g} {project.stations['Q'].unit}"
        yield (
            name,
            method,
            skill.storms,
            sum(negative),
            error,
            rmse,
            _share(skill.peaks_in_band, skill.storms),
        )


def scenario_rows(name, project):
    """Storms of the validation period, each from its own state, with the errors of the calibration period."""
    result = calibrate_pair(project, Request(input="P", output="Q"))
    scenarios, series = Scenarios(project, result), result.arrays
    validated = series.period == PERIODS.index("validation")
    past = PastPeaks.of(result, [event for event in scenarios.events if not validated[event.stop - 1]])
    later = sorted((e for e in scenarios.events if validated[e.start]), key=lambda event: -event.depth_mm)
    marks = []
    for event in later:
        flow = scenarios.flow_from(event.start, series.input[event.window])
        observed = series.observed[event.window]
        storm_flow = past.storm_flow(result.step_days, flow[0], flow[1 : 1 + len(observed)])
        peak, steps = storm_flow.peak, storm_flow.steps_to_peak
        error = abs(peak.value / observed.max() - 1)
        marks.append(
            (error, peak.low <= observed.max() <= peak.high, steps.low <= observed.argmax() <= steps.high)
        )
    for label, chosen in (("all", marks), (f"largest {LARGEST}", marks[:LARGEST])):
        errors, peaks, times = zip(*chosen, strict=True)
        held = _share(sum(peaks), len(chosen)), _share(sum(times), len(chosen))
        yield name, f"{result.nse:.2f}", label, f"{np.median(errors):.0%}", *held


def _share(count, total):
    return f"{count} of {total} ({count / total:.0%})"


def _print_table(head, rows):
    for row in (head, ["---"] * len(head), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print()


def main():
    projects = {name: read_folder(REFERENCE_DATA / "basins" / name) for name in BASINS}
    _print_table(
        [
            "Basin",
            "Method",
            "Storms",
            "Fits with a negative ordinate",
            "Median peak error",
            "RMSE",
            "Peak in range",
        ],
        [row for item in projects.items() for row in ensemble_rows(*item)],
    )
    _print_table(
        ["Basin", "Validation NSE", "Storms", "Median peak error", "Peak in range", "Time to peak in range"],
        [row for item in projects.items() for row in scenario_rows(*item)],
    )


if __name__ == "__main__":
    main()

"""`python -m hydrodash.jobs.precompile` fills numba's cache, so that no job in a new image waits for it."""

from dataclasses import replace

from hydrodash.analysis.fitting.calibration import calibrate_pair, warm_up
from hydrodash.analysis.request.matrix import matrix_requests
from hydrodash.analysis.request.options import CHOICES, make_settings
from hydrodash.examples import load_examples

DAYS = 1000


def main() -> None:
    """Calibrate once with each model, structure and loss."""
    warm_up()
    project = next(example for example in load_examples() if example.of_kind("temperature"))
    project = replace(project, series={id: series[:DAYS] for id, series in project.series.items()})
    for option in ("model", "structure", "loss"):
        for choice in CHOICES[option]:
            calibrate_pair(project, matrix_requests(project, make_settings(None, **{option: choice}))[0])


if __name__ == "__main__":
    main()

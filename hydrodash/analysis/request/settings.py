"""What a user asks for."""

from typing import Any, Literal

from hydrodash.analysis.results.schema import Schema

TRANSFER = "transfer"
BLEND = "blend"

PRESETS: dict[str, dict[str, Any]] = {
    # The method of the 2014 Tempisque study.
    "classic": {"loss": "none", "structure": "switch", "optimizer": "mcs", "objective": "ssq", "snow": "off"},
}


class Settings(Schema):
    """Build these with `options.make_settings`, which names what is wrong."""

    model: str = TRANSFER  # or the blend, or a conceptual model, which ignores the next three
    family: str = "lognormal"
    structure: str = "parallel"
    loss: str = "soil"
    snow: Literal["auto", "on", "off"] = "auto"
    optimizer: str = "auto"
    objective: str = "ssq"
    warmup_days: float | None = None  # None: a year, or less on a short record
    split: float = 0.8
    calibration: str | None = None  # First and last day, as START/END, in place of the split.
    validation: str | None = None
    seed: int = 0
    budget: int | None = None  # None: the optimiser's own
    fix: dict[str, float] = {}
    bounds: dict[str, tuple[float, float]] = {}
    optimizer_options: dict[str, float | list[float]] = {}
    combined_weights: tuple[float, float, float, float] = (1.0, 1.0, 1.0, 1.0)  # NSE, log NSE, r, mean
    topographic_index: list[tuple[float, float]] | None = None
    response_time: bool = True  # False asks for the bare fit.


class Request(Schema):
    input: str
    output: str
    other_inputs: list[str] = []  # further rain gauges, weighted with the input
    settings: Settings = Settings()

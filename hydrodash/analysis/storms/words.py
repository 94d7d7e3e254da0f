"""A scenario in plain words."""

from hydrodash.analysis.results.result import Result
from hydrodash.analysis.storms.scenario import Ground, Scenario
from hydrodash.analysis.storms.storm_flow import Spread, StormFlow, length
from hydrodash.messages import N_, _, fill, format_number, format_unit
from hydrodash.records.units import is_total

_ON_GROUND: dict[Ground, str] = {
    "dry": N_("on dry ground"),
    "typical": N_("on typical ground"),
    "wet": N_("on wet ground"),
}


def flow_unit(result: Result) -> str:
    """Return a flow given as a depth names its step, so that nobody takes it for a level."""
    if not is_total(result.output_kind, result.output_unit):
        return result.output_unit
    step = {1: "d", 1 / 24: "h"}.get(result.step_days) or length(1, result.step_days)
    return fill("{unit}/{step}", unit=result.output_unit, step=step)


def flow_words(value: float, spread: Spread) -> str:
    """Word flows in three digits, or more for a level far above its datum, whose range three would hide."""
    width = spread.high - spread.low
    if 0 < width < 0.02 * abs(spread.value):
        return format_number(value, 2 if width < 1 else 1)
    return format_number(value)


def peak_range(storm_flow: StormFlow, unit: str) -> str:
    peak = storm_flow.peak
    low, high = flow_words(peak.low, peak), flow_words(peak.high, peak)
    return fill(_("{low} to {high}"), low=low, high=f"{high}\N{NO-BREAK SPACE}{format_unit(unit)}")


def peak_words(storm_flow: StormFlow, unit: str) -> str:
    return f"{flow_words(storm_flow.peak.value, storm_flow.peak)}\N{NO-BREAK SPACE}{format_unit(unit)}"


def answer(result: Result, scenario: Scenario, ground: Ground) -> str:
    """Say when the river peaks, and how high. For a run that is not to be relied on, say that first."""
    storm_flow, unit = scenario.storm_flow, flow_unit(result)
    depth = round(float(scenario.rain.sum()), 1)
    words = {
        "depth": format_number(depth, 0 if depth.is_integer() else 1),
        "gauge": [result.names[id] for id in (result.input, *result.other_inputs)],
        "time": length(len(scenario.rain), result.step_days),
        "ground": _(_ON_GROUND[ground]),
    }
    opening = fill(_("If {depth} mm falls at {gauge} in {time}, {ground}"), **words)
    river = result.names[result.output]
    if not storm_flow.rises:
        template = _("{opening}, the river at {river} does not rise above the {start} that it starts from.")
        start = f"{flow_words(storm_flow.start_flow, storm_flow.peak)}\N{NO-BREAK SPACE}{format_unit(unit)}"
        sentence = fill(template, opening=opening, river=river, start=start)
    else:
        height = peak_words(storm_flow, unit)
        if storm_flow.has_range:
            height = fill(_("{peak} (likely {range})"), peak=height, range=peak_range(storm_flow, unit))
        template = _("{opening}, the river at {river} peaks {when}, at about {height}.")
        sentence = fill(template, opening=opening, river=river, when=_when(storm_flow), height=height)
    return sentence if scenario.reliable else fill(_("Do not rely on this answer. {answer}"), answer=sentence)


def _when(storm_flow: StormFlow) -> str:
    steps = storm_flow.steps_to_peak.value
    if storm_flow.step_days == 1 and steps < 2:
        return _("on the day after the rain starts") if steps else _("on the day that the rain starts")
    if steps:
        return fill(_("{time} after the rain starts"), time=length(steps, storm_flow.step_days))
    return fill(_("within {time} of the start of the rain"), time=length(1, storm_flow.step_days))

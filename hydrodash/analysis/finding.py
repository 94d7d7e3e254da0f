"""A result in words: one plain sentence, and its travel times."""

from hydrodash.analysis.result import Result
from hydrodash.messages import Days, _, fill, format_duration, format_duration_range


def finding(result: Result) -> str:
    median = result.travel_time_days.median
    values = {
        "input": [result.names[id] for id in (result.input, *result.other_inputs)],
        "output": result.names[result.output],
    }
    if median is None:
        if any(warning.code == "reversed" for warning in result.warnings):
            return fill(_("{output} does not follow {input}: the pair looks the wrong way round."), **values)
        return fill(_("{output} does not respond to {input}, so there is no travel time."), **values)
    if result.connectivity and result.connectivity.verdict == "unconnected":
        return fill(
            _("{input} does not see the storms that feed {output}, so no travel time can be quoted."),
            **values,
        )
    if result.verdict.rating == "unreliable":
        return fill(_("The fit of {input} to {output} is too uncertain to quote a travel time."), **values)

    time = format_duration(median)
    if result.uncertainty and (interval := result.uncertainty.travel_time_days.get("median")):
        time = fill(
            _("{median} (likely {low} to {high})"), median=time, **Days.ends(interval.low, interval.high)
        )
    if result.input_kind == "rain":
        return fill(
            _("After rain at {input}, half of the response at {output} has passed within {time}."),
            time=time,
            **values,
        )
    return fill(
        _("A rise at {input} is followed by one at {output} after about {time}."), time=time, **values
    )


def time_words(result: Result, statistic: str, path: str | None = None) -> str:
    """A statistic of the travel time, of the whole response or of one path, as people read it."""
    days = getattr(result.paths[path] if path else result.travel_time_days, statistic)
    return format_duration(days, step_days=limiting_step(result, statistic))


def interval_words(result: Result, statistic: str) -> str | None:
    """The interval of that statistic, if the result has one."""
    interval = result.uncertainty.travel_time_days.get(statistic) if result.uncertainty else None
    if interval is None:
        return None
    return format_duration_range(interval.low, interval.high, step_days=limiting_step(result, statistic))


def limiting_step(result: Result, statistic: str) -> float:
    """A record cannot place a peak inside its step. It does inform the other statistics, which get 0."""
    return result.step_days if statistic == "peak" else 0

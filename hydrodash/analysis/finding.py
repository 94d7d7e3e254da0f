"""A result in one plain sentence."""

from hydrodash.analysis.result import Result
from hydrodash.messages import Days, _, fill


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

    time = fill("{median}", median=Days(median))
    if result.uncertainty and (interval := result.uncertainty.travel_time_days.get("median")):
        time = fill(
            _("{median} (likely {low} to {high})"),
            median=time,
            low=Days(interval.low),
            high=Days(interval.high),
        )
    if result.input_kind == "rain":
        return fill(
            _("After rain at {input}, half of the response at {output} has passed within {time}."),
            time=time,
            **values,
        )
    return fill(_("A rise at {input} reaches {output} in about {time}."), time=time, **values)

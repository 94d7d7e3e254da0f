"""The model-free response under two conditions, side by side."""

import plotly.graph_objects as go

from hydrodash.analysis.results.result import Result
from hydrodash.analysis.trust.conditions import Condition, Contrast
from hydrodash.figures import theme
from hydrodash.figures.diagnostics import ZERO_LINE, titled
from hydrodash.messages import N_, _, fill, format_number, format_unit

_NAMES = {
    "ground": (N_("Dry ground (river up to {amount})"), N_("Wet ground (river above {amount})")),
    "rain": (N_("Light rain (up to {amount})"), N_("Heavy rain (above {amount})")),
}


def contrast_figure(result: Result, condition: Condition, contrast: Contrast) -> go.Figure:
    unit = format_unit(result.output_unit)
    amount = f"{format_number(contrast.boundary)} {unit if condition == 'ground' else 'mm'}"
    per_day, axis = (
        (1, _("Days after the rain")) if result.step_days >= 1 else (24, _("Hours after the rain"))
    )
    figure = theme.new_figure(
        synthetic=result.synthetic,
        hovermode="x unified",
        xaxis=titled(axis),
        yaxis=titled(fill(_("Rise for 1 mm ({unit})"), unit=unit), **ZERO_LINE),
    )
    looks = ({"color": theme.FAST, "dash": "dash"}, {"color": theme.RAIN})
    for name, curve, look in zip(_NAMES[condition], (contrast.lower, contrast.upper), looks, strict=True):
        figure.add_scatter(
            x=per_day * curve.lag_days,
            y=curve.shares,
            name=fill(_(name), amount=amount),
            mode="lines",
            line={"width": 2, **look},
            yhoverformat=".3~g",
        )
    return figure

"""Inputs against flow gauges: what each cell says, and the heat map."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from hydrodash.analysis.request.matrix import Pair
from hydrodash.analysis.results.answer import answer_of, interval_words, limiting_step, time_words
from hydrodash.analysis.results.result import Result
from hydrodash.figures import theme
from hydrodash.messages import N_, _, format_duration, format_number, format_percent, format_range

RESPONSE = "response"
MUTED_FILL = "#F1F3F6"
DEEPEST_FOR_BLACK_TEXT = 0.72
LEAST_RATIO = 4  # between the ends of a scale of times, so that like values look alike
# Why a cell is doubtful, the gravest first. Each has a sign, so that colour is not the only cue.
MARKS = {
    "failed": ("×", N_("Failed")),
    "reversed": ("←", N_("Wrong way round")),
    "unconnected": ("ø", N_("Not connected")),
    "unreliable": ("!", N_("Do not rely on it")),
    "at_bound": ("†", N_("A parameter is on its bound")),
    "unclear": ("?", N_("Connection unclear")),
    "indicative": ("~", N_("Indicative only")),
}
# What else there is to know about a cell.
TAGS = {
    "best": ("★", N_("The best gauge for this river")),
    "tied": ("☆", N_("Ties with the best gauge")),
    "adopted": ("✓", N_("Adopted for this river")),
    "stand_in": ("°", N_("Outside the catchment: it stands in for the catchment's rain")),
    "median": ("m", N_("A median travel time, since the run has no response time")),
}
SIGNS = MARKS | TAGS
_MUTING = ("failed", "reversed", "unconnected", "unreliable")


@dataclass(frozen=True)
class Measure:
    label: str
    help: str
    read: Callable[[Result], float | None]
    write: Callable[[float | None], str]
    scale: tuple[float, float] | None = None  # of the colours; None: a log scale over the values
    statistic: str | None = None  # of the travel time, if it is one

    def words(self, result: Result) -> str:
        if self.statistic == RESPONSE:
            return answer_of(result).short
        return time_words(result, self.statistic) if self.statistic else self.write(self.read(result))

    def interval(self, result: Result) -> str | None:
        """Word the interval of a travel time or of the fast share."""
        if self.statistic == RESPONSE:
            return answer_of(result).range
        if self.statistic:
            return interval_words(result, self.statistic)
        share = (
            result.uncertainty.fast_share if result.uncertainty and self is MEASURES["fast_share"] else None
        )
        return format_range(self.write(share.low), self.write(share.high)) if share else None


def _time(statistic: str, label: str, help: str) -> Measure:
    return Measure(
        label,
        help,
        lambda result: getattr(result.travel_time_days, statistic),
        format_duration,
        None,
        statistic,
    )


def _two_places(value: float | None) -> str:
    return format_number(value, 2)


MEASURES = {
    RESPONSE: Measure(
        N_("Response time"),
        N_("From rain to the crest of the river."),
        lambda result: answer_of(result).days,
        format_duration,
        statistic=RESPONSE,
    ),
    "median": _time(
        "median",
        N_("Median travel time"),
        N_("Half of the response has arrived by this time."),
    ),
    "peak": _time(
        "peak",
        N_("Time to peak"),
        N_("When the response to a pulse of input is strongest."),
    ),
    "mean": _time(
        "mean",
        N_("Mean travel time"),
        N_("The average lag. A long tail pulls it up, so it is less certain than the median."),
    ),
    "nse": Measure(
        N_("Validation score (NSE)"),
        N_("The fit on data that the calibration did not see: 1 is perfect, 0 no better than the mean."),
        lambda result: result.nse,
        _two_places,
        (0, 1),
    ),
    "fast_share": Measure(
        N_("Fast share"),
        N_("The part of the simulated volume that takes the fast path."),
        lambda result: result.shares.get("fast") if result.paths else None,
        format_percent,
        (0, 1),
    ),
    "strength": Measure(
        N_("Link strength"),
        N_("How clearly the river rises after this input, beyond what the seasons explain."),
        lambda result: result.connectivity.strength if result.connectivity else None,
        lambda strength: format_number(strength, 0),
        (0, 30),
    ),
}


@dataclass(frozen=True)
class Cell:
    value: float | None = None
    text: str = ""
    mark: str | None = None  # a key of MARKS
    reasons: tuple[str, ...] = ()
    floor: float = 0  # values under it read alike, so they are shaded alike
    tags: tuple[str, ...] = ()  # keys of TAGS

    @property
    def signs(self) -> tuple[str, ...]:
        return (self.mark, *self.tags) if self.mark else self.tags

    @property
    def leads(self) -> bool:
        """Whether the cell answers for its river."""
        return any(tag in self.tags for tag in ("best", "tied", "adopted"))

    @property
    def muted(self) -> bool:
        return self.mark in _MUTING

    @property
    def label(self) -> str:
        return f"{self.text} {''.join(SIGNS[name][0] for name in self.signs)}".strip()


def cell_of(result: Result, measure: Measure, standing: str | None = None) -> Cell:
    """Make a result's cell. `standing` is the tag of a result that answers for its river."""
    answer, is_headline = answer_of(result), measure.statistic == RESPONSE
    link = result.connectivity.verdict if result.connectivity else None
    # A bound seldom shapes the crest. Where it may, it is among the doubts.
    shown = ("reversed",) if is_headline else ("reversed", "at_bound")
    reasons = answer.doubts + [warning for warning in result.warnings if warning.code in shown]
    codes = {reason.code for reason in reasons}
    applies = {
        "reversed": "reversed" in codes,
        "unconnected": link == "unconnected",
        "unreliable": answer.rating == "unreliable",
        "at_bound": "at_bound" in codes
        if is_headline
        else any(p.at_bound for p in result.parameters.values()),
        "unclear": link == "unclear",
        "indicative": not answer.quotable,
    }
    value = measure.read(result)
    mark = next((mark for mark in MARKS if applies.get(mark)), None)
    text = "" if value is None and mark else measure.words(result)
    floor = limiting_step(result, "peak" if is_headline else measure.statistic or "") / 2
    tags = [standing] if standing else []
    tags += ["stand_in"] * answer.stand_in + ["median"] * (is_headline and not result.response_time_days)
    return Cell(value, text, mark, tuple(dict.fromkeys(map(str, reasons))), floor, tuple(tags))


def cells_of(
    results: Mapping[Pair, Result], measure: Measure, standings: Mapping[Pair, str]
) -> dict[Pair, Cell]:
    return {pair: cell_of(result, measure, standings.get(pair)) for pair, result in results.items()}


def signs_in_use(cells: Iterable[Cell]) -> list[tuple[str, str]]:
    """Return each sign that the cells carry, with its meaning."""
    used = {name for cell in cells for name in cell.signs}
    return [(sign, _(label)) for name, (sign, label) in SIGNS.items() if name in used]


def failed_cell(reason: object) -> Cell:
    return Cell(mark="failed", reasons=(str(reason),))


class Shading:
    """The colour scale of some cells. Muted cells take no part in it."""

    def __init__(self, cells: Mapping[Pair, Cell], measure: Measure) -> None:
        shaded = [cell for cell in cells.values() if not cell.muted]
        values = [max(cell.value, cell.floor) for cell in shaded if cell.value is not None]
        values = [value for value in values if value > 0]
        self._warp = float if measure.scale else lambda days: math.log(max(days, 1e-3))
        low, high = min(values, default=1.0), max(values, default=1.0)
        stretch = 1 if measure.scale else math.sqrt(max(LEAST_RATIO * low / high, 1))
        self.low, self.high = measure.scale or (low / stretch, high * stretch)

    def depth(self, cell: Cell) -> float | None:
        """Place a cell on the colour scale from 0 to 1, or return None for a cell without colour."""
        if cell.value is None or cell.muted:
            return None
        span = self._warp(self.high) - self._warp(self.low)
        value = max(cell.value, cell.floor)
        return min(max((self._warp(value) - self._warp(self.low)) / span, 0), 1) if span else 0.3


def shades(count: int = 21) -> list[tuple[str, str]]:
    """Fill and text colours for even steps of depth. Every text is readable on its fill."""
    depths = [index / (count - 1) for index in range(count)]
    fills = sample_colorscale([*theme.SEQUENTIAL], depths)
    return [
        (fill, "white" if depth > DEEPEST_FOR_BLACK_TEXT else "black")
        for depth, fill in zip(depths, fills, strict=True)
    ]


def heat_map(
    cells: Mapping[Pair, Cell],
    rows: Mapping[str, str],
    columns: Mapping[str, str],
    measure: Measure,
    *,
    synthetic: bool,
) -> go.Figure:
    """Draw the matrix at a size of its own. `rows` and `columns` hold station names by id."""
    shading, colours = Shading(cells, measure), shades()
    grid = [[cells.get((source, output)) for output in columns] for source in rows]
    last = len(colours) - 1

    def level(cell: Cell | None) -> int | None:
        depth = shading.depth(cell) if cell else None
        return None if cell is None else -1 if depth is None else round(depth * last)

    def text(cell: Cell | None) -> str:
        step = level(cell)
        if cell is None or step is None:
            return ""
        label = f"<b>{theme.escape(cell.label)}</b>" if cell.leads else theme.escape(cell.label)
        return f'<span style="color:{theme.MUTED if step < 0 else colours[step][1]}">{label}</span>'

    def axis(names: Mapping[str, str]) -> dict[str, object]:
        ticks = {"tickvals": [*range(len(names))], "ticktext": [*map(theme.escape, names.values())]}
        return ticks | {"showgrid": False, "showline": False, "ticks": "", "fixedrange": True}

    key = [" ".join(each) for each in signs_in_use(cells.values())]
    figure = theme.new_figure(
        synthetic=synthetic,
        title={"text": _(measure.label), "x": 1, "xref": "paper", "font": {"size": 13}},
        width=max(560, 240 + 80 * len(columns)),
        height=150 + 28 * len(rows) + 18 * len(key),
        margin={"t": 36},
        xaxis=axis(columns) | {"title": {"text": "<br>".join(key)}},
        yaxis=axis(rows) | {"autorange": "reversed"},
    )
    return figure.add_heatmap(
        z=[[level(cell) for cell in row] for row in grid],
        text=[[text(cell) for cell in row] for row in grid],
        hovertext=[[_why(cell.reasons) if cell else "" for cell in row] for row in grid],
        hoverinfo="text",
        texttemplate="%{text}",
        textfont={"size": 12},
        colorscale=[MUTED_FILL, *(fill for fill, _text in colours)],
        zmin=-1,
        zmax=last,
        showscale=False,
        xgap=2,
        ygap=2,
    )


def _why(reasons: Sequence[str]) -> str:
    return "<br>".join(map(theme.escape, reasons))

"""One look for every chart. The colours, Okabe and Ito's and Paul Tol's, suit the colour-blind."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fofcore import escape
from fofcore.arrays import Floats
from fofcore.study import Study
from fofcore.words import number, percent

INK = "#1F2933"
MUTED = "#5F6B7A"
GRID = "#E6E9EE"
MIX = "#0B5C8A"
SINGLE = "#8A94A0"
POLICY = "#D98E04"
BAD = "#C0492B"
CASE_COLOURS = {"Best mix": MIX, "Best single strategy": SINGLE, "Current policy": POLICY}
CASE_SERIES = (MIX, POLICY, "#009E73", "#CC79A7", SINGLE)
FAMILY_COLOURS = {
    "buy_and_hold": "#332288",
    "fixed_proportions": "#44AA99",
    "target_date": "#C9B458",
    "cppi": "#AA4499",
}
PALETTE = (
    *("#56B4E9", "#0072B2", "#E69F00", "#D55E00", "#009E73", "#CC79A7"),
    *("#332288", "#999933", "#882255", "#777777", "#44AA99", "#DDCC77"),
)
FONT = '"Source Sans", "Source Sans Pro", sans-serif'

Series = Sequence[tuple[str, Floats, str]]
"""Parts of a whole: each one's name, shares and colour."""


def asset_colours(assets: Sequence[str]) -> dict[str, str]:
    """Colours go by an asset's place in the market, so they are the same in every chart."""
    return {name: PALETTE[index % len(PALETTE)] for index, name in enumerate(assets)}


def tint(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def label(text: str, width: int = 1000) -> str:
    """Escape text for Plotly, breaking lines at about `width` characters."""
    return "<br>".join(map(escape.plotly, textwrap.wrap(text, width)))


def calendar(study: Study, years: Sequence[int] | range) -> list[int]:
    return [(study.valuation_year or 0) + year for year in years]


def year_axis(study: Study) -> str:
    return "" if study.valuation_year else "Years from now"


def figure(
    title: str,
    traces: Sequence[dict[str, Any]],
    *,
    x: dict[str, Any] | None = None,
    y: dict[str, Any] | None = None,
    height: int = 340,
    **layout: Any,
) -> go.Figure:
    """Return a figure in the house style. An axis's `title` is plain text.

    The title travels in `layout.meta` rather than being drawn: Plotly cannot wrap one to the
    screen, so pages and the report set it as a heading.
    """

    def axis(given: dict[str, Any] | None, side: str) -> dict[str, Any]:
        settings = {"gridcolor": GRID, "zerolinecolor": MUTED, "automargin": True, **(given or {})}
        text = label(settings.get("title", ""), 60 if side == "x" else height // 9)
        return settings | {
            "title": {"text": text, "standoff": 8, "font": {"size": 13, "color": MUTED}},
            "fixedrange": True,
        }

    return go.Figure(
        {
            "data": list(traces),
            "layout": {
                "template": {},
                "meta": {"title": title},
                "height": height,
                "font": {"family": FONT, "size": 14, "color": INK},
                "margin": {"l": 8, "r": 16, "t": 12, "b": 8},
                "paper_bgcolor": "white",
                "plot_bgcolor": "white",
                "showlegend": sum(trace.get("showlegend", True) for trace in traces) > 1,
                "legend": {
                    "orientation": "h",
                    "x": 0,
                    "y": 1.02,
                    "yanchor": "bottom",
                    "traceorder": "normal",
                },
                "hoverlabel": {"namelength": -1},
                "xaxis": axis(x, "x"),
                "yaxis": axis(y, "y"),
                **layout,
            },
        },
        _validate=False,  # validation takes longer than the optimiser; the tests do it instead
    )


def title_of(chart: go.Figure) -> str:
    return str(chart.layout.meta["title"])


def plain(values: Floats | Sequence[float]) -> list[float]:
    return [float(f"{value:.6g}") for value in values]


def line(
    name: str, x: Sequence[Any], y: Floats | Sequence[float], colour: str, **style: Any
) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": label(name),
        "x": list(x),
        "y": plain(y),
        "line": {"color": colour, "width": 2.5, **style},
    }


def fan(
    x: Sequence[int], percentiles: Floats, bands: Sequence[str], colour: str
) -> list[dict[str, Any]]:
    """Return nested bands, widest first, and the median of rows of rising percentiles."""
    traces = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": name,
            "x": [*x, *reversed(x)],
            "y": plain(np.append(percentiles[at], percentiles[-1 - at][::-1])),
            "fill": "toself",
            "fillcolor": tint(colour, 0.14 + 0.08 * at),
            "line": {"width": 0},
            "hoverinfo": "skip",
        }
        for at, name in enumerate(bands)
    ]
    return [*traces, line("Median", x, percentiles[len(bands)], colour)]


def fans_side_by_side(
    x: Sequence[int], cases: Mapping[str, tuple[Floats, str]]
) -> list[dict[str, Any]]:
    """Return a band and a named line for each case's rows (low, middle, high) and colour."""
    pairs = {name: fan(x, values, [name], colour) for name, (values, colour) in cases.items()}
    bands = [band | {"showlegend": False} for band, _ in pairs.values()]
    return bands + [middle | {"name": label(name)} for name, (_, middle) in pairs.items()]


def stacked_areas(
    title: str, at: Sequence[float], series: Series, *, x: dict[str, Any], y_title: str
) -> go.Figure:
    traces = [
        line(name, at, shares, colour, width=0.5)
        | {"stackgroup": "shares", "fillcolor": colour, "hovertemplate": "%{y:.0%}"}
        for name, shares, colour in series
    ]
    y = {"title": y_title, "tickformat": ".0%", "range": [0, 1]}
    return figure(title, traces, x=x, y=y, hovermode="x unified")


def stacked_bars(title: str, names: Sequence[str], series: Series) -> go.Figure:
    traces = [
        bars(name, plain(shares), colour, [percent(s, 0) if s >= 0.045 else "" for s in shares])
        | {"textposition": "inside", "insidetextanchor": "middle", "textangle": 0}
        | {"hoverinfo": "x+name", "xhoverformat": ".1%"}
        for name, shares, colour in series
    ]
    x = {"range": [0, 1], "showticklabels": False, "showgrid": False, "zeroline": False}
    height = 70 + 10 * len(series) + 46 * len(names)
    return figure(title, traces, x=x, y=rows(names, 16), height=height, barmode="stack")


def bars(
    name: str,
    values: Sequence[float],
    colours: str | Sequence[str],
    texts: Sequence[str],
    **more: Any,
) -> dict[str, Any]:
    """Return horizontal bars at places 0, 1, …, to go with `rows`."""
    return {
        "type": "bar",
        "orientation": "h",
        "name": label(name),
        "y": list(range(len(values))),
        "x": plain(values),
        "marker": {"color": colours},
        "text": [label(text) for text in texts],
        "textposition": "outside",
        "textfont": {"size": 14},
        "constraintext": "none",
        "cliponaxis": False,
        "hoverinfo": "skip",
        **more,
    }


def rows(names: Sequence[str], width: int = 22) -> dict[str, Any]:
    """Return an axis of names, top down. Ticks by number, so "2030" or a repeat stays a name."""
    return {
        "tickvals": list(range(len(names))),
        "ticktext": [label(name, width) + " " for name in names],
        "range": [len(names) - 0.5, -0.5],
        "showgrid": False,
        "zeroline": False,
    }


def room_for_labels(values: Sequence[float], share: float = 0.45) -> dict[str, Any]:
    """Return a bare value axis that leaves room beside the bars for their texts."""
    low, high = min([0, *values]), max([0, *values])
    room = (high - low or 1) * share * (1.5 if low < 0 < high else 1)
    span = [low - room * (low < 0), high + room * (high > 0 or low == 0)]
    return {"range": span, "showticklabels": False, "showgrid": False}


class SymmetricLog:
    """An axis that is linear near zero and logarithmic far from it, on both sides."""

    def __init__(self, linear_within: float) -> None:
        self._unit = 10.0 ** math.floor(math.log10(max(linear_within, 1e-12)))

    def __call__(self, values: Floats | Sequence[float]) -> Floats:
        places: Floats = np.arcsinh(np.asarray(values) / self._unit * 2) / math.log(10)
        return places

    def axis(self, low: float, high: float, title: str) -> dict[str, Any]:
        """Return the axis for places from `low` to `high`, with ticks at powers of ten."""
        step = 1 + int((high - low) / 9)
        sizes = self._unit * 10.0 ** np.arange(step - 1, 40, step)
        if high - low < 2:
            sizes = np.outer(sizes, [1, 2, 5]).ravel()
        values = np.concatenate([-sizes[::-1], [0], sizes])
        values = values[(self(values) >= low - 0.1) & (self(values) <= high + 0.1)]
        texts = [
            number(v, 1)
            if abs(v) < 1e8
            else f"{'−' * int(v < 0)}10<sup>{math.log10(abs(v)):.0f}</sup>"
            for v in values
        ]
        return {
            "title": title,
            "tickvals": plain(self(values)),
            "ticktext": texts,
            "range": [low - 0.2, high + 0.2],
        }


def vertical(x: float, colour: str) -> dict[str, Any]:
    dashes = {"color": colour, "width": 1.5, "dash": "dash"}
    return {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "line": dashes}

"""Charts of rates from 0 to 1, as inline SVG whose colours come from the style sheet."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self
from xml.etree.ElementTree import Element

from normbench.evaluation.page.markup import SERIES_COLOURS, tag

_WIDTH = 520
_ROW_HEIGHT = 28
_CURVE_HEIGHT = 270
_LONGEST_LABEL = 20
_STEPS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2)
_MOST_STEPS = 6


class Estimate(NamedTuple):
    value: float
    low: float | None = None
    high: float | None = None

    @property
    def ends(self) -> tuple[float, float]:
        if self.low is None or self.high is None:
            return self.value, self.value
        return self.low, self.high

    def describe(self) -> str:
        interval = "" if self.low is None else " ({:.2%} to {:.2%})".format(*self.ends)
        return f"{self.value:.2%}{interval}"


class Series(NamedTuple):
    label: str
    colour: int
    estimates: Sequence[Estimate | None]
    """One for each column of a dot chart, or for each position of a line chart."""
    mark: str = ""
    strong: bool = False


class Trace(NamedTuple):
    series: Series
    xs: Mapping[str, float]
    """The name and the position of each of its estimates."""


@dataclass(frozen=True)
class _Axis:
    """Round ticks that span some rates, laid between two coordinates."""

    ticks: Sequence[float]
    start: float
    end: float

    @classmethod
    def spanning(cls, series: Iterable[Series], start: float, end: float) -> Self:
        rates = [rate for one in series for at in one.estimates if at for rate in at.ends] or [0, 1]
        step = next(step for step in _STEPS if max(rates) - min(rates) <= step * _MOST_STEPS)
        last = max(math.ceil(max(rates) / step - 1e-9), 1)
        first = min(math.floor(min(rates) / step + 1e-9), last - 1)
        return cls([tick * step for tick in range(first, last + 1)], start, end)

    def place(self, rate: float) -> float:
        share = (rate - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return self.start + share * (self.end - self.start)

    def labelled(self) -> Iterator[tuple[float, str]]:
        return ((self.place(tick), f"{round(100 * tick, 1):g}") for tick in self.ticks)


def dot_chart(description: str, columns: Sequence[str], series: Sequence[Series]) -> Element:
    """A row a series, with a dot and its interval for each column; later ones are hollow."""
    figures = [_WIDTH - 14 - 58 * later for later in reversed(range(len(columns)))]
    axis = _Axis.spanning(series, 140, figures[0] - 62)
    top, bottom = 20, 20 + _ROW_HEIGHT * len(series)
    parts = [_text(name, x, 12, "end", "tick") for name, x in zip(columns, figures, strict=True)]
    for x, label in axis.labelled():
        parts += [_line(x, top, x, bottom, "grid"), _text(label, x, bottom + 14, "middle", "tick")]
    for row, one in enumerate(series):
        y, weight = top + _ROW_HEIGHT * (row + 0.5), "strong" if one.strong else "label"
        marks = []
        for column, estimate in enumerate(one.estimates):
            figure = f"{100 * estimate.value:.2f}" if estimate else "-"
            parts.append(_text(figure, figures[column], y + 4, "end", weight))
            if estimate:
                # Apart, so that intervals which overlap can both be seen.
                level = y + 7 * (column - (len(columns) - 1) / 2)
                low, high = map(axis.place, estimate.ends)
                tip = f"{one.label}, {columns[column]}: {estimate.describe()}"
                marks.append(_line(low, level, high, level, "whisker"))
                marks.append(_dot(axis.place(estimate.value), level, tip, hollow=column > 0))
        parts += [
            _text(_shortened(one.label), 0, y + 4, "start", weight),
            _text(one.mark, figures[-1] + 2, y + 4, "start", weight),
            tag("g", *marks, class_=_colour(one)),
        ]
    return _svg(description, bottom + 20, parts)


def line_chart(
    description: str, x_name: str, positions: Mapping[str, float], series: Sequence[Series]
) -> Element:
    """Lines over labelled positions, each in a band that is its interval."""
    return _lines(description, x_name, positions, [Trace(one, positions) for one in series])


def trade_off_chart(description: str, x_name: str, traces: Sequence[Trace]) -> Element:
    """One rate against another."""
    return _lines(description, x_name, {str(x): x / 100 for x in range(0, 101, 20)}, traces)


def _lines(
    description: str, x_name: str, ticks: Mapping[str, float], traces: Sequence[Trace]
) -> Element:
    left, right, top, bottom = 34, _WIDTH - 24, 8, _CURVE_HEIGHT - 38
    axis = _Axis.spanning((trace.series for trace in traces), bottom, top)
    first, last = min(ticks.values()), max(ticks.values())

    def placed(positions: Mapping[str, float]) -> dict[str, float]:
        scale = (right - left - 12) / (last - first or 1)
        return {label: left + 12 + (at - first) * scale for label, at in positions.items()}

    parts = [_text(x_name, (left + right) / 2, _CURVE_HEIGHT - 4, "middle", "tick")]
    for y, label in axis.labelled():
        parts += [_line(left, y, right, y, "grid"), _text(label, left - 6, y + 4, "end", "tick")]
    labelled_from = math.inf
    for label, x in reversed(placed(ticks).items()):
        if x + 3.5 * len(label) < labelled_from:
            parts.append(_text(label, x, bottom + 16, "middle", "tick"))
            labelled_from = x - 3.5 * len(label)
    parts += [_curve(series, placed(xs), axis) for series, xs in traces]
    legend = (tag("li", series.label, class_=_colour(series)) for series, _ in traces)
    return tag("div", _svg(description, _CURVE_HEIGHT, parts), tag("ul", *legend, class_="legend"))


def _curve(series: Series, xs: Mapping[str, float], axis: _Axis) -> Element:
    points = {label: at for label, at in zip(xs, series.estimates, strict=True) if at}

    def path(rates: Iterable[float]) -> list[str]:
        return [f"{xs[x]:.1f},{axis.place(y):.1f}" for x, y in zip(points, rates, strict=True)]

    lows, highs = (path(at.ends[end] for at in points.values()) for end in (0, 1))
    dots = (
        _dot(xs[label], axis.place(at.value), f"{series.label}, {label}: {at.describe()}")
        for label, at in points.items()
    )
    return tag(
        "g",
        tag("polygon", points=" ".join(lows + highs[::-1]), class_="band"),
        tag("polyline", points=" ".join(path(at.value for at in points.values())), class_="curve"),
        *dots,
        class_=_colour(series),
    )


def _svg(description: str, height: float, parts: Iterable[Element]) -> Element:
    return tag("svg", *parts, viewBox=f"0 0 {_WIDTH} {height}", role="img", aria_label=description)


def _text(text: str, x: float, y: float, anchor: str, kind: str) -> Element:
    return tag("text", text, x=x, y=y, text_anchor=anchor, class_=kind)


def _line(x1: float, y1: float, x2: float, y2: float, kind: str) -> Element:
    return tag("line", x1=x1, y1=y1, x2=x2, y2=y2, class_=kind)


def _dot(x: float, y: float, tip: str, hollow: bool = False) -> Element:
    return tag("circle", tag("title", tip), cx=x, cy=y, r=3.5, class_="ring" if hollow else "dot")


def _colour(series: Series) -> str:
    return f"colour-{series.colour % len(SERIES_COLOURS)}"


def _shortened(label: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 1]}…"

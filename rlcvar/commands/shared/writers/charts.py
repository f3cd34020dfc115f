"""The plots that a review repeats for every segment, written straight as SVG.

Matplotlib takes about a second for each segment's four, and a review can have hundreds of segments.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape

import numpy as np

from rlcvar.commands.shared.result import Residuals, Spans, Stacks, money
from rlcvar.commands.shared.writers.cells import COLOURS, short

_INK, _RULE, _PALE = "#1c2329", "#dde2e7", "#a9cbe4"
_LETTERING = f'font-family="sans-serif" font-size="12" fill="{_INK}"'
_LETTER = 7.2
"""The width of a letter, near enough."""
_MOST_DOTS = 3000


@dataclass(frozen=True)
class _Scale:
    """From amounts to places on the page, between round figures that take in all of `amounts`."""

    ticks: list[float]
    start: float
    end: float

    def __call__(self, amount: float) -> float:
        return self.start + (self.end - self.start) * (amount - self.ticks[0]) / (
            self.ticks[-1] - self.ticks[0]
        )


def _ticks(amounts: Iterable[float], count: int = 5) -> list[float]:
    known = [amount for amount in amounts if math.isfinite(amount)]
    low, high = min([0, *known]), max([0, *known])
    rough = (high - low) / count if high - low > 1e-9 else 1
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * multiple for multiple in (1, 2, 2.5, 5, 10, 20) if power * multiple >= rough)
    first = math.floor(low / step)
    return [step * place for place in range(first, max(math.ceil(high / step), first + 1) + 1)]


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y + 4:.1f}" text-anchor="{anchor}">{escape(text)}</text>'


def _line(points: Iterable[tuple[float, float]], colour: str, width: float = 1) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="{width:.1f}"/>'


def _dot(x: float, y: float, colour: str) -> str:
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="4.5" fill="{colour}"/>'


def _diamond(x: float, y: float, colour: str) -> str:
    return f'<path d="M{x:.1f} {y - 6:.1f}l6 6l-6 6l-6 -6z" fill="{colour}" stroke="#fff"/>'


def _frame(scale: _Scale, left: float, right: float, labels: Sequence[str]) -> tuple[list[str], list[float]]:
    """Level rules with their figures, and the labels under them; also each label's place."""
    parts = []
    for tick in scale.ticks:
        parts.append(_line([(left, scale(tick)), (right, scale(tick))], _RULE if tick else _INK))
        parts.append(_text(left - 5, scale(tick), f"{tick:,.12g}", "end"))
    slot = (right - left) / len(labels)
    places = [left + slot * (index + 0.5) for index in range(len(labels))]
    every = math.ceil((max(len(short(label)) for label in labels) + 1) * _LETTER / slot)
    parts += [
        _text(places[index], scale.start + 12, short(labels[index]))
        for index in range(len(labels) - 1, -1, -every)
    ]
    return parts, places


def draw(plot: Residuals | Spans | Stacks) -> bytes:
    match plot:
        case Residuals():
            width, (height, parts) = 1140, _residuals(plot)
        case Spans():
            width, (height, parts) = 560, _spans(plot)
        case Stacks():
            width, (height, parts) = 560, _stacks(plot)
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" {_LETTERING}>'
    return "".join([opening, *parts, "</svg>"]).encode()


def _spans(plot: Spans) -> tuple[int, list[str]]:
    rows = plot.rows
    ticks = _ticks((amount for span in rows.values() for amount in span), 4 if plot.labelled else 6)
    largest = max(map(abs, ticks))
    left = _LETTER * max([4, *(len(short(name)) for name in rows)]) + 16
    scale = _Scale(ticks, left, 535 - _LETTER * (len(money(largest)) + 1) * plot.labelled)
    bottom = 10 + 24 * len(rows)
    parts: list[str] = []
    for tick in ticks:
        parts += (
            _line([(scale(tick), 6), (scale(tick), bottom)], _RULE),
            _text(scale(tick), bottom + 12, f"{tick:,.12g}"),
        )
    for index, (name, span) in enumerate(rows.items()):
        y = 20 + 24 * index
        parts.append(_text(left - 10, y, short(name), "end"))
        if math.isfinite(span.low):
            parts.append(_line([(scale(span.low), y), (scale(span.high), y)], _PALE, 12))
        if math.isfinite(span.value):
            parts.append(_dot(scale(span.value), y, COLOURS[0]))
        if math.isfinite(span.beside):
            parts.append(_diamond(scale(span.beside), y, COLOURS[3]))
        if plot.labelled and math.isfinite(
            figure := span.value if math.isfinite(span.value) else span.beside
        ):
            parts.append(_text(556, y, money(figure, largest), "end"))
    if plot.beside and any(math.isfinite(span.beside) for span in rows.values()):
        parts += (
            _diamond(left + 6, bottom + 32, COLOURS[3]),
            _text(left + 18, bottom + 32, plot.beside, "start"),
        )
        return bottom + 44, parts
    return bottom + 26, parts


def _stacks(plot: Stacks) -> tuple[int, list[str]]:
    heights = np.array(list(plot.parts.values()))
    # A negative part hangs below the axis, so that it hides no other.
    ups, downs = np.maximum(heights, 0).cumsum(axis=0), np.minimum(heights, 0).cumsum(axis=0)
    ticks = _ticks([ups.max(), downs.min(), *(amount for marks in plot.marks.values() for amount in marks)])
    if -0.03 * ups.max() < downs.min() < 0:  # too slight to need a whole step of the scale
        ticks = [tick for tick in ticks if tick >= 0]
    scale, left = _Scale(ticks, 240, 30), _LETTER * max(len(f"{tick:,.12g}") for tick in ticks) + 10
    parts, places = _frame(scale, left, 555, plot.labels)
    width, key = 0.7 * (555 - left) / len(places), left
    for row, (name, colour) in enumerate(zip(plot.parts, ("#c5ccd3", COLOURS[0], COLOURS[5]), strict=False)):
        for x, height, end in zip(
            places, heights[row], np.where(heights[row] > 0, ups[row], downs[row]), strict=True
        ):
            parts.append(_line([(x, scale(end - height)), (x, scale(end))], colour, width))
        parts += _line([(key, 12), (key + 12, 12)], colour, 12), _text(key + 16, 12, name, "start")
        key += 32 + _LETTER * len(name)
    for (name, marks), mark, colour in zip(
        plot.marks.items(), (_dot, _diamond), (_INK, COLOURS[3]), strict=False
    ):
        parts += [mark(x, scale(amount), colour) for x, amount in zip(places, marks, strict=True)]
        parts += mark(key + 6, 12, colour), _text(key + 16, 12, name, "start")
        key += 32 + _LETTER * len(name)
    return 265, parts


def _residuals(plot: Residuals) -> tuple[int, list[str]]:
    values = np.asarray(plot.values)
    scale = _Scale(_ticks([-np.abs(values).max(), np.abs(values).max()], 6), 160, 10)
    parts: list[str] = []
    for index, (name, (labels, at)) in enumerate(plot.panels.items()):
        frame, places = _frame(scale, 380 * index + 35, 380 * index + 370, labels)
        shown = list(zip(at, values, strict=True))[:: math.ceil(len(values) / _MOST_DOTS)]
        dots = "".join(f"M{places[place]:.0f} {scale(value):.0f}h0" for place, value in shown)
        means = [(places[place], scale(values[np.equal(at, place)].mean())) for place in np.unique(at)]
        parts += *frame, f'<path d="{dots}" stroke="{COLOURS[0]}" stroke-width="5" stroke-linecap="round"/>'
        parts += _line(means, COLOURS[3], 2), _text(380 * index + 202, 190, name)
    return 200, parts

"""Lists and ranges as they are written in a sentence."""

from collections.abc import Iterable, Sequence


def listed(words: Iterable[str]) -> str:
    *first, last = words
    return f"{', '.join(first)} and {last}" if first else last


def on_lines(lobs: Sequence[str], of: Sequence[str]) -> str:
    if len(lobs) == len(of) > 1:
        return "on both lines" if len(of) == 2 else f"on all {len(of)} lines"
    return f"on {listed(lobs)}"


def span(values: Sequence[float], form: str) -> str:
    low, high = format(min(values), form), format(max(values), form)
    return low if low == high else f"{low} to {high}"


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."

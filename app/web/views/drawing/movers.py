"""A number and a colour for each clinic that moves. Plans and lists of moves use the same ones."""

import colorsys
from dataclasses import dataclass

from app.analysis.comparison import Comparison

# Steps of the golden angle keep any run of hues far apart. The first is orange.
_FIRST_HUE = 0.08
_HUE_STEP = 0.382
_LIGHTEST_INK = 0.15
"""Relative luminance. White type on it has a contrast above 5."""


@dataclass(frozen=True)
class Mover:
    clinic: str
    number: int
    ink: str
    """Dark enough for white type."""
    wash: str
    """Light enough for dark type."""


def movers_of(comparison: Comparison) -> dict[str, Mover]:
    """Numbered from 1, in the order of `comparison.moves`."""
    movers = {}
    for position, move in enumerate(comparison.moves):
        hue = (_FIRST_HUE + position * _HUE_STEP) % 1
        shades = (colorsys.hls_to_rgb(hue, lightness / 100, 0.75) for lightness in range(48, 0, -2))
        ink = next(shade for shade in shades if _luminance(*shade) <= _LIGHTEST_INK)
        wash = colorsys.hls_to_rgb(hue, 0.88, 0.75)
        movers[move.clinic] = Mover(move.clinic, position + 1, _hex(*ink), _hex(*wash))
    return movers


def _luminance(red: float, green: float, blue: float) -> float:
    return float(0.2126 * red**2.2 + 0.7152 * green**2.2 + 0.0722 * blue**2.2)


def _hex(*channels: float) -> str:
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)

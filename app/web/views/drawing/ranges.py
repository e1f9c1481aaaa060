"""The chart of the saving, in kilometres, over the floor multiplier, with a band for the flows."""

from dataclasses import dataclass

from app.analysis.sensitivity import Sensitivity
from app.web.views.charts import Chart, chart


@dataclass(frozen=True)
class RangeChart:
    chart: Chart
    band: str
    """A closed path."""


def range_chart(found: Sensitivity) -> RangeChart | None:
    ranges = found.by_multiplier
    if len(ranges) < 2:
        return None
    points = [(one.multiplier, one.expected / 1000) for one in ranges]
    drawn = chart(points, [0, *(metres / 1000 for metres in found.extremes)], width=520)
    edge = [(one.multiplier, one.lowest) for one in ranges] + [
        (r.multiplier, r.highest) for r in ranges[::-1]
    ]
    return RangeChart(drawn, "M" + "L".join(f"{drawn.x.at(x)} {drawn.y.at(y / 1000)}" for x, y in edge) + "z")

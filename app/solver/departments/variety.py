"""When two layouts of departments really differ."""

import numpy as np

from app.solver.departments.site import FREE
from app.solver.departments.walk import from_holders, to_holders
from app.solver.problem import Flags, Placement
from app.solver.search.variety import Encoded, Variety


class DepartmentVariety(Variety):
    """A department is elsewhere when most of its rooms are neither its old ones nor the nearest to those."""

    def _encode(self, placement: Placement) -> Encoded:
        return to_holders(self._problem, placement)

    def _decode(self, layout: Encoded) -> Placement:
        return from_holders(self._problem, layout)

    def _elsewhere(self, table: Encoded, layout: Encoded) -> Flags:
        clinics, rooms = self._problem.clinic_count, np.arange(len(layout))
        is_near = np.zeros((clinics + 1, len(layout)), dtype=np.bool_)
        here, beside = np.nonzero(~self._is_far)
        is_near[layout, rooms] = is_near[layout[here], beside] = True
        votes = np.where(is_near[table, rooms], -1, 1) * (table != FREE)
        return np.array(
            [np.bincount(row % clinics, own, clinics) > 0 for row, own in zip(table, votes, strict=True)]
        )

"""What the pages and the report say of any comparison, beyond its metres."""

from dataclasses import dataclass
from functools import cached_property

from app.analysis.benefit import Benefit
from app.analysis.cautions import cautions, known_area
from app.analysis.comparison import Comparison
from app.analysis.crowding import Crowding
from app.analysis.loads import busiest_hour_shares
from app.analysis.who_loses import WhoLoses
from app.web.views.drawing.movers import Mover, movers_of


@dataclass(frozen=True)
class Consequences:
    benefit: Benefit
    losers: WhoLoses
    crowding: Crowding
    cautions: list[str]
    movers: dict[str, Mover]

    @cached_property
    def areas(self) -> dict[str, tuple[float, float]]:
        """Each mover's square metres before and after, where both are known."""
        project, found = self.crowding.project, {}
        for move in self.benefit.comparison.moves:
            before, after = known_area(project, move.from_rooms), known_area(project, move.to_rooms)
            if before and after:
                found[move.clinic] = before, after
        return found

    @property
    def empty_rooms_taken(self) -> list[str]:
        """No clinic was entered for them, which does not prove that nobody is there."""
        moves = self.benefit.comparison.moves
        left = {room for move in moves for room in move.from_rooms}
        return [room for move in moves for room in move.to_rooms if room not in left]

    @property
    def knows_busiest_hour(self) -> bool:
        """Asked first, because tracing every route takes time."""
        return bool(busiest_hour_shares(self.crowding.project))


def consequences_of(comparison: Comparison) -> Consequences:
    return Consequences(
        Benefit(comparison),
        WhoLoses(comparison),
        Crowding(comparison.project, comparison.before, comparison.after),
        cautions(comparison.project, comparison.after),
        movers_of(comparison),
    )

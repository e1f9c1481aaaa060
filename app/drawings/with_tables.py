"""A drawn building and tables that refer to its rooms, as one project that is ready to solve."""

from app.drawings.building import DrawnBuilding
from app.drawings.unreviewed import Unreviewed, ready_to_solve
from app.model.building.spaces import shapes_of
from app.model.edits import rename_rooms
from app.model.names import name_key
from app.model.parts import MAX_ROOMS, Room
from app.model.project import Project
from app.model.shapes import SpaceUse


class BuildingForTables:
    """Tables are merged into `base`, and the result goes to `finished`.

    A table may put a clinic in what was guessed to be a store, so `base` has a stand-in for each such space.
    """

    def __init__(self, drawn: DrawnBuilding) -> None:
        self._drawn = drawn
        project = ready_to_solve(Project(), drawn).project
        taken = {name_key(room.name) for room in project.rooms}
        others = [
            Room(name=space.name, floor=floor.name)
            for use in (SpaceUse.ROOM, SpaceUse.SERVICE, SpaceUse.CIRCULATION, SpaceUse.IGNORED)
            for floor in project.floors
            for space in shapes_of(floor).spaces
            if space.use is use and name_key(space.name) not in taken
        ]
        self._stand_ins = others[: MAX_ROOMS - len(project.clinic_rooms)]
        self.base = project.replace(rooms=(*project.rooms, *self._stand_ins))

    def finished(self, project: Project) -> Unreviewed:
        used = {room for clinic in project.clinics for room in clinic.current_rooms}
        used |= {rule.room for rule in project.rules if rule.room}
        undrawn = {room.name for room in project.rooms if not room.spaces} - used
        unused = {room.name: None for room in self._stand_ins if room.name in undrawn}
        return ready_to_solve(rename_rooms(project, unused), self._drawn)

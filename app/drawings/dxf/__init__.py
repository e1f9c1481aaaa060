"""A DXF plan: its room outlines, or its walls alone."""

import shapely

from app.drawings.building import DrawingOptions, DrawnBuilding, Progress
from app.drawings.dxf.entities import read_sheet
from app.drawings.dxf.units import settle_scale
from app.drawings.linework.assemble import assemble, chosen_layers, walls_of
from app.drawings.linework.outlines import guess_room_layers, room_outlines
from app.drawings.linework.roles import Role, role_of
from app.drawings.linework.sheet import Sheet

__all__ = ["read_dxf"]


def read_dxf(name: str, data: bytes, options: DrawingOptions, progress: Progress) -> DrawnBuilding:
    progress("Reading the lines")
    drawn, stated_unit, warnings = read_sheet(name, data)
    rooms = None if options.room_layers is None else chosen_layers(name, drawn, options.room_layers)
    if options.wall_layers is not None:
        walls = chosen_layers(name, drawn, options.wall_layers)
    else:
        walls = _named_wall_layers(drawn, rooms or [])
    scale = settle_scale(name, drawn, stated_unit, walls, options)
    sheet = drawn.scaled(scale.metres_per_unit)

    progress("Joining the walls")
    if not walls and options.wall_layers is None:
        walls = _unnamed_wall_layers(
            sheet, guess_room_layers(sheet, shapely.Polygon(), ()) if rooms is None else rooms
        )
    solid = walls_of(sheet, walls)
    if rooms is None:
        rooms = guess_room_layers(sheet, solid, walls)
        outlined = sum(outline.shape.area for outline in room_outlines(sheet, rooms))
        # A few stray outlines, such as of the lifts, are not the rooms of a floor.
        if outlined < 0.6 * shapely.length(solid) / 4:
            rooms = []
    building = assemble(name, sheet, solid, rooms, walls, progress)
    return scale.noted_in(building.replace(warnings=(*warnings, *building.warnings)))


def _named_wall_layers(sheet: Sheet, rooms: list[str]) -> list[str]:
    roles = {layer: role_of(layer) for layer in sheet.by_layer if layer not in rooms}
    if Role.WALLS not in roles.values():
        return []
    return [layer for layer, role in roles.items() if role in (Role.WALLS, Role.WINDOWS)]


def _unnamed_wall_layers(sheet: Sheet, rooms: list[str]) -> list[str]:
    """The layer with the most long lines, unless the rooms' outlines are far longer."""

    def long_lines(layer: str) -> float:
        return sum(s.line.length for s in sheet.by_layer[layer] if s.size > 1.5 and s.door is None)

    layers = [layer for layer in sheet.by_layer if layer not in rooms and role_of(layer) is Role.UNKNOWN]
    best = max(layers, key=long_lines, default=None)
    return [best] if best is not None and long_lines(best) > 0.4 * sum(map(long_lines, rooms)) else []

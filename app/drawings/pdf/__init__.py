"""A vector PDF plan: walls by pen or layer, and names from its text."""

from app.drawings.building import DrawingOptions, DrawnBuilding, Progress
from app.drawings.linework.assemble import assemble, chosen_layers, walls_of
from app.drawings.linework.roles import Role, role_of
from app.drawings.pdf.page import ScannedPlan, read_page
from app.drawings.pdf.pens import guess_wall_pens, without_lone_lines, without_sheet_furniture
from app.drawings.pdf.scale import page_scale

__all__ = ["ScannedPlan", "read_pdf"]


def read_pdf(name: str, data: bytes, options: DrawingOptions, progress: Progress) -> DrawnBuilding:
    """The unit of `metres_per_unit` is the page's point."""
    progress("Reading the lines")
    page = read_page(name, data, options.page)
    scale = page_scale(page.sheet, options)
    rooms = chosen_layers(name, page.sheet, options.room_layers or ())
    sheet = page.sheet.scaled(scale.metres_per_unit)
    if options.wall_layers is None:
        walls = guess_wall_pens(sheet, page.pen_widths)
    else:
        walls = chosen_layers(name, sheet, options.wall_layers)

    progress("Joining the walls")
    solid = without_sheet_furniture(walls_of(sheet, walls), page.size * scale.metres_per_unit)
    if not any(role_of(layer) is Role.WALLS for layer in walls):
        solid = without_lone_lines(solid)
    building = scale.noted_in(assemble(name, sheet, solid, rooms, walls, progress))
    if page.pages > 1:
        note = f"This is page {options.page} of {page.pages}. The other pages were not read."
        return building.replace(warnings=(*building.warnings, note))
    return building

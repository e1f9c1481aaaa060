"""The Distances step."""

from typing import Annotated, Literal

from fastapi import APIRouter, Form, Response

from app.analysis.typos import likely_typos
from app.web.dependencies import Back, CurrentProject, Edit
from app.web.responses.rendering import Render
from app.web.views.grids import distances
from app.web.views.grids.entry import GridEntry
from app.web.views.grids.paging import Offset
from app.web.views.typed_numbers import required_number

router = APIRouter(prefix="/projects/{project_id}/distances")


@router.get("")
def show_distances(
    stored: CurrentProject,
    render: Render,
    view: Literal["grid", "list"] = "grid",
    row: Offset = 0,
    column: Offset = 0,
    search: str = "",
) -> Response:
    table = distances.distance_table(stored.project)
    grid = view == "grid"
    return render(
        "steps/distances.html",
        view=view,
        names=table.names,
        pairs=distances.measured_grid(table, row, column) if grid else table.as_list(row, search),
        resulting=distances.resulting_grid(stored.project, row, column),
        typos=likely_typos(stored.project),
    )


@router.post("")
def enter_distances(entry: GridEntry, edit: Edit, back: Back) -> Response:
    edit(entry.summary("distances"), lambda project: distances.enter_distances(project, entry))
    return back


@router.post("/floors")
def set_floor_changes(
    edit: Edit,
    back: Back,
    floor_height: Annotated[str, Form()] = "",
    floor_multiplier: Annotated[str, Form()] = "",
    included: Annotated[bool, Form()] = False,
) -> Response:
    settings = {
        "floor_height": required_number(floor_height, "Floor height", "metres"),
        "floor_multiplier": required_number(floor_multiplier, "Floor multiplier"),
        "distances_include_floors": included,
    }
    edit("Changed how floor changes count", lambda project: project.replace(**settings))
    return back

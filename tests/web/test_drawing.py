from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.analysis.comparison import compare
from app.examples import EXAMPLES
from app.model.parts import Floor, Room
from app.model.project import Project
from app.web.views.drawing.labels import LINE_HEIGHT, fit, text_width
from app.web.views.drawing.layout import HALF_PAGE, draw_comparison
from app.web.views.drawing.plan import floor_plan
from tests.small_hospital import small_hospital


def overlap(a, b):
    return all(
        min(a_start + a_size, b_start + b_size) - max(a_start, b_start) > 0.01
        for a_start, a_size, b_start, b_size in [(a.x, a.width, b.x, b.width), (a.y, a.height, b.y, b.height)]
    )


@given(
    st.lists(
        st.tuples(st.sampled_from("G1"), st.integers(-9, 30), st.integers(0, 9)), min_size=1, max_size=40
    )
)
def test_rooms_never_overlap_and_stay_on_their_floor(places):
    rooms = [Room(name=f"R{n}", floor=floor, x=5 * x, y=7 * y) for n, (floor, x, y) in enumerate(places)]
    plan = floor_plan(
        Project(rooms=rooms, floors=[Floor(name="G", level=0), Floor(name="1", level=1)]), HALF_PAGE
    )
    assert not any(overlap(a, b) for a, b in combinations(plan.boxes.values(), 2))
    frames = {panel.floor.name: panel.frame for panel in plan.floors}
    for room in rooms:
        box, frame = plan.boxes[room.name], frames[room.floor]
        assert 0 <= box.x < box.x + box.width <= HALF_PAGE
        assert frame.y <= box.y < box.y + box.height <= frame.y + frame.height


def test_positions_keep_their_order():
    rooms = [Room(name="west", x=0, y=0), Room(name="east", x=30, y=0), Room(name="south", x=30, y=20)]
    plan = floor_plan(Project(rooms=rooms), HALF_PAGE)
    west, east, south = (plan.boxes[room.name] for room in rooms)
    assert plan.style == "positions"
    assert west.x < east.x == south.x
    assert west.y == east.y < south.y


@pytest.mark.parametrize(("example", "style"), [("ahmed-maher", "schematic"), ("made-up", "scale")])
def test_the_examples_show_every_name_in_full(example, style):
    project = EXAMPLES[example].build()
    for drawing in draw_comparison(compare(project, project.current_layout)):
        assert drawing.plan.style == style
        assert all(room.label.whole for room in drawing.rooms)
        assert drawing.key == {}


def test_top_floor_first_with_moves_and_flows_marked():
    _, after = draw_comparison(compare(small_hospital(), {"Reception": ("B",), "GP": ("A",), "Lab": ("C",)}))
    assert [panel.title for panel in after.plan.floors] == ["Floor 1", "Floor G"]
    assert [room.clinic for room in after.rooms if room.moved] == ["GP"]
    assert [(line.flow.trips, line.changes_floor) for line in after.lines] == [
        (100, False),
        (40, True),
        (10, True),
    ]


@given(st.text("Wil 眼-", min_size=1, max_size=60), st.integers(10, 130), st.integers(8, 60))
def test_a_label_stays_inside_its_box(text, width, height):
    label = fit(text, width, height)
    assert label is None or len(label.lines) * label.size * LINE_HEIGHT <= height
    assert label is None or all(text_width(line, label.size) <= width for line in label.lines)

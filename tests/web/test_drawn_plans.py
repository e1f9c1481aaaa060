from itertools import combinations
from xml.etree import ElementTree

import pytest
import shapely
from shapely.affinity import rotate

from app.analysis.comparison import compare
from app.model.parts import Corridor, Room, Scenario
from app.web.views.drawing.layout import draw_comparison, draw_layout
from app.web.views.drawing.movers import movers_of
from app.web.views.drawing.plan import floor_plan
from app.web.views.drawing.slots import slot_in
from tests.model.routes.drawn import ward_block

MOVED = {"Ward": ("0B",), "X-ray": ("0D",)}


def rooms_at(drawing, point):
    return [room for room, shape in drawing.plan.outlines.items() if shape.contains(shapely.Point(point))]


def test_a_name_follows_an_angled_room_and_keeps_inside_an_l_shaped_one():
    angled = slot_in(rotate(shapely.box(0, 0, 80, 20), 30))
    assert (angled.angle, angled.width, angled.height) == pytest.approx((30, 80, 20))
    bent = slot_in(shapely.box(0, 0, 100, 40) | shapely.box(0, 0, 20, 100))
    assert (*bent.centre, bent.width, bent.height) == pytest.approx((50, 20, 100, 40))


def test_a_department_has_one_label_even_across_a_corridor():
    project = ward_block()
    drawing = draw_layout(
        project, floor_plan(project, 520), {"Ward": ("1A", "1B", "1D"), "X-ray": ("0A", "0C")}
    )
    names = [" ".join(tag.label.lines) for tag in drawing.tags]
    assert [department.rooms for department in drawing.departments] == [("1A", "1B", "1D")]
    assert (names.count("Ward"), names.count("X-ray")) == (1, 2)


def test_each_mover_has_its_own_number_and_colour_and_leaves_a_mark():
    comparison = compare(ward_block(), MOVED)
    before, after = draw_comparison(comparison)
    ward, x_ray = movers_of(comparison).values()
    assert ward.ink != x_ray.ink
    assert [(b.text, *rooms_at(before, b.centre)) for b in before.badges] == [("1", "1B"), ("2", "0B")]
    assert [(b.text, *rooms_at(after, b.centre)) for b in after.badges] == [
        ("1", "0B"),
        ("2", "0D"),
        ("1 was here", "1B"),
        ("2 was here", "0B"),
    ]
    written = [one.slot.shape for one in (*after.tags, *after.badges)]
    assert max((a & b).area for a, b in combinations(written, 2)) < 5


def test_beds_have_a_line_of_their_own_to_the_lift():
    project = ward_block()
    _, drawing = draw_comparison(compare(project, project.current_layout))
    lift, stairs = ("{:.1f} {:.1f}".format(*drawing.plan.points[name]) for name in ("0L", "0S"))
    found = [
        (line.flow.trips, line.step_free, lift in line.path, stairs in line.path) for line in drawing.lines
    ]
    assert found == [(3650, False, False, True), (730, True, True, False)]


def test_a_room_that_is_not_on_the_plan_waits_below_its_floor():
    project = ward_block()
    plan = floor_plan(project.replace(rooms=[*project.rooms, Room(name="Annexe", floor="G")]), 520)
    assert plan.style == "scale"
    assert plan.boxes["Annexe"].y > plan.boxes["0D"].y + plan.boxes["0D"].height


def test_the_pages_and_the_api_give_drawn_and_step_free_routes(client, add_project):
    project = ward_block().replace(scenarios=[Scenario(name="Moved", layout=MOVED)])
    address, query = add_project(project), "route?from=0C&to=1C&route=step-free"
    legs = client.get(f"/api/v1{address}/{query}").json()["legs"]
    assert [(leg["end"], leg.get("path", [None])[-1]) for leg in legs] == [
        ("0L", [10, 8]),
        ("1L", None),
        ("1C", [10, 2]),
    ]
    assert "Take the lift from 0L to 1L" in client.get(f"{address}/{query}").text
    no_lift = add_project(project.replace(corridors=[Corridor(start="0S", end="1S")]))
    assert "No step-free route leads from 0C to 1C" in client.get(f"{no_lift}/{query}").text

    svg = ElementTree.fromstring(client.get(f"{address}/scenarios/plan.svg?second=Moved").text)
    assert len(svg.findall(".//{*}path[@class='room']")) == 8
    assert {"1 was here", "1 Ward", "2 X-ray"} <= {text.text for text in svg.findall(".//{*}text")}

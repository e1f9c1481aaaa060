import html
import re

import pytest

from app.examples.ahmed_maher import ahmed_maher
from app.examples.made_up import made_up
from app.files.open.pictures import read_picture
from app.model.edits import rename_floors, rename_rooms
from app.model.parts import Corridor, Room
from app.model.project import Project
from tests.browser.tracing import floor_picture

GROUND = {"floor": "Ground floor"}
PLAN = ("plan.png", floor_picture()["buffer"])


def words(response):
    assert response.status_code == 200, response.text
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", response.text)).split())


def test_unreachable_rooms_are_marked_and_named(client, add_project):
    centre = made_up()
    address = add_project(
        centre.replace(corridors=[c for c in centre.corridors if c.start not in ("G03", "205")])
    )
    page = client.get(f"{address}/plan")
    assert "2 rooms cannot be reached: G03, 205" in words(page)
    assert re.findall(r'class="room unreachable" data-name="(\w+)"', page.text) == ["G03"]
    assert "No route leads from G01 to G03" in words(client.get(f"{address}/route?from=G01&to=G03"))


def test_likely_typos_are_listed(client, add_project):
    centre = made_up()
    corridors = [c.replace(metres=40) if c.start == "G05" else c for c in centre.corridors]
    address = add_project(centre.replace(distances={"G01": {"G02": 160}}, corridors=corridors))
    for page in ("plan", "plan/corridors"):
        text = words(client.get(f"{address}/{page}"))
        assert "G01 to G02 is measured as 160 m, but is 16 m along the corridors" in text
        assert "is typed as 40 m, but drawn as 4 m" in text
    assert "A likely typo" in words(client.get(f"{address}/route?from=G02&to=G01"))


def test_a_route_is_told_in_stages(client, add_project):
    text = words(client.get(f"{add_project(made_up())}/route?from=G04&to=205"))
    assert "Walk from G04 to Lift G 7.5" in text
    assert "Take the lift from Lift G to Lift 2 24 m vertical + 15 m waiting 39" in text
    assert "Walk from Lift 2 to 205 15.5" in text


def test_a_route_needs_no_drawing(client, add_project):
    rooms = [Room(name=name) for name in "ABC"]
    address = add_project(Project(rooms=rooms, distances={"A": {"B": 7}, "B": {"C": 5}, "C": {"B": 9}}))
    text = words(client.get(f"{address}/route?from=A&to=C"))
    assert "As measured, from A to B 7 As measured, from B to C 5" in text
    assert "The way back is 16 m" in text and "A schematic" in text


UNPLACED = Project(rooms=[Room(name="A"), Room(name="B", x=1, y=1)], corridors=[Corridor(start="A", end="B")])


@pytest.mark.parametrize(
    "project", [Project(), ahmed_maher(), UNPLACED], ids=["empty", "measured", "unplaced"]
)
def test_looking_changes_nothing_even_at_what_is_gone(client, add_project, saved, project):
    address = add_project(project)
    for page in (
        "plan?floor=Gone&room=Gone",
        "plan?start=A&end=B",
        "plan?room=B",
        "who-is-where?space=Gone",
        "plan/corridors?first=900",
        "route",
    ):
        assert client.get(f"{address}/{page}").status_code == 200
    assert saved(address) == project


def test_names_stay_text(client, add_project):
    name = '<b>"A" & B</b>/?#'
    address = add_project(rename_floors(rename_rooms(made_up(), {"G01": name}), {"Ground floor": name}))
    for page, query in [
        ("plan", {"room": name}),
        ("plan/corridors", {}),
        ("who-is-where", {"room": name}),
        ("route", {"from": name, "to": "G02"}),
    ]:
        response = client.get(f"{address}/{page}", params=query)
        assert name in words(response) and "<b>" not in response.text


@pytest.mark.parametrize(
    ("path", "query", "values", "cause"),
    [
        ("places/detail", {"name": "G01", "detail": "name"}, {"value": "g02"}, "used twice"),
        ("places/detail", {"name": "G01", "detail": "name"}, {"value": " "}, "cannot be blank"),
        ("places/detail", {"name": "G01", "detail": "width"}, {"value": "-3"}, "more than 0"),
        ("places", {"kind": "room"}, {"x": "nan", "y": 1}, "not a number"),
        ("corridors", {}, {"start": "G01", "end": "Stairs 9"}, "Did you mean"),
        ("corridors", {}, {"start": "G01", "end": "Junction G.1"}, "already joined"),
        ("corridors/length", {"start": "G01", "end": "Junction G.1"}, {"metres": -1}, "at least 0"),
        ("floors", {}, {"name": "first floor", "as_copy": True}, "used twice"),
        ("picture/move", {}, {"x": 1, "y": 1}, "no picture"),
        ("picture/outline", {}, {"x": 1, "y": 1}, "no picture"),
        ("spaces", {}, {"corners": "[[0, 0], [4, 4], [4, 0], [0, 4]]"}, "crosses itself"),
        ("spaces/merge", {}, {"rooms": "G01\nG02"}, "holds one clinic"),
        ("spaces/give", {}, {"clinic": "Eye"}, "No room is chosen"),
        ("spaces/use", {}, {"spaces": "Gone", "use": "lift"}, "not drawn"),
        ("doors", {}, {"x": 1, "y": 1}, "Click on the wall"),
    ],
)
def test_bad_input_is_explained_and_changes_nothing(client, add_project, saved, path, query, values, cause):
    address = add_project(made_up())
    response = client.post(f"{address}/plan/{path}", params=GROUND | query, data=values)
    assert response.status_code == 422 and cause in response.text
    assert saved(address) == made_up()


def test_a_bad_picture_loses_nothing_and_undo_brings_one_back(client, add_project, saved):
    address = add_project(Project())
    client.post(f"{address}/plan/picture", params=GROUND, files={"files": PLAN})
    before = saved(address)
    refused = client.post(f"{address}/plan/picture", params=GROUND, files={"files": ("plan.png", b"<svg/>")})
    assert refused.status_code == 422 and saved(address) == before
    client.post(f"{address}/plan/picture/remove", params=GROUND)
    assert saved(address).floors[0].picture is None
    client.post(f"{address}/undo", follow_redirects=False)
    path = f"pictures/{saved(address).floors[0].picture.digest}"
    assert client.get(f"{address}/{path}").headers["content-type"] == "image/png"
    assert client.get(f"{add_project(Project())}/{path}").status_code == 404


def test_one_click_on_a_turned_picture_outlines_its_room(client, add_project, saved):
    address = add_project(Project())
    client.post(f"{address}/plan/drawing", params=GROUND, files={"files": PLAN})
    for action, values in [
        ("scale", {"x1": 0, "y1": 0, "x2": 60, "y2": 0, "metres": 40}),
        ("turn", {"degrees": 180}),
        ("outline", {"x": 35, "y": 20}),
    ]:
        assert client.post(f"{address}/plan/picture/{action}", params=GROUND, data=values).status_code == 200
    # The sheet is 40 × 24 m, and its first room runs from (2, 2) to (10, 8).
    (room,) = saved(address).rooms
    assert (room.x, room.y, room.area) == pytest.approx((34, 19, 48), rel=0.1)


def test_a_picture_travels_in_the_json_export(client, add_project):
    address = add_project(Project())
    client.post(f"{address}/plan/picture", params=GROUND, files={"files": PLAN})
    assert (
        read_picture(PLAN[1], PLAN[0]).on_floor.digest
        in client.get(f"{address}/export.json").json()["pictures"]
    )


def test_the_api_gives_routes_and_takes_pictures(client, add_project):
    api = f"/api/v1{add_project(made_up())}"
    route = client.get(f"{api}/route?from=g04&to=204").json()
    assert [route[part] for part in ("metres", "horizontal", "vertical", "wait")] == [54, 15, 24, 15]
    assert route["legs"][2] == {
        "start": "Lift G",
        "end": "Lift 1",
        "horizontal": 0,
        "vertical": 12,
        "wait": 15,
    }
    assert client.get(f"{api}/route?from=G04&to=Lift 1").json()["cure"] == "Choose a room."

    picture = client.post(f"{api}/pictures", data=GROUND, files={"file": PLAN}).json()["picture"]
    assert (picture["width"], picture["height"], picture["metres_per_pixel"]) == (1000, 600, None)
    assert client.get(f"{api}/pictures/{picture['digest']}").content.startswith(b"\x89PNG")
    assert client.post(f"{api}/pictures", data={"floor": "Roof"}, files={"file": PLAN}).status_code == 422

"""The review's own logic. Readers are slow to start, so the files here stand for buildings already read."""

import threading

import pytest

from app.drawings.building import DrawnBuilding, Layer
from app.model.distances import distances_of
from app.model.edits import named
from app.model.errors import InputError
from app.model.parts import Floor
from app.model.project import Project
from app.model.shapes import FloorShapes, Space
from app.web.views.building import review
from tests.browser.drawn_clinic import TWO_ALONG, box, floor
from tests.servers import wait_until
from tests.web.test_plan import PLAN, words

LEVEL_1 = {"floor": "Level 1"}
IFC = ("clinic.ifc", b"ISO-10303-21;")


def building(*floors, **fields):
    floors = floors or [floor(0, without_door=["103"]), floor(1)]
    return DrawnBuilding(floors=floors, **fields)


class Reviewer:
    def __init__(self, client, monkeypatch):
        self.client, self.monkeypatch, self.asked = client, monkeypatch, []

    def start(self, project, drawn, file=IFC):
        def read(files, options, progress):
            self.asked.append(options)
            if isinstance(drawn, InputError):
                raise drawn
            return drawn

        if drawn:
            self.monkeypatch.setattr(review, "read_drawings", read)
        answer = self.client.post(f"{project}/plan/drawing", params={"floor": "G"}, files={"files": file})
        self.address = answer.url.path
        return self.page()

    def page(self):
        wait_until(lambda: not self.client.get(f"{self.address}?progress=true").json()["reading"], 20, 0.01)
        return words(self.client.get(self.address))

    def post(self, action, query=None, **values):
        return self.client.post(f"{self.address}/{action}", params=LEVEL_1 | (query or {}), data=values)

    def do(self, action, query=None, **values):
        words(self.post(action, query, **values))
        return self.page()


@pytest.fixture
def reviewer(client, monkeypatch):
    return Reviewer(client, monkeypatch)


def test_nothing_changes_until_accept_which_keeps_the_corrections(reviewer, add_project, saved):
    address = add_project(Project())
    assert "103. It has no door." in reviewer.start(address, building(departments={"101": "Eye"}))
    assert "103. It has no door." not in reviewer.do("doors/missing", {"space": "103"})
    reviewer.do("spaces/use", rooms="102", use="service")
    assert "7 rooms on 2 floors" in reviewer.page()
    assert "8 rooms on 2 floors" in reviewer.do("undo")
    assert "4 rooms on 1 floor" in reviewer.do("take", {"name": "Level 2"}, target="")
    assert reviewer.post("take", {"name": "Level 1"}, target="").status_code == 422
    assert saved(address) == Project()
    reviewer.post("accept")
    project = saved(address)
    assert [floor.name for floor in project.floors] == ["Level 1"]
    assert project.current_layout == {"Eye": ("101",)}
    assert distances_of(project).between("101", "103") == pytest.approx(TWO_ALONG, rel=0.03)
    assert "no longer held" in words(reviewer.client.get(reviewer.address))


def test_a_revised_drawing_shows_what_changed_and_keeps_the_clinics(reviewer, client, add_project, saved):
    address = add_project(Project())
    reviewer.start(address, building(floor(0)))
    reviewer.post("accept")
    client.post(f"{address}/plan/spaces/give", params=LEVEL_1, data={"rooms": "101\n102", "clinic": "Eye"})
    page = reviewer.start(address, building(floor(0, ["Exam"] * 3), departments={"101": "Ear"}))
    assert '1 space removed: "104"' in page
    reviewer.post("accept")
    assert saved(address).current_layout == {"Eye": ("101", "102")}


def test_a_length_a_door_or_a_layer_reads_the_drawing_again(reviewer, add_project):
    layers = [Layer(name="<b>W", role="walls"), Layer(name="X", role="unused")]
    page = reviewer.start(add_project(Project()), building(metres_per_unit=0.001, layers=layers))
    assert "Doors are 1 m wide" in page and "Walls: <b>W" in page
    reviewer.do("scale", x1=0, y1=0, x2=3, y2=4, metres=50)
    reviewer.do("door-width", metres=0.8)
    reviewer.do("layers", {"name": "X"}, role="walls")
    assert [options.metres_per_unit for options in reviewer.asked] == [None, 0.01, 0.0008, 0.0008]
    assert (reviewer.asked[-1].wall_layers, reviewer.asked[-1].room_layers) == (("<b>W", "X"), None)
    assert reviewer.post("scale", x1=0, y1=0, x2=0, y2=0, metres=5).status_code == 422


def test_merging_brings_a_large_file_within_the_limit(reviewer, add_project, saved):
    spaces = [Space(name=f"R{n}", outline=box(n, 0, n + 0.2, 0.6)) for n in range(502)]
    address, level = add_project(Project()), Floor(name="Level 1", level=0, shapes=FloorShapes(spaces=spaces))
    assert "2 drawn rooms cannot be used" in reviewer.start(address, building(level))
    assert "cannot be used" not in words(reviewer.post("spaces/merge", rooms="R0\nR1\nR2"))
    reviewer.post("accept")
    assert named(saved(address).rooms, "R501", "room").area == 0.12


def test_progress_is_shown_and_cancel_stops_the_reader(client, add_project, monkeypatch):
    started, go_on, stopped = threading.Event(), threading.Event(), threading.Event()

    def read(files, options, progress):
        progress("Reading the doors")
        started.set()
        go_on.wait(20)
        try:
            progress("Reading the walls")
        except Exception:
            stopped.set()
            raise

    monkeypatch.setattr(review, "read_drawings", read)
    address = client.post(f"{add_project(Project())}/plan/drawing?floor=G", files={"files": IFC}).url.path
    assert started.wait(20) and "Reading the doors" in words(client.get(address))
    assert client.post(f"{address}/accept").status_code == 422
    client.post(f"{address}/cancel")
    go_on.set()
    assert stopped.wait(20)


def test_a_new_project_is_made_with_its_lift_linked_and_an_island_ignored(reviewer, monkeypatch, saved):
    drawn = building(floor(0, ["Exam"] * 3, without_door=["102"]), floor(1, ["Exam"] * 3))
    monkeypatch.setattr(review, "read_drawings", lambda *_: drawn)
    reviewer.address = review.start_review(review.Owner(None, None), [review.Upload(*IFC)])
    reviewer.page()
    assert 'The lift "103" could link' in reviewer.do("spaces/use", rooms="103", use="lift")
    reviewer.do("stacks", {"name": "103"})
    assert "Every room can be reached." in reviewer.do("spaces/use", spaces="102", use="ignored")
    project = saved(reviewer.post("accept").url.path.removesuffix("/plan"))
    assert (project.name, len(project.corridors)) == ("clinic", 1)


def test_a_dwg_gets_advice(reviewer, add_project):
    page = reviewer.start(add_project(Project()), None, ("plan.dwg", b"AC1032\0"))
    assert "Ask the architect for a DXF file" in page and "Trace it" not in page


def test_pictures_go_behind_the_floors_of_a_new_project(client, saved):
    address = review.start_review(review.Owner(None, None), [review.Upload(*PLAN)] * 2)
    assert "Trace it as a picture" in words(client.get(address))
    project = saved(client.post(f"{address}/trace").url.path.removesuffix("/plan"))
    assert [(f.name, f.picture.width) for f in project.floors] == [
        ("Ground floor", 1000),
        ("First floor", 1000),
    ]


def test_a_review_belongs_to_its_own_project(reviewer, client, add_project):
    address = add_project(Project())
    reviewer.start(address, building())
    for elsewhere in (add_project(Project()), ""):
        assert client.post(f"{reviewer.address.replace(address, elsewhere)}/accept").status_code == 404

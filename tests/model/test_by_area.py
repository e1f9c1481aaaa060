"""Clinics that are sized by area, on a corridor whose answers can be worked out by hand."""

import pytest

from app.model.parts import MAX_ROOMS_BY_AREA, Clinic, Floor, FlowKind, Room, Rule
from app.model.project import Project
from app.model.rules import misfits
from app.model.rules.growing import grow_by_area
from app.solver.problem import MOST_ROOMS_BY_AREA

AREAS = {"A": 10, "B": 5, "C": 20, "D": 10, "E": 30, "Up": 40}


def corridor(area, today=(), pins=(), closed=""):
    """A to E are in a row, and only neighbours join. Up is on the next floor."""
    return Project(
        clinics=[
            Clinic(name="Eyes", rooms_needed="by area", area=area, current_rooms=list(today)),
            Clinic(name="X"),
        ],
        floors=[Floor(name="G", level=0), Floor(name="1", level=1)],
        rooms=[
            Room(name=name, area=size, floor="1" if name == "Up" else "G", closed=name == closed)
            for name, size in AREAS.items()
        ],
        distances={"A": {"B": 10}, "B": {"C": 10}, "C": {"D": 10}, "D": {"E": 10}, "E": {"Up": 1}},
        flows=[FlowKind(trips={"Eyes": {"X": 1}})],
        rules=[Rule(clinic="Eyes", kind="pinned", room=room) for room in pins],
    )


@pytest.mark.parametrize(
    ("project", "rooms", "fault"),
    [
        (corridor(30), "CD", None),
        (corridor(30), "ABC", None),  # B is not needed for its area, but it holds the others together.
        (corridor(30), "BC", "needs 30 m², but has 25 m²"),
        (corridor(30), "BCD", "needs 30 m², and would have that without room B"),
        (corridor(30, pins="B"), "BCD", None),
        (corridor(30), "AC", "must be in one piece, but C does not join its other rooms"),
        (corridor(70), ["E", "Up"], "must have its rooms on one floor, but they are on Floor G and Floor 1"),
        (corridor(99, today="AE"), "EA", None),
        (corridor(5, today="AE", closed="A"), "AE", "is in room A, which is closed"),
        (corridor(None, today="AB"), "C", None),
        (corridor(None, today="AB"), "D", "needs 15 m², but has 10 m²"),
        (corridor(None), "B", None),
        (corridor(None), "AB", "needs 0 m², and would have that without room A"),
    ],
)
def test_the_rooms_that_it_may_hold(project, rooms, fault):
    assert list(misfits(project, project.clinics[0], list(rooms))) == ([fault] if fault else [])


@pytest.mark.parametrize(
    ("project", "start", "permitted", "rooms"),
    [
        (corridor(30), "A", AREAS, ("A", "B", "C")),
        (corridor(30), "D", "ABCD", ("C", "D")),
        (corridor(30), "D", "DE", ("E",)),
        (corridor(30), "A", "ACDE", None),
        (corridor(30, closed="B"), "A", AREAS, None),
    ],
)
def test_it_grows_from_a_chosen_room(project, start, permitted, rooms):
    assert grow_by_area(project, project.clinics[0], start, permitted) == rooms


def test_the_model_and_the_solver_allow_as_many_rooms():
    assert MAX_ROOMS_BY_AREA == MOST_ROOMS_BY_AREA

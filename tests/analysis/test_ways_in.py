import pytest

from app.analysis.ways_in import through_traffic
from app.drawings.building import DrawnBuilding
from app.drawings.into_project import into_project
from app.model.building.doors import add_door
from app.model.parts import Clinic
from app.model.project import Project
from tests.drawings.clinic import clinic_floor


@pytest.fixture
def project():
    """Room 004 opens only into 003."""
    drawn = into_project(Project(), DrawnBuilding(floors=[clinic_floor(0)])).project
    clinics = [Clinic(name="Eye", current_rooms=["001"]), Clinic(name="Skin", current_rooms=["004"])]
    return add_door(drawn, "Ground", (12.4, 2)).replace(clinics=clinics)


def test_a_clinic_that_moves_into_anothers_only_way_in_is_named(project):
    (warning,) = through_traffic(project, {"Eye": ("003",), "Skin": ("004",)})
    assert warning.startswith("In this layout, the only way into rooms of Skin is through Eye.")
    assert through_traffic(project, {"Eye": ("002",), "Skin": ("003", "004")}) == []


def test_what_is_so_today_gets_no_warning(project):
    today = project.replace(clinics=[project.clinics[0].replace(current_rooms=["003"]), project.clinics[1]])
    assert through_traffic(today, {"Eye": ("003",), "Skin": ("004",)}) == []

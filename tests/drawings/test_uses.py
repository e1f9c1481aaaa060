import pytest
from shapely import LineString, box

from app.drawings.uses import guess_use

NAMES = {
    "room": [
        "Exam 2",
        "Lecture hall",
        "Garden ward",
        "Eingriffsraum",
        "Consultorio",
        "诊室",
        "Dr Stairmand's office",
    ],
    "circulation": [
        "CORRIDOR",
        "Lift lobby",
        "Fluchtflur Ost",
        "Dégagement",
        "Pasillo",
        "Circulação",
        "电梯厅",
    ],
    "stairs": ["STAIR-2", "Treppenhaus", "Escalier B", "Escalera", "Escada", "1号楼梯间"],
    "lift": ["ELEV", "Aufzugsschacht", "Monte-malades", "Ascensor", "Elevador", "电梯井"],
    "service": ["WC2", "ELEV EQ RM", "Lager2", "Ménage", "Almacén", "Depósito", "卫生间"],
    "ignored": [
        "Roof",
        "Open to below",
        "Schacht West",
        "Gaine",
        "Patinillo",
        "Telhado",
        "管井",
        "SCHOOL YARD",
    ],
}


@pytest.mark.parametrize("use", NAMES)
def test_a_name_tells_the_use(use):
    assert {name: guess_use(name) for name in NAMES[use]} == dict.fromkeys(NAMES[use], use)


def test_the_shape_tells_where_the_name_does_not():
    bent = LineString([(0, 0), (12, 0), (12, 12)]).buffer(1, cap_style="flat", join_style="mitre")
    assert guess_use("0.14", bent) == "circulation"
    assert guess_use("Ward", bent) == "room"
    assert guess_use("", box(0, 0, 3, 7)) == "room"
    assert guess_use("", box(0, 0, 1, 1)) == "service"

import pytest

from app.model.floors import floor_title, level_of

SPELLINGS = {
    0: ["G", "ground", "Ground Floor", "GF", "0", "Level 0", "EG"],
    1: ["1", "1st", "First floor", "L1", "1/F", "1. OG", "Fl. 1", "+1", "１"],
    12: ["12th Floor", "F12"],
    -1: ["B", "B1", "Basement", "LG", "lower ground floor", "-1", "−1"],
    -2: ["B2", "Basement 2", "Level -2"],
    0.5: ["M", "Mezzanine", "0.5", "0,5"],
    2: ["2.OG", "OG2", "2e étage", "R+2", "Planta 2ª", "segundo andar", "二楼", "第2层", "Level Two"],
    -3: [
        "3.UG",
        "UG3",
        "3. Untergeschoss",
        "R-3",
        "Sous-sol 3",
        "Sótano -3",
        "3º subsolo",
        "地下三层",
        "B3层",
    ],
    21: ["二十一层"],
    None: ["2B", "999.5", "", "UG", "Roof", "East wing", "Floor", "1977"],
}


@pytest.mark.parametrize("level", SPELLINGS)
def test_a_level_is_read_as_people_write_it(level):
    assert {name: level_of(name) for name in SPELLINGS[level]} == dict.fromkeys(SPELLINGS[level], level)


def test_only_a_short_name_is_called_a_floor():
    assert list(map(floor_title, ["2", "B1", "Ground", None])) == [
        "Floor 2",
        "Floor B1",
        "Ground",
        "All rooms",
    ]

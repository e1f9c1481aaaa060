import pytest

from app.drawings.building import DrawingOptions
from app.drawings.child import read_without_limits
from tests.browser.drawn_clinic import as_dxf, as_ifc, floor

SAVED_AS = {
    "UTF-16": lambda text: text.encode("utf-16"),
    "a Windows code page": lambda text: text.encode("cp1252"),
    "old Mac line ends": lambda text: text.replace("\n", "\r").encode(),
    "spaces at the ends of lines": lambda text: text.replace("\n", "  \n").encode(),
}


@pytest.mark.parametrize("form", SAVED_AS)
@pytest.mark.parametrize("write", [as_dxf, lambda: as_ifc(floor(0, ["Exam"] * 3))], ids=["DXF", "IFC"])
def test_a_drawing_that_was_saved_again_keeps_its_labels(write, form):
    data = SAVED_AS[form](write().decode().replace("Exam", "Büro"))
    (drawn,) = read_without_limits([("plan", data)], DrawingOptions(), lambda words: None).floors
    assert sorted(space.label for space in drawn.shapes.spaces) == ["Büro", "Büro", "Büro", "Corridor"]

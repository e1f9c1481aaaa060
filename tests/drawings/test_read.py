import io
import subprocess
import sys
import zipfile

import pytest

from app.drawings import read
from app.drawings.building import DrawnBuilding
from app.drawings.joining import joined
from app.drawings.kinds import drawing_kind
from app.model.errors import InputError
from tests.drawings.clinic import clinic_file, clinic_floor


def archive_of(name):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr(name, "")
    return stream.getvalue()


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (b"\xef\xbb\xbfISO-10303-21;\nHEADER;", "IFC"),
        (archive_of("model.ifc"), "zipped IFC"),
        (b"999\r\nmade by hand\r\n  0\r\nSECTION\r\n  2\r\nHEADER", "DXF"),
        (b"AutoCAD Binary DXF\r\n", "DXF"),
        (b"%PDF-1.7", "PDF"),
        (b"\x89PNG\r\n\x1a\n", "picture"),
        (b"AC1032\0\0", "DWG"),
        (b"\xd0\xcf\x11\xe0" + "BasicFileInfo".encode("utf-16-le"), "RVT"),
        (archive_of("xl/workbook.xml"), None),
        (b"\xd0\xcf\x11\xe0" + "Workbook".encode("utf-16-le"), None),
        (b"AC1032,Eyes\n0,SECTION", None),
    ],
    ids=range(11),
)
def test_a_file_is_known_by_its_content(data, kind):
    assert drawing_kind("plan.txt", data) == kind


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [("a.dwg", b"AC1027\0", "Save As, DXF"), ("a.rvt", b"", "Export, IFC"), ("a.ifc", b"", "not an IFC")],
)
def test_other_files_are_told_what_to_ask_for(name, data, words):
    with pytest.raises(InputError, match=words):
        read.read_drawings([(name, data)])


@pytest.mark.parametrize(("limit", "words"), [("SECONDS", "took more than"), ("MEMORY_BYTES", "too large")])
def test_the_child_is_held_to_its_limits(monkeypatch, limit, words):
    monkeypatch.setattr(read, limit, 0)
    with pytest.raises(InputError, match=words):
        read.read_drawings([("a.ifc", clinic_file())])


def test_progress_is_told_and_can_stop_the_reading():
    def stop(words):
        raise TimeoutError(words)

    with pytest.raises(TimeoutError, match="Opening Süd"):
        read.read_drawings([("Süd.ifc", clinic_file())], progress=stop)


def test_no_reader_is_loaded_at_start_up():
    code = (
        "import sys, app.commands.building, app.drawings.read, app.drawings.with_tables;"
        "sys.exit(bool({'ifcopenshell', 'ezdxf', 'skimage', 'pypdfium2'} & sys.modules.keys()))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_file_for_each_floor_makes_one_building():
    plan = DrawnBuilding(
        floors=[clinic_floor(0).replace(name="Plan", elevation=None)], departments={"001": "Eyes"}
    )
    building = joined([("Level 2.dxf", plan), ("Basement.dxf", plan)])
    assert [(floor.name, floor.level) for floor in building.floors] == [("Basement", -1), ("Level 2", 2)]
    assert building.departments == {"001": "Eyes", "001 (Basement)": "Eyes"}

"""Whatever is stored must read back."""

import json
import sys
import unicodedata
import zlib
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from app.model.errors import InputError
from app.model.parts import Clinic, Floor, FlowKind, Room, Scenario
from app.model.project import Project
from app.store.documents import Documents
from app.store.tables import RevisionRow

GROWING = [c for c in map(chr, range(sys.maxunicode)) if len(unicodedata.normalize("NFC", c)) > 1]
AWKWARD = st.sampled_from([*GROWING[::5], *" \t\u200b\u0301\u2000\u1100\u1161\x00\ud800"])
TEXTS = st.builds(
    lambda a, times, b: a * times + b, AWKWARD, st.integers(0, 125), st.text(AWKWARD | st.characters())
)


def read_back(text):
    return Documents().read(RevisionRow(digest="", document=zlib.compress(text)))


def test_the_longest_name_of_each_letter_that_normalising_lengthens():
    for letter in GROWING:
        project = Project(name=letter * 120)
        assert read_back(project.model_dump_json().encode()) == project


@given(TEXTS)
def test_any_text_that_is_accepted_anywhere(text):
    edits = [
        lambda: {"name": text},
        lambda: {"notes": text},
        lambda: {"currency": text[:8]},
        lambda: {"clinics": [Clinic(name=text, needs=[text], also_called=[text])]},
        lambda: {"rooms": [Room(name=text, offers=[text])], "floors": [Floor(name=text, level=0)]},
        lambda: {"flows": [FlowKind(name=text)], "scenarios": [Scenario(name=text, layout={})]},
    ]
    for edit in edits:
        project = None
        with suppress(ValidationError, InputError):
            project = Project(**edit())
        if project:
            assert read_back(zlib.decompress(Documents().encode(project).data)) == project


def test_what_an_earlier_release_stored_opens_and_can_be_edited():
    name, needs = "\u091c\u093c" * 70, [f"need {number}" for number in range(300)]
    project = read_back(json.dumps({"name": name, "clinics": [{"name": "Lab", "needs": needs}]}).encode())
    assert (project.name, project.clinics[0].replace(area=5).needs) == (name, tuple(needs))
    with pytest.raises(ValidationError, match="at most 200"):
        project.clinics[0].replace(needs=needs)

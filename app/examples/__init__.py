"""The projects that come built in."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from app.examples.ahmed_maher import ahmed_maher
from app.examples.general_hospital import building_file, general_hospital
from app.examples.general_hospital.visits import visit_log
from app.examples.made_up import made_up
from app.model.errors import InputError
from app.model.project import Project
from app.model.wording import quoted


@dataclass(frozen=True)
class Example:
    title: str
    origin: str
    description: str
    build: Callable[[], Project]
    files: Mapping[str, Callable[[], bytes]] = field(default_factory=dict)
    """To practise importing."""


EXAMPLES = {
    "ahmed-maher": Example(
        "Ahmed Maher Hospital",
        "Published data",
        "19 clinics in Cairo, from Elshafei's 1977 study. See how far his recommendation can be improved.",
        ahmed_maher,
    ),
    "made-up": Example(
        "Out-patient centre",
        "Made-up data",
        "24 clinics on three floors, drawn to scale, with corridors, stairs, a lift, spare rooms and rules.",
        made_up,
    ),
    "general-hospital": Example(
        "General hospital",
        "Made-up data",
        "150 rooms on three floors, with an angled wing, lifts, departments, beds and prices.",
        general_hospital,
        {"made-up-hospital.ifc": building_file, "made-up-visits.csv": visit_log},
    ),
}


def example_called(key: str) -> Example:
    if key not in EXAMPLES:
        raise InputError("Example", f'There is none called "{key}".', f"There are {quoted(EXAMPLES)}.")
    return EXAMPLES[key]


def example_file(key: str, name: str) -> bytes:
    if name not in (files := example_called(key).files):
        raise InputError("Example", f'It has no file called "{name}".', "Choose one on the home page.")
    return files[name]()

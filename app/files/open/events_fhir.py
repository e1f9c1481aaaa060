"""FHIR Encounters, from NDJSON or bundles, as a row for each location that an encounter lists."""

import io
import re
from collections.abc import Iterator
from typing import Any

import ijson

from app.files.open.packed import Allowance, Member
from app.model.errors import InputError

_BUNDLE = re.compile(rb'"resourceType"\s*:\s*"Bundle"|"entry"\s*:\s*\[\s*\{\s*"(fullUrl|resource)"')
_CLASSES = {
    "VR": "virtual", "HH": "home visit", "AMB": "ambulatory", "IMP": "in-patient", "EMER": "emergency",
}  # fmt: skip
_PLACE = 2
_MOST_NAMES, _LONGEST_VALUE = 50_000, 200


def _at(value: Any, *path: str) -> Any:
    """Whatever is there, through the first of any list. FHIR's versions differ in what is a list."""
    for key in path:
        value = value[0] if isinstance(value, list) and value else value
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _text(value: Any, *paths: str) -> str:
    found = (_at(value, *path.split(".")) for path in paths)
    return next((each[:_LONGEST_VALUE] for each in found if each and isinstance(each, str)), "")


def _target(reference: str) -> str:
    """The same for "Location/7", a full address of it, and "urn:uuid:7"."""
    return re.split(r"[/:|]", reference.partition("/_history")[0])[-1]


class Encounters:
    noun, cure = "FHIR Encounters", "Export the Encounter resources, and pack the Locations with them."

    def __init__(self, members: list[Member], allowance: Allowance) -> None:
        self.header = ["patient", "encounter", "location", "start", "end", "status", "class"]
        self._members, self._allowance = members, allowance
        self._names: dict[str, str] = {}

    def finished(self, rows: list[list[str]]) -> list[list[str]]:
        """A location may be named after the encounters that refer to it."""
        for row in rows:
            row[_PLACE] = self._names.get(row[_PLACE], row[_PLACE])
        return rows

    def rows(self) -> Iterator[list[str]]:
        for member in self._members:
            for resource in self._resources(member):
                kind = _text(resource, "resourceType")
                if kind == "Encounter":
                    yield from _stops(resource)
                elif (
                    kind == "Location"
                    and len(self._names) < _MOST_NAMES
                    and (name := _text(resource, "name"))
                ):
                    keys = filter(None, [_text(resource, "id"), _text(resource, "identifier.value")])
                    self._names |= {f"Location/{key}": name for key in keys}

    def _resources(self, member: Member) -> Iterator[Any]:
        stream = member.open(self._allowance)
        text, head = io.BufferedReader(stream), member.head
        if head.startswith(b"\xef\xbb\xbf"):
            text.read(3)
        path = ["item"] * head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"[")
        path += ["entry", "item", "resource"] * bool(_BUNDLE.search(head))
        try:
            for resource in ijson.items(text, ".".join(path), multiple_values=True, use_float=True):
                stream.end_record()
                yield resource
        except (ijson.JSONError, UnicodeError, OverflowError):
            # The parser's own message quotes the file, and so could name a patient.
            raise InputError(
                member.place, "It is not valid JSON, or it is cut short.", "Export it again."
            ) from None


def _stops(encounter: dict[str, Any]) -> Iterator[list[str]]:
    patient = _target(_text(encounter, "subject.reference", "patient.reference", "subject.identifier.value"))
    visit = _target(_text(encounter, "partOf.reference", "id"))
    code = _text(encounter, "class.code", "class.coding.code")
    start = _text(encounter, "period.start", "actualPeriod.start")
    end = _text(encounter, "period.end", "actualPeriod.end")
    entries = encounter.get("location")
    entries = entries if isinstance(entries, list) and entries else [{}]
    for entry in entries:
        reference = _target(_text(entry, "location.reference"))
        place = _text(entry, "location.display") or (reference and f"Location/{reference}")
        place = place or _text(
            encounter, "serviceType.text", "serviceType.coding.display", "serviceProvider.display"
        )
        is_planned = _text(entry, "status") in ("planned", "reserved")
        yield [
            patient,
            visit,
            place,
            _text(entry, "period.start") or start,
            _text(entry, "period.end") or (end if len(entries) == 1 else ""),
            "planned" if is_planned else _text(encounter, "status"),
            _CLASSES.get(code, code),
        ]

"""XES, the event log format of process mining (IEEE 1849), as a row for each event."""

from collections.abc import Iterator
from xml.parsers import expat

from app.files.open.packed import HEAD_BYTES, Allowance, Member
from app.model.errors import InputError

_MOST_COLUMNS, _LONGEST_VALUE, _DEEPEST = 60, 200, 50
_CASE = "case:concept:name"


class Events:
    """Columns are named as process mining tools name them. A trace is a case, whatever it is called."""

    noun, cure = "events", "Check that it is the right file."

    def __init__(self, member: Member, allowance: Allowance) -> None:
        self._member, self._stream = member, member.open(allowance)
        self._columns = {_CASE: 0, "concept:name": 1, "time:timestamp": 2}
        self._open: list[str] = []
        self._traces = 0
        self._of_trace: list[str] = []
        self._row: list[str] = []
        self._ready: list[list[str]] = []

    @property
    def header(self) -> list[str]:
        return list(self._columns)

    def finished(self, rows: list[list[str]]) -> list[list[str]]:
        return rows

    def rows(self) -> Iterator[list[str]]:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.EntityDeclHandler = self._refuse
        while True:
            block = self._stream.read(HEAD_BYTES) or b""
            try:
                parser.Parse(block, not block)
            except (expat.ExpatError, LookupError, ValueError):
                place = f"{self._member.place}, line {parser.CurrentLineNumber}"
                raise InputError(
                    place, "It is not valid XES, or it is cut short.", "Export it again."
                ) from None
            yield from self._ready
            self._ready.clear()
            if not block:
                return

    def _refuse(self, *_: object) -> None:
        cause = "It defines XML entities or nests very deeply, which an XES log does not."
        raise InputError(self._member.place, cause, "Export it again.")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        within = self._open[-1] if self._open else ""
        self._open.append(tag)
        if within == "event":
            self._set(self._row, attributes.get("key", ""), attributes.get("value", ""))
        elif tag == "event":
            self._row = list(self._of_trace)
        elif tag == "trace":
            self._traces += 1
            self._of_trace = [str(self._traces)]
        elif within == "trace" and (key := f"case:{attributes.get('key', '')}") != _CASE:
            self._set(self._of_trace, key, attributes.get("value", ""))
        elif len(self._open) > _DEEPEST:
            self._refuse()

    def _end(self, tag: str) -> None:
        self._open.pop()
        if tag == "event":
            self._stream.end_record()
            self._ready.append(self._row)

    def _set(self, row: list[str], key: str, value: str) -> None:
        if (at := self._columns.get(key)) is None:
            if len(self._columns) >= _MOST_COLUMNS or not key:
                return
            at = self._columns.setdefault(key[:_LONGEST_VALUE], len(self._columns))
        row.extend([""] * (at + 1 - len(row)))
        row[at] = value[:_LONGEST_VALUE]

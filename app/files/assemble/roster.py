"""Matches the names in a table to a project's clinics or rooms. A near miss is never merged unasked."""

from collections.abc import Iterable, Sequence

from rapidfuzz import fuzz, process

from app.files.assemble.near_misses import lookalikes, near_miss
from app.files.detect.frame import label_key
from app.files.parse.pairs import Label
from app.files.report import Question, Report
from app.model.names import Names, name_key
from app.model.wording import count, quoted

NEW, DROP, SAME = "new", "drop", "is:"
"""What becomes of a label. SAME is followed by the name that it is merged into."""

_OPTIONS_AT_MOST = 40
_ASKED_ONE_BY_ONE = 8


class Roster:
    """Until this import lists the names, a table may add to them. After that, a strange name is a fault."""

    def __init__(self, noun: str, names: Iterable[str], report: Report) -> None:
        self.noun, self.report = noun, report
        self.aliases: dict[str, str] = {}
        self.added: list[str] = []
        self._names = {name_key(name): name for name in names}
        self._settled, self._is_listed = self.names, False

    @property
    def names(self) -> list[str]:
        return list(self._names.values())

    def get(self, text: str) -> str | None:
        return (
            self._names.get(name_key(text))
            or self._names.get(key := label_key(text))
            or self.aliases.get(key)
        )

    def relist(self, names: Iterable[str]) -> None:
        self._names = {name_key(name): name for name in names}
        self.aliases |= {label_key(name): name for name in self.names}
        self._settled, self.added, self._is_listed = self.names, [], True

    def take(self, labels: Sequence[Label]) -> list[str | None]:
        """The names of a list that has nothing to be matched to, as they are."""
        return [self._names.setdefault(name_key(label.text), label.text) for label in labels]

    def match(
        self, labels: Sequence[Label], *, strict: bool = False, editable: bool = False
    ) -> list[str | None]:
        """Each label's name, or None to leave it out. `strict` adds none; `editable` offers all a choice."""
        known = {label.text: name for label in labels if (name := self.get(label.text))}
        unknown = [label for label in labels if label.text not in known]
        picks: dict[str, str | None] = {text: SAME + name for text, name in known.items()}
        if strict or self._is_listed:
            picks |= self._strangers(unknown, strict)
        else:
            picks |= self._newcomers(unknown, set(known.values()), editable)
        for label in labels if editable else ():
            if name := known.get(label.text):
                options = {SAME + name: f"Matches {name}", DROP: "Leave it out"}
                picks[label.text] = self._ask(label, SAME + name, options, set(self.names) - {name})
        for label in unknown:
            if picks[label.text] == NEW and not self.get(label.text):
                self._names[name_key(label.text)] = label.text
                self.added.append(label.text)
        return [self._follow(label.text, picks) for label in labels]

    def _strangers(self, labels: list[Label], strict: bool) -> dict[str, str | None]:
        """Each is a question, unless the planner has answered for them all."""
        guess = None
        if len(labels) > _ASKED_ONE_BY_ONE:
            options, title = (
                {"ask": "Ask about each"} | self._actions(strict),
                f"Names that are not {self.noun}s",
            )
            pick = self.report.choose(f"{self.noun}-all", title, options, "ask", "all names")
            guess = None if pick == "ask" else pick
        return {
            label.text: self._ask(
                label, guess, self._actions(strict), self.names, near_miss(label.text, self.names)
            )
            for label in labels
        }

    def _newcomers(self, labels: list[Label], matched: set[str], editable: bool) -> dict[str, str | None]:
        """Each is added, unless it looks like a name of the project's that the table otherwise lacks."""
        texts = [label.text for label in labels]
        unmatched = [name for name in self._settled if name not in matched]
        alike = lookalikes(texts, self.added)
        picks: dict[str, str | None] = dict.fromkeys(texts, NEW)
        for label in labels:
            near, twin = near_miss(label.text, unmatched), alike.get(label.text)
            if near or twin or editable:
                pool = {*self.names, *texts} - {label.text}
                picks[label.text] = self._ask(
                    label, None if near else NEW, self._actions(), pool, near or twin
                )
            if twin and not near and not self.report.answer(self._key(label)):
                self.report.warn(
                    f'"{label.text}" and "{twin}" look alike, but were kept as two {self.noun}s.'
                )
        return picks

    def _actions(self, strict: bool = False) -> dict[str, str]:
        return ({} if strict else {NEW: f"Add as a new {self.noun}"}) | {DROP: "Leave it out"}

    def _key(self, label: Label) -> str:
        return f"{self.noun}-name-{name_key(label.text)}"

    def _ask(
        self,
        label: Label,
        guess: str | None,
        actions: dict[str, str],
        pool: Iterable[str],
        near: str | None = None,
    ) -> str | None:
        nearest = process.extract(label.text, sorted(pool), scorer=fuzz.ratio, limit=_OPTIONS_AT_MOST)
        merges = {SAME + name: f"Same as {name}" for name in sorted(match[0] for match in nearest)}
        options = ({SAME + near: f"Same as {near}"} if near else {}) | actions | merges
        pick = self.report.choose(self._key(label), label.text, options, guess, "name")
        if pick is None:
            doubt = Names(self.noun, [near] if near else self.names).unknown(label.text, label.place)
            self.report.problems.append(Question(doubt, self.report.choices[self._key(label)]))
        return pick

    def _follow(self, text: str, picks: dict[str, str | None]) -> str | None:
        """A name may be merged into one that is itself merged."""
        for _ in range(len(picks) + 1):
            pick = picks.get(text, NEW)
            if pick is None or pick == DROP:
                return None
            if pick in (NEW, SAME + text):
                break
            text = pick.removeprefix(SAME)
        return self.get(text)

    def report_added(self) -> None:
        if self.added and self._settled:
            self.report.warn(
                f"{count(len(self.added), f'new {self.noun}')} will be added: {quoted(self.added)}."
            )

"""Matches the names in a table to a project's clinics or rooms. A near miss is never merged unasked."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from rapidfuzz import fuzz, process

from app.files.assemble.near_misses import lookalikes, near_miss
from app.files.detect.frame import label_key
from app.files.parse.pairs import Label
from app.files.report import Question, Report
from app.model.errors import InputError
from app.model.names import Names, name_key
from app.model.parts import Clinic
from app.model.wording import count, quoted

NEW, DROP, SAME = "new", "drop", "is:"
"""What becomes of a label. SAME is followed by the name that it is merged into."""

_OPTIONS_AT_MOST = 80
_ASKED_ONE_BY_ONE = 8


class Roster:
    """Until this import lists the names, a table may add to them. After that, a strange name is a fault."""

    def __init__(self, noun: str, names: Iterable[str], report: Report) -> None:
        self.noun, self.report = noun, report
        self.aliases: dict[str, str] = {}
        self.also_called: dict[str, str] = {}
        self.added: list[str] = []
        self._names = {name_key(name): name for name in names}
        self.settled, self.is_listed = self.names, False

    @property
    def names(self) -> list[str]:
        return list(self._names.values())

    def get(self, text: str) -> str | None:
        return self.own_name(text) or self.also_called.get(name_key(text))

    def recall(self, clinics: Iterable[Clinic]) -> None:
        """Take in the other names that earlier imports have matched."""
        self.also_called = {name_key(other): each.name for each in clinics for other in each.also_called}

    def own_name(self, text: str) -> str | None:
        return (
            self._names.get(name_key(text))
            or self._names.get(key := label_key(text))
            or self.aliases.get(key)
        )

    def relist(self, names: Iterable[str]) -> None:
        self._names = {name_key(name): name for name in names}
        self.aliases |= {label_key(name): name for name in self.names}
        self.settled, self.added, self.is_listed = self.names, [], True

    def take(self, labels: Sequence[Label]) -> list[str | None]:
        """The names of a list that has nothing to be matched to, as they are."""
        return [self._names.setdefault(name_key(label.text), label.text) for label in labels]

    def add(self, name: str) -> str:
        self._names[name_key(name)] = name
        self.added.append(name)
        return name

    def match(self, labels: Sequence[Label], *, strict: bool = False) -> list[str | None]:
        """Each label's name, or None to leave it out. `strict` adds none."""
        known = {label.text: name for label in labels if (name := self.get(label.text))}
        unknown = [label for label in labels if label.text not in known]
        picks: dict[str, str | None] = {text: SAME + name for text, name in known.items()}
        if strict or self.is_listed:
            picks |= self._strangers(unknown, strict)
        else:
            picks |= self._newcomers(unknown, set(known.values()))
        return self.settle(labels, picks)

    def settle(self, labels: Sequence[Label], picks: dict[str, str | None]) -> list[str | None]:
        for label in labels:
            if picks[label.text] == NEW and not self.own_name(label.text):
                self.add(label.text)
        return [self._follow(label.text, picks) for label in labels]

    def answer_for_all(self, strangers: int, *, strict: bool) -> str | None:
        if strangers <= _ASKED_ONE_BY_ONE:
            return None
        options, title = {"ask": "Ask about each"} | self.actions(strict), f"Names that are not {self.noun}s"
        pick = self.report.choose(f"{self.noun}-all", title, options, "ask", "all names")
        return None if pick == "ask" else pick

    def _strangers(self, labels: list[Label], strict: bool) -> dict[str, str | None]:
        """Each is a question, unless the planner has answered for them all."""
        guess, actions = self.answer_for_all(len(labels), strict=strict), self.actions(strict)
        return {
            label.text: self.ask(label, guess, actions, self.names, [near_miss(label.text, self.names)])
            for label in labels
        }

    def _newcomers(self, labels: list[Label], matched: set[str]) -> dict[str, str | None]:
        """Each is added, unless it looks like a name of the project's that the table otherwise lacks."""
        texts = [label.text for label in labels]
        unmatched = [name for name in self.settled if name not in matched]
        alike = lookalikes(texts, self.added)
        picks: dict[str, str | None] = dict.fromkeys(texts, NEW)
        for label in labels:
            near, twin = near_miss(label.text, unmatched), alike.get(label.text)
            if near or twin:
                pool = {*self.names, *texts} - {label.text}
                picks[label.text] = self.ask(
                    label, None if near else NEW, self.actions(), pool, [near or twin]
                )
            if twin and not near and not self.report.answer(self.key(label)):
                self.report.warn(
                    f'"{label.text}" and "{twin}" look alike, but were kept as two {self.noun}s.'
                )
        return picks

    def actions(self, strict: bool = False) -> dict[str, str]:
        return ({} if strict else {NEW: f"Add as a new {self.noun}"}) | {DROP: "Leave it out"}

    def key(self, label: Label) -> str:
        return f"{self.noun}-name-{name_key(label.text)}"

    def ask(
        self,
        label: Label,
        guess: str | None,
        actions: dict[str, str],
        pool: Iterable[str],
        likely: Iterable[str | None],
        note: str = "",
        suggestion: str | None = None,
    ) -> str | None:
        """The `likely` names are offered first, in their order."""
        nearest = process.extract(label.text, sorted(pool), scorer=fuzz.ratio, limit=_OPTIONS_AT_MOST)
        first = list(filter(None, likely))
        options = _merges(first) | actions | _merges(sorted(match[0] for match in nearest))
        pick = self.report.choose(self.key(label), label.text, options, guess, "name")
        choice = replace(self.report.choices[self.key(label)], note=note, suggestion=suggestion)
        self.report.choices[self.key(label)] = choice
        if pick is None:
            doubt = Names(self.noun, self.names).unknown(label.text, label.place)
            doubt = InputError(doubt.place, doubt.cause, f'Did you mean "{first[0]}"?') if first else doubt
            self.report.problems.append(Question(doubt, choice))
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
        if self.added and self.settled:
            self.report.warn(
                f"{count(len(self.added), f'new {self.noun}')} will be added: {quoted(self.added)}."
            )


def _merges(names: Iterable[str]) -> dict[str, str]:
    return {SAME + name: f"Same as {name}" for name in names}

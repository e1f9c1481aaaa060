"""Matches the places in a log to clinics, and remembers the planner's choices for the next file."""

from app.files.assemble.draft import Draft
from app.files.assemble.near_misses import lookalikes, near_miss
from app.files.assemble.roster import DROP, NEW, SAME
from app.files.assemble.suggestions import Suggester
from app.files.parse.pairs import Label
from app.files.parse.visits.journeys import Journeys, proposes
from app.model.base import MAX_NAME_LENGTH, MAX_WORDS
from app.model.errors import InputError
from app.model.names import Names, clean_name, name_key
from app.model.wording import count, listed

ACCEPT_ALL = "accept-matches"
_BUSIEST = 100


class LogPlaces:
    """`left_out` are the places that are no clinic, from this import and from earlier ones."""

    def __init__(self, draft: Draft, logs: list[Journeys]) -> None:
        self.draft, self.roster, self.report = draft, draft.clinic_names, draft.report
        self._table = logs[0].table
        earlier = (name for kind in draft.base.flows if kind.source for name in kind.source.places_left_out)
        self.left_out = {name_key(name): name for name in earlier}
        self._labels: dict[str, Label] = {}
        self._trips: dict[str, float] = {}
        for log in logs:
            for label, trips in zip(log.labels, log.trips_by_place(), strict=True):
                first = self._labels.setdefault(name_key(label.text), label)
                self._trips[first.text] = self._trips.get(first.text, 0) + trips
        self._clinics = self._matched()

    def clinics_of(self, log: Journeys) -> list[str | None]:
        return [self._clinics[name_key(label.text)] for label in log.labels]

    def _matched(self) -> dict[str, str | None]:
        roster, labels = self.roster, list(self._labels.values())
        settled = self._settled(labels)
        strangers = [label for label in labels if label.text not in settled]
        picks = self._ask_of_strangers(strangers, set(settled.values()))
        for label in labels:
            if pick := settled.get(label.text):
                name = roster.own_name(label.text)
                own = {SAME + name: f"Matches {name}"} if name else {}
                actions = own | roster.actions(strict=bool(name))
                same = [pick.removeprefix(SAME)] if pick.startswith(SAME) and pick not in own else []
                picks[label.text] = roster.ask(
                    label, pick, actions, set(roster.names) - {name or ""}, same, self._note(label)
                )
        for label in sorted(labels, key=lambda label: -self._trips[label.text]):  # The page lists them so.
            self.report.choices[roster.key(label)] = self.report.choices.pop(roster.key(label))
        names = roster.settle(labels, picks)
        for label, name in zip(labels, names, strict=True):
            self._remember(label.text, name, picks[label.text])
        return dict(zip(self._labels, names, strict=True))

    def _settled(self, labels: list[Label]) -> dict[str, str]:
        """By an option, by its name, or as it was last time."""
        found = {}
        for label in labels:
            if name := self.roster.get(label.text):
                found[label.text] = SAME + name
            elif name_key(label.text) in self.left_out:
                found[label.text] = DROP
        for part in filter(str.strip, (self._table.options.same_places or "").split(";")):
            text, equals, target = map(clean_name, part.partition("="))
            if not equals or len(target) > MAX_NAME_LENGTH:
                raise InputError("Same places", f'"{text}" is given no clinic.', 'Write it as "XRAY=X-Ray".')
            if (own := self._labels.get(name_key(text))) is None:
                self.report.warn(f'"{text}" is not a place in the log, so nothing was matched to it.')
            else:
                found[own.text] = SAME + self.clinic_called(target, "Same places") if target else DROP
        return found

    def clinic_called(self, text: str, place: str) -> str:
        """A name that the planner typed. It is added, unless this import lists the clinics."""
        roster = self.roster
        if roster.is_listed and not roster.get(text):
            raise Names("clinic", roster.names).unknown(text, place)
        return roster.get(text) or roster.add(text)

    def _ask_of_strangers(self, labels: list[Label], taken: set[str]) -> dict[str, str | None]:
        roster, picks, doubtful = self.roster, dict[str, str | None](), []
        texts = sorted((label.text for label in labels), key=lambda text: -self._trips[text])
        clinics, busiest = Suggester(roster.names), Suggester([] if roster.is_listed else texts[:_BUSIEST])
        unmatched = [name for name in roster.settled if SAME + name not in taken]
        twins, pool = lookalikes(texts, roster.added), {*roster.names, *([] if roster.is_listed else texts)}
        accepts = self._table.options.accept_matches or ACCEPT_ALL in self.report.answers
        for_all = roster.answer_for_all(len(labels), strict=False) if roster.is_listed else None
        for label in sorted(labels, key=lambda label: -self._trips[label.text]):
            ranked, good = clinics.ranked(label.text)
            near = near_miss(label.text, roster.names if roster.is_listed else unmatched)
            is_open = roster.is_listed or near or (good and proposes(self._table))
            if not ranked:
                ranked, good = busiest.ranked(label.text)
                good = good if good and texts.index(good) < texts.index(label.text) else None
            guess = SAME + good if good and accepts else for_all if is_open else NEW
            likely = [*dict.fromkeys(filter(None, [good, near, *ranked, twins.get(label.text)]))]
            is_unanswered = not self.report.answer(roster.key(label))
            suggestion = good if is_unanswered and not accepts else None
            picks[label.text] = roster.ask(
                label, guess, roster.actions(), pool - {label.text}, likely, self._note(label), suggestion
            )
            if is_unanswered and guess == NEW and (twin := good or twins.get(label.text)):
                self.report.warn(f'"{label.text}" and "{twin}" look alike, but were kept as two clinics.')
            if is_unanswered and good and accepts:
                doubtful.append(f'"{label.text}" as "{good}"')
        if doubtful:
            say = self.report.facts.append if proposes(self._table) else self.report.warn
            say(f"The suggested matches were accepted: {listed(doubtful, 40)}.")
        return picks

    def _note(self, label: Label) -> str:
        return count(round(self._trips[label.text]), "trip")

    def _remember(self, text: str, name: str | None, pick: str | None) -> None:
        if pick is None:
            return
        draft, key = self.draft, name_key(text)
        self.left_out.pop(key, None)
        if name is None:
            self.left_out[key] = text
        former = self.roster.also_called.get(key)
        if former != name and former in draft.clinics:
            clinic = draft.clinics[former]
            draft.clinics[former] = clinic.replace(
                also_called=[n for n in clinic.also_called if name_key(n) != key]
            )
        if name and name != former and not self.roster.own_name(text):
            clinic = draft.clinic(name)
            draft.clinics[name] = clinic.replace(also_called=(*clinic.also_called, text)[-MAX_WORDS:])

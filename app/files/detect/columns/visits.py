"""Weighs a visit log's columns. This is the one place that decides which holds what.

Each candidate scores points for its header and for what it holds:

- A patient has a few rows, close together in time, and is more often a code than a word.
- A time is a time in its cells, and moves on within a patient's rows.
- A place has few values, changes within a patient's rows, and is no time, measurement, status or person.

The best wins. If another comes within `MARGIN` and would give other trips, the planner is asked.
"""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from app.files.detect.columns.visit_sample import FEW, Column, Numbers, Sample, Steps, determines
from app.files.detect.columns.visit_times import When, end_of, possible_times
from app.files.detect.columns.visit_words import (
    LIKELY,
    LOOSE,
    PLACE,
    TITLED_PERSON,
    Status,
    is_yes_or_no,
    names_people,
)
from app.model.names import name_key

MARGIN = 2
_NEGLIGIBLE = 0.005

Candidate = TypeVar("Candidate", Column, When)


@dataclass
class Reading:
    """`roles` holds the best guess even where `doubts` lists others, with None for no column at all."""

    roles: dict[str, Column] = field(default_factory=dict)
    doubts: dict[str, list[Column | None]] = field(default_factory=dict)
    end_date: Column | None = None
    statuses: list[Column] = field(default_factory=list)

    @property
    def who(self) -> Column | None:
        return self.roles.get("patient") or self.roles.get("visit")


def weigh(sample: Sample, settled: Mapping[str, Column | None], clinics: Collection[str]) -> Reading:
    """`settled` has the roles that the planner chose. `clinics` are the name keys of those already known."""
    return _Scales(sample, settled, clinics).reading()


def _leaders(scores: Mapping[Candidate, float]) -> list[Candidate]:
    ranked = sorted(scores, key=lambda each: -scores[each])
    return [each for each in ranked if scores[each] > scores[ranked[0]] - MARGIN]


class _Scales:
    def __init__(
        self, sample: Sample, settled: Mapping[str, Column | None], clinics: Collection[str]
    ) -> None:
        self.sample, self.settled, self.clinics = sample, settled, clinics
        self.so_far = Reading({role: column for role, column in settled.items() if column})
        self.file_order: Numbers = np.arange(sample.size, dtype=float)

    @property
    def free(self) -> list[Column]:
        return [each for each in self.sample.columns if each not in self.so_far.roles.values()]

    def reading(self) -> Reading:
        so_far, roles = self.so_far, self.so_far.roles
        times = self._possible_times()
        people = self._people(_leaders({each: each.points for each in times}))
        if people:
            roles["visit" if people[0].points("visit") > 0 and "visit" not in self.settled else "patient"] = (
                people[0]
            )
        times = [each for each in times if so_far.who not in (each.time, each.date)]
        moments = self._settle_times(_leaders({each: each.score(so_far.who) for each in times}))
        when = moments[0].seconds if moments else self.file_order
        steps = None if so_far.who is None else Steps(so_far.who, when)
        places = self._settle_places(steps)
        if places and so_far.who and steps is not None:
            place, who = places[0], so_far.who
            if "from" not in roles:
                self._doubt("patient", people, lambda each: Steps(each, when).trips(place))
                self._settle_visit(steps, place)
            self._doubt_times(moments, who, place)
        if places[1:] and (others := [each for each in places[1:] if not _renames(each, places[0])]):
            so_far.doubts["place"] = [places[0], *others]
        empty = [each for each in self.free if not each.filled and each.points("place") >= LOOSE]
        if empty and places and "place" not in self.settled and places[0].points("place") < LOOSE:
            so_far.doubts.setdefault("place", [places[0]]).extend(empty)
        so_far.statuses = [each for each in self.free if _tells_status(each)]
        return so_far

    def _possible_times(self) -> list[When]:
        time, date = self.settled.get("time"), self.settled.get("date")
        if "time" in self.settled and time is None:
            return [When(date)] if date else []
        times = possible_times(self.free, time, date)
        return [When(each.time) for each in times] if "date" in self.settled and date is None else times

    def _people(self, times: list[When]) -> list[Column]:
        """The likeliest columns to tell one person's rows from another's."""
        if "patient" in self.settled:
            return []
        timed = {column for each in times for column in (each.time, each.date)}
        candidates = [each for each in self.free if each not in timed and self._could_be_who(each)]
        if self.settled.get("visit"):
            candidates = [each for each in candidates if each.points("patient") >= LOOSE]
        clocks = [each.seconds for each in times[:4]] or [self.file_order]
        clustering = {each: max(Steps(each, clock).clustering() for clock in clocks) for each in candidates}
        places = [each for each in self.sample.columns if _could_be_place(each)]
        scores = {}
        for each in candidates:
            steps, repeats = Steps(each, clocks[0]), each.filled - each.distinct
            goes_nowhere = len(steps) > 2 and not any(steps.changes(place).any() for place in places)
            named = max(each.points("patient"), each.points("visit") - 3 if repeats else 0)
            fewness = float(np.interp(each.filled / each.distinct, [15, 100], [2, 0]))
            held = 3 * clustering[each] + fewness + 1.5 * each.share(r"\d") - 3 * each.blank_share
            scores[each] = 1.5 * named + held - 4 * goes_nowhere
        # An age or a postcode lumps several patients together.
        finer = [each for each in candidates if clustering[each] > 0.3 and scores[each] > 3]
        for each in candidates:
            if each.points("patient") < LOOSE and any(_splits(other, each) for other in finer):
                scores[each] -= MARGIN + 0.5
        # A column that is headed as the patient is the patient, and a visit number then divides the rows.
        headed = {each: score for each, score in scores.items() if each.points("patient") > LOOSE}
        return _leaders(headed or scores)

    def _could_be_who(self, column: Column) -> bool:
        if not column.filled or column.is_timed:
            return False
        if column.points("patient") >= LOOSE or (column.points("visit") > 0 and column.share(r"\d") > 0.5):
            return True
        repeats = column.distinct < column.filled or not (self.sample.is_whole or column.is_row_number)
        is_other = column.points("patient") < 0 or column.points("place") >= LOOSE or _tells_status(column)
        is_word = column.share(PLACE) > 0.5 or column.share(TITLED_PERSON) > 0.5 > column.share("^m")
        return repeats and not (is_other or is_word or column.is_measurement)

    def _settle_times(self, moments: list[When]) -> list[When]:
        """Takes the best, and gives it with the others that come close. Its own end is not among them."""
        so_far, roles = self.so_far, self.so_far.roles
        if not moments:
            return []
        ends = {each: end_of(each, self.free, so_far.who) for each in moments[:6]}
        moments = [each for each in ends if not any(end and end.time is each.time for end in ends.values())]
        moments = moments or list(ends)
        best = moments[0]
        roles.pop("date", None)
        roles |= {"time": best.time} | ({"date": best.date} if best.date else {})
        if "end" not in self.settled and (end := ends[best]):
            roles["end"], so_far.end_date = end.time, end.date
        return moments

    def _settle_places(self, steps: Steps | None) -> list[Column]:
        roles = self.so_far.roles
        candidates = [each for each in self.free if _could_be_place(each)]
        if "place" in roles:
            ends = [(each, roles["place"]) for each in candidates]
        else:
            ends = [(one, other) for one in candidates[:20] for other in candidates[:20] if one is not other]
        if "from" in self.settled:
            ends = []
        transfers = {end: start for start, end in ends if _is_transfer(start, end, steps)}
        scores = {each: self._place_score(each, None if each in transfers else steps) for each in candidates}
        scores = {each: score + 3 * (each in transfers) for each, score in scores.items()}
        possible = {
            each: score for each, score in scores.items() if score > -4 and each not in transfers.values()
        }
        places = [roles["place"]] if "place" in roles else _leaders(possible)
        # Of a code and its name, the name is the one to keep.
        twins = [each for each in places if _renames(each, places[0])]
        places.sort(key=lambda each: not (each in twins and each.share(r"[^\W\d]{3}") > 0.5))
        if places:
            roles["place"] = places[0]
            roles |= {"from": transfers[places[0]]} if places[0] in transfers else {}
        return places

    def _place_score(self, column: Column, steps: Steps | None) -> float:
        named = column.points("place")
        known = sum(name_key(text) in self.clinics for text in column.values[:200]) / min(
            column.distinct, 200
        )
        stays = column.distinct == 1 or bool(steps and len(steps) > 2 and not steps.changes(column).any())
        score = max(named, min(named + 4 * column.share(PLACE), LOOSE)) + 5 * known * (column.form is None)
        score -= 3 * column.blank_share + (column.form == "number") + 6 * column.share(TITLED_PERSON)
        return score - (5 if named >= LOOSE else 9) * stays

    def _settle_visit(self, steps: Steps, place: Column) -> None:
        roles = self.so_far.roles
        if "visit" in roles or "visit" in self.settled:
            return
        moves = steps.changes(place)
        numbered = [each for each in self.free if each.share(r"\d") > 0.5 and not each.is_timed]
        within = {each: int((moves & ~steps.changes(each)).sum()) for each in numbered}
        if named := [each for each in numbered if each.points("visit") > 0]:
            roles["visit"] = max(
                named, key=lambda each: (within[each] > 0, each.points("visit"), each.filled)
            )
            return
        for each in numbered:
            runs = int(steps.changes(each).sum()) + steps.who.distinct
            divides = 0.3 * moves.sum() < within[each] < moves.sum() and each.blank_share < 0.1
            if (
                divides
                and runs == each.distinct
                and determines(each, steps.who)
                and not names_people(each.title)
            ):
                self.so_far.doubts["visit"] = [each, None]
                return

    def _doubt(
        self, role: str, contenders: Sequence[Column], trips: Callable[[Column], Counter[tuple[int, int]]]
    ) -> None:
        if others := [each for each in contenders[1:] if self._differ(trips(each), trips(contenders[0]))]:
            self.so_far.doubts[role] = [contenders[0], *others]

    def _doubt_times(self, moments: list[When], who: Column, place: Column) -> None:
        for each in moments[1:]:
            best = moments[0]
            other_period = abs(each.days - best.days) > 1 + 0.03 * best.days
            if other_period or self._differ(*(Steps(who, one.seconds).trips(place) for one in (each, best))):
                role = "date" if each.time is best.time else "time"
                contenders = self.so_far.doubts.setdefault(role, [getattr(best, role)])
                contenders += [] if getattr(each, role) in contenders else [getattr(each, role)]

    def _differ(self, one: Counter[tuple[int, int]], other: Counter[tuple[int, int]]) -> bool:
        if not (one or other):
            return not self.sample.is_whole
        return ((one - other) + (other - one)).total() > _NEGLIGIBLE * one.total()


def _tells_status(column: Column) -> bool:
    """A status that is rare may not be in the sample, so a header is enough."""
    if column.points("status") > 0 and column.distinct <= FEW:
        return not column.is_timed and (column.form is None or bool(column.statuses))
    if column.statuses <= {Status.REMOTE}:  # "Phone" alone could be how it was booked.
        return bool(column.statuses) and all(map(is_yes_or_no, column.values))
    return column.status_share > 0.5 or (column.distinct <= 12 and max(column.statuses) > Status.REMOTE)


def _could_be_place(column: Column) -> bool:
    named = column.points("place")
    if (
        not column.filled
        or named < 0
        or (column.is_timed and (named < LIKELY or column.share(r"^\d{4}") > 0.5))
    ):
        return False
    if named >= LOOSE:
        return True
    is_varied = column.distinct > max(15, column.filled / 2) or column.distinct > 1000
    is_figure = column.is_measurement or column.is_row_number or all(map(is_yes_or_no, column.values))
    return not (is_varied or is_figure or column.status_share > 0.6 or names_people(column.title))


def _is_transfer(start: Column, end: Column, steps: Steps | None) -> bool:
    """Whether each row is a move: by its headers, or because it starts where the row before ended."""
    headed = (start.points("from") > 0) + (end.points("to") > 0)
    shared = len(start.counts.keys() & end.counts.keys()) / min(start.distinct, end.distinct or 1)
    if not shared or start.points("to") > 0 or end.points("from") > 0:
        return headed == 2 and start.filled < 5
    if headed == 2:
        return shared > 0.3
    if not steps or (len(steps) < 3 and not headed) or determines(start, end):
        return False
    pairs = [
        (end.cells[one], start.cells[other]) for one, other in zip(steps.before, steps.after, strict=True)
    ]
    return sum(one == other for one, other in pairs) > 0.6 * len(pairs)


def _splits(one: Column, other: Column) -> bool:
    repeats = [each.filled - each.distinct for each in (one, other)]
    return one.distinct > other.distinct and repeats[0] > 0.3 * repeats[1] and determines(one, other)


def _renames(one: Column, other: Column) -> bool:
    return determines(one, other) and determines(other, one)

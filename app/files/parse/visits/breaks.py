"""Where one journey ends and the next begins."""

from dataclasses import dataclass, replace

import numpy as np

from app.files.cells.times import DAY, HOUR
from app.files.detect.columns.visit_sample import Numbers
from app.files.detect.table import Table
from app.files.parse.visits.journeys import proposes
from app.files.parse.visits.stops import Codes
from app.files.parse.visits.timeline import Mask, Timeline
from app.model.wording import count, number

NEVER, DAILY = "never", "daily"

_GAPS = ("4", "12", "24")
_LONGEST_STAY_DAYS = 90


@dataclass(frozen=True)
class Steps:
    """Entry k is about the step from stop k to the next. `moves` are those of one person to another place."""

    times: Timeline
    moves: Mask

    @property
    def gaps(self) -> Numbers:
        """Seconds, from the end of a stop if that is known."""
        gaps: Numbers = self.times.starts[1:] - np.fmax(self.times.starts, self.times.ends)[:-1]
        return gaps

    @property
    def overnight(self) -> Mask:
        changed: Mask = np.diff(self.times.days) != 0
        return changed

    def cut_by(self, rules: list[str]) -> Mask:
        """A rule is NEVER, DAILY or a number of hours."""
        cuts = np.zeros(len(self.moves), bool)
        for rule in set(rules) - {NEVER}:
            cuts |= self.overnight if rule == DAILY else self.gaps > float(rule) * HOUR
        return cuts


def follows_visits(table: Table, visits: Codes, steps: Steps) -> bool:
    """A number that nearly every row has to itself numbers appointments, and not visits."""
    changes: Mask = np.diff(visits) != 0
    within = int((steps.moves & ~changes).sum())
    if within and within >= 0.2 * (steps.moves & ~steps.overnight).sum():
        text = "Each visit of a patient was taken as a journey of its own."
        (table.report.facts.append if proposes(table) else table.report.warn)(text)
        return True
    table.report.facts.append("Each place has its own visit number, so journeys follow the patient.")
    return False


def _safe_rule(steps: Steps, on_wards: bool, by_visit: bool) -> tuple[str, str]:
    """The rule to propose, and why."""
    times, moves = steps.times, max(int(steps.moves.sum()), 1)
    stays = (times.ends - times.starts)[~np.isnan(times.ends)]
    round_the_clock = np.mean((times.clock > 0) & (times.clock < 5 * HOUR)) > 0.02
    days_apart = (steps.moves & (steps.gaps > 12 * HOUR) & (steps.gaps < 14 * DAY)).sum() / moves
    stays_long = len(stays) and np.mean(stays >= 12 * HOUR) > 0.3
    if stays_long and not by_visit:
        return "24", "These look like stays on wards. A day away from them starts a new stay."
    if on_wards or stays_long or (round_the_clock and days_apart > 0.1):
        return NEVER, "These look like in-patients, who move on after days on a ward."
    if (
        round_the_clock
        or (steps.moves & steps.overnight & (steps.gaps < 4 * HOUR) & (times.clock[1:] > 0)).sum()
        > 0.005 * moves
    ):
        return "12", "Some visits run past midnight."
    return DAILY, "These look like out-patients, who go home between visits."


def _asked_rules(table: Table) -> list[str]:
    gap = table.options.journey_gap
    return [DAILY] * table.options.daily_journeys + ([f"{gap:g}"] if gap else [])


def asked_breaks(table: Table, steps: Steps) -> Mask:
    return steps.cut_by(_asked_rules(table))


def time_breaks(table: Table, steps: Steps, *, on_wards: bool, by_visit: bool) -> tuple[Mask, str]:
    """Also gives the rule as a sentence."""
    report, rules = table.report, _asked_rules(table)
    if steps.times.days.any() and proposes(table):
        safe, why = _safe_rule(steps, on_wards, by_visit)
        labels = {rule: _label(rule, by_visit) for rule in (DAILY, *_GAPS, NEVER)}
        rules = [report.choose("ends", "A journey ends", labels, safe, "journey") or safe]
        if rules == [safe]:
            report.choices["ends"] = replace(report.choices["ends"], note=why)
    if steps.times.days.any() and not set(rules) - {NEVER}:
        _warn_of_gaps(table, steps, _safe_rule(steps, on_wards, by_visit)[0])
    ways = " or ".join(_label(rule, by_visit).lower() for rule in rules or [NEVER])
    return steps.cut_by(rules), f"A journey ends {ways}."


def _label(rule: str, by_visit: bool) -> str:
    if rule == NEVER:
        return "When the visit number changes" if by_visit else "At the patient's last row"
    return "At the end of each day" if rule == DAILY else f"After a gap of {count(float(rule), 'hour')}"


def _warn_of_gaps(table: Table, steps: Steps, safe: str) -> None:
    doubtful = steps.moves & steps.cut_by([str(_LONGEST_STAY_DAYS * 24) if safe == NEVER else safe])
    if trips := int(doubtful.sum()):
        days = max(1, round(float(steps.gaps[doubtful].max()) / DAY))
        option = "daily journeys" if safe == DAILY else "journey gap"
        table.report.warn(
            f"{number(trips)} of its {count(int(steps.moves.sum()), 'trip')} crossed a gap of up to "
            f"{count(days, 'day')} between two stops, and may be no walk at all. "
            + (
                "Choose when a journey ends."
                if proposes(table)
                else f"The {option} option ends a journey there."
            )
        )

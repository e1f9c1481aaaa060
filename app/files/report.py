"""What the reader made of each table: its guesses, its questions, and all that it left out."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

from app.model.errors import InputError
from app.model.validation import explained
from app.model.wording import listed

Answers = Mapping[str, str]
"""A choice's key → the option that the planner picked."""

Topic = Literal["kind", "column", "reading", "name", "all names", "floor", "journey", "filter", "route"]


@dataclass(frozen=True)
class Choice:
    """A guess that the planner may correct. With no guess and no answer, it is an open question."""

    key: str
    topic: Topic
    label: str
    options: Mapping[str, str]
    guess: str | None
    answer: str | None
    note: str = ""
    suggestion: str | None = None

    @property
    def value(self) -> str | None:
        return self.guess if self.answer is None else self.answer


@dataclass
class Report:
    """`facts` say how a table was read. `warnings` are what could change the result if it is wrong.

    `columns_used` is a sentence that also ends any refusal of the table.
    """

    key: str
    place: str
    answers: Answers
    facts: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    skipped: dict[str, list[str]] = field(default_factory=dict)
    choices: dict[str, Choice] = field(default_factory=dict)
    problems: list[InputError] = field(default_factory=list)
    columns_used: str = ""

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def used(self, sentence: str, *, is_obvious: bool = False) -> None:
        """Say which columns were read. It is no warning if each is headed exactly as what it holds."""
        for texts in (self.facts, self.warnings):
            if self.columns_used in texts:
                texts.remove(self.columns_used)
        self.columns_used = sentence
        (self.facts if is_obvious else self.warnings).append(sentence)

    def skip(self, where: str, reason: str) -> None:
        self.skipped.setdefault(reason, []).append(where)

    def unskip(self, where: str) -> None:
        """For a column that turns out to be needed after all."""
        kept = {reason: [each for each in places if each != where] for reason, places in self.skipped.items()}
        self.skipped = {reason: places for reason, places in kept.items() if places}

    def answer(self, name: str) -> str | None:
        return self.answers.get(f"{self.key}.{name}")

    def choose(
        self, name: str, label: str, options: Mapping[str, str], guess: str | None, topic: Topic = "reading"
    ) -> str | None:
        """The planner's answer, or else the guess."""
        answer = self.answer(name)
        answer = answer if answer in options else None
        self.choices[name] = Choice(f"{self.key}.{name}", topic, label, options, guess, answer)
        return self.choices[name].value

    def show(self, name: str, label: str, options: Mapping[str, str], value: str) -> None:
        """Offer a column's choice, whose answer has been applied along with its neighbours'."""
        self.choices[name] = Choice(f"{self.key}.{name}", "column", label, options, value, None)

    def ask(
        self, name: str, label: str, options: Mapping[str, str], guess: str | None, doubt: InputError
    ) -> str:
        """As `choose`, but with neither an answer nor a guess, `doubt` is raised."""
        if (value := self.choose(name, label, options, guess)) is None:
            raise Question(doubt, self.choices[name])
        return value

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Keep a fault for the preview, and let the other tables be read."""
        try:
            with explained(self.place):
                yield
        except InputError as error:
            self.problems.append(error)

    @property
    def omissions(self) -> list[str]:
        return [
            f"Skipped {listed(dict.fromkeys(places), 6)}: {reason}."
            for reason, places in self.skipped.items()
        ]


class Question(InputError):
    """A fault that a choice on the preview page settles."""

    def __init__(self, doubt: InputError, choice: Choice) -> None:
        super().__init__(doubt.place, doubt.cause, doubt.cure)
        self.choice = choice

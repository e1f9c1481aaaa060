"""The Rules step."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from app.model import edits
from app.model.parts import Rule, RuleKind
from app.model.rules import describe
from app.model.validation import explained
from app.web.dependencies import Back, CurrentProject, Edit
from app.web.responses.rendering import Render
from app.web.views.grids.paging import Offset
from app.web.views.rule_list import rule_list
from app.web.views.typed_numbers import optional_number, required_number

router = APIRouter(prefix="/projects/{project_id}/rules")

Text = Annotated[str, Form()]


@router.get("")
def show_rules(stored: CurrentProject, render: Render, start: Offset = 0) -> Response:
    return render("steps/rules.html", rules=rule_list(stored.project, start), kinds=list(RuleKind))


@router.post("")
def add_rule(
    edit: Edit,
    back: Back,
    clinic: Text,
    kind: Annotated[RuleKind, Form()],
    room: Text = "",
    floor: Text = "",
    other: Text = "",
    metres: Text = "",
) -> Response:
    # The form holds every field, whichever kind of rule is chosen.
    typed = {"room": room, "floor": floor, "other": other, "metres": metres}
    given = {field: typed[field] or None for field in kind.takes}
    distance = optional_number(given.pop("metres", None) or "", "Metres", "metres")
    with explained("Rule"):
        rule = Rule(clinic=clinic, kind=kind, metres=distance, **given)
    edit(f"Added the rule: {describe(rule)}", lambda project: edits.add_rule(project, rule))
    return back


@router.post("/remove")
def remove_rule(edit: Edit, back: Back, rule: Text) -> Response:
    with explained("Rule"):
        removed = Rule.model_validate_json(rule)
    edit(f"Removed the rule: {describe(removed)}", lambda project: edits.remove_rule(project, removed))
    return back


@router.post("/limits")
def set_limits(
    edit: Edit, back: Back, max_moves: Text = "", next_door: Text = "", budget: Text = "", currency: Text = ""
) -> Response:
    limits = {
        "max_moves": optional_number(max_moves, "Most clinics that may move"),
        "budget": optional_number(budget, "Budget"),
        "currency": currency.strip(),
        "next_door": required_number(next_door, "Next door", "metres"),
    }
    edit("Changed the limits", lambda project: project.replace(**limits))
    return back

"""Schemathesis against /openapi.json: no 500, and every answer as described.

For a longer run: WARDWALK_FUZZ_EXAMPLES=200 pytest tests/web/test_api_fuzzing.py
There, Schemathesis 4.32.5 can fail in its own generator of bad uploads, with "Unsupported type: 'Binary'".
"""

import os
from collections import defaultdict
from collections.abc import MutableMapping

import pytest
import requests
import schemathesis
from hypothesis import Phase, given, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import content_type_conformance, response_schema_conformance

from app.examples import EXAMPLES
from tests.servers import serving
from tests.web.access.team import Team, add_solved_project, bearer, make_app

EXAMPLES_EACH = int(os.environ.get("WARDWALK_FUZZ_EXAMPLES", 2))
CHECKS = [not_a_server_error, content_type_conformance, response_schema_conformance]
PROJECT = EXAMPLES["made-up"].build()
# Random text never names a room or a person, so each case is sent again with real names in it.
REAL_VALUES = {
    "from": PROJECT.rooms[0].name,
    "to": PROJECT.rooms[1].name,
    "floor": PROJECT.floors[0].name,
    "clinic": PROJECT.clinics[0].name,
    "layout": {clinic: list(rooms) for clinic, rooms in PROJECT.current_layout.items()},
    "username": "colleague",
}
PROJECT_FILE = ("project.json", PROJECT.model_dump_json())


@pytest.fixture
def app(tmp_path):
    return make_app(tmp_path, sign_in=True, max_run_seconds=0.05, runs_per_user=1000)


def statuses_from(operation, mode, ids, session):
    statuses = set()

    def send(case, **options):
        response = case.call(session=session, headers=session.headers, timeout=120, **options)
        case.validate_response(response, checks=CHECKS)
        statuses.add(response.status_code)

    @settings(max_examples=EXAMPLES_EACH, phases=[Phase.generate])
    @given(operation.as_strategy(mode))
    def fuzz(case):
        case.path_parameters = {name: ids[name] for name in case.path_parameters}
        send(case)
        parts = [part for part in (case.query, case.body) if isinstance(part, MutableMapping)]
        if known := [(part, name) for part in parts for name in part.keys() & REAL_VALUES.keys()]:
            for part, name in known:
                part[name] = REAL_VALUES[name]
            send(case)
        if operation.path.endswith(("/solve", "/import")) and isinstance(case.body, dict):
            options = {name: value for name, value in case.body.items() if isinstance(value, int | float)}
            send(case, data=options, files={"file": PROJECT_FILE})

    fuzz()
    return statuses


def test_the_api_never_crashes(app, services, subtests):
    team, seen = Team(services), defaultdict(set)
    team.add("colleague")
    with serving(app) as server, requests.Session() as session:
        session.trust_env = False
        session.headers = bearer(team.token("admin"))
        schema = schemathesis.openapi.from_dict(session.get(f"{server}/openapi.json").json())
        schema.config.update(base_url=server)
        schema.config.generation.update(with_security_parameters=False)
        for operation in (found.ok() for found in schema.get_all_operations()):
            takes_input = operation.body or operation.query or operation.headers
            for mode in GenerationMode if takes_input else [GenerationMode.POSITIVE]:
                ids = add_solved_project(services, PROJECT, "admin")
                with subtests.test(f"{operation.label}, {mode.value}"):
                    seen[operation.label] |= statuses_from(operation, mode, ids, session)
    assert 200 in seen["POST /api/v1/solve"]
    assert [label for label, statuses in seen.items() if statuses <= {401, 403, 404}] == []

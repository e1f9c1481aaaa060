from contextlib import ExitStack

import pytest

from app.store.accounts import WrongPasswordError
from app.store.errors import busy
from app.web.responses.errors import RefusedError
from app.web.security.throttle import Throttle


class Door:
    def __init__(self):
        self.time = 0
        self.throttle = Throttle(clock=lambda: self.time)

    def fail(self, username="planner", address="desk", times=1, error=None):
        error = error or WrongPasswordError("", "Wrong.")
        for _ in range(times):
            with pytest.raises(type(error)), self.throttle.attempt(username, address):
                raise error

    def wait_for(self, username="planner", address="desk"):
        """Try the right password. Gives the seconds to wait, or 0 once in."""
        try:
            with self.throttle.attempt(username, address):
                return 0
        except RefusedError as refusal:
            return int(refusal.headers["Retry-After"])


@pytest.fixture
def door():
    return Door()


def test_a_block_lifts_fifteen_minutes_after_the_first_failure(door):
    door.fail()
    door.time = 100
    door.fail("PLAN NER", times=4)
    assert door.wait_for() == 800
    door.time = 899
    assert door.wait_for() == 1
    door.time = 900
    assert door.wait_for() == 0


def test_guesses_from_one_desk_do_not_lock_out_another(door):
    door.fail(times=5)
    assert door.wait_for(address="other desk") == door.wait_for(username="colleague") == 0
    assert door.wait_for() == 900


def test_one_name_cannot_be_guessed_from_many_addresses(door):
    for address in range(20):
        door.fail(address=str(address))
    assert door.wait_for() == 900


def test_one_address_cannot_guess_many_names(door):
    for username in range(50):
        assert door.wait_for() == 0
        door.fail(username=str(username))
    assert door.wait_for() == 900


def test_the_right_password_clears_the_count(door):
    for _ in range(3):
        door.fail(times=4)
        assert door.wait_for() == 0


def test_a_busy_database_is_not_a_wrong_password(door):
    door.fail(times=6, error=busy())
    assert door.wait_for() == 0


def test_attempts_still_under_way_count(door):
    with ExitStack() as under_way:
        for _ in range(5):
            under_way.enter_context(door.throttle.attempt("planner", "desk"))
        assert door.wait_for() == 900

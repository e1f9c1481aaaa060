from app.jobs.queue import FairQueue


def called(tickets):
    return [ticket.called.is_set() for ticket in tickets]


def test_one_user_takes_half_the_places_and_leaves_the_rest_to_newcomers():
    queue = FairQueue(4)
    tickets = [queue.join(user) for user in ["ana", "ana", "ana", "ben", "ben", "cem", "dee"]]
    assert called(tickets) == [True, True, False, True, False, True, False]


def test_users_take_turns_however_many_runs_each_has_queued():
    queue = FairQueue(1)
    waiting = [queue.join(user) for user in ["ana"] * 4 + ["ben"] * 2 + ["cem"]]
    order = []
    while waiting:
        (going,) = [ticket for ticket in waiting if ticket.called.is_set()]
        order.append(going.user)
        waiting.remove(going)
        queue.leave(going)
    assert order == ["ana", "ben", "cem", "ana", "ben", "ana", "ana"]


def test_a_run_that_gives_up_waiting_frees_no_place():
    queue = FairQueue(1)
    first, second, third = (queue.join(None) for _ in range(3))
    assert not second.wait(give_up=lambda: True)
    queue.leave(second)
    assert called([first, third]) == [True, False]

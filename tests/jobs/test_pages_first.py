from concurrent.futures import ThreadPoolExecutor, wait

from app.jobs.pages_first import BetweenRequests, Requests


def test_a_slice_waits_for_a_request_unless_that_waits_for_it(monkeypatch):
    monkeypatch.setattr("app.jobs.pages_first._LONGEST_WAIT", 60)
    with ThreadPoolExecutor(1) as pool, (requests := Requests()).counting(1):
        future = BetweenRequests(pool, requests).submit(abs, -3)
        assert wait([future], 0.05).not_done
        with requests.counting(-1):
            assert future.result(30) == 3


def test_a_slice_goes_on_although_requests_never_end():
    with ThreadPoolExecutor(1) as pool, (requests := Requests()).counting(1):
        assert BetweenRequests(pool, requests).submit(abs, -3).result(30) == 3

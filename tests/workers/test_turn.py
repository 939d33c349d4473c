"""What a job keeps from one turn to the next. A turn is aged by dating back its beginning."""

import time

import pytest

from flowshop import Progress, Search
from flowshop.runtime import stopwatch
from workers.leases import Claim
from workers.turn import Turn

EARLIER = Progress(0.5, 100, 7.0, ("B", "A"))


def turn_of(search, spent=0.0, lasted=10.0):
    return Turn(Claim(b"", 1, EARLIER, spent, False, ""), search, stopwatch.now() - lasted, least_seconds=4)


def report(iterations):
    return Progress(0.5, iterations, 9.0, ("A", "B"))


def test_progress_goes_on_from_the_earlier_turn():
    turn = turn_of(Search(time_limit=3600, max_iterations=150))
    assert turn.remaining_search.max_iterations == 50
    assert turn.note(report(0)) == EARLIER
    assert turn.note(report(20)) == Progress(0.75, 120, 9.0, ("A", "B"))


def test_a_repeatable_job_shows_its_earlier_order_until_it_has_caught_up():
    turn = turn_of(Search(max_iterations=150))
    assert [turn.note(report(count)) for count in (20, 100, 101)] == [EARLIER, EARLIER, report(101)]
    offer = turn.offer()
    assert (offer.spent, offer.wasted) == (0, offer.lasted)


def test_only_the_time_of_the_search_is_taken_from_the_limit():
    turn = turn_of(Search(time_limit=3600), spent=60)
    turn.note(report(1))
    time.sleep(0.02)
    turn.note(report(2))
    searched = turn.offer()
    time.sleep(0.02)
    turn.note(report(2))  # From the analysis.
    assert turn.offer().spent == searched.spent >= 60.02
    assert searched.wasted >= 10


def test_a_tenth_of_the_limit_is_kept_for_the_last_turn():
    assert turn_of(Search(time_limit=3600), spent=3500).offer().spent == pytest.approx(3240)


def test_no_offer_early_in_a_turn_or_shortly_before_the_end():
    assert turn_of(Search(time_limit=3600), lasted=0).offer() is None
    assert turn_of(Search(time_limit=73.9), spent=60).offer() is None


def test_the_job_with_less_to_lose_is_less_patient():
    little, much = (turn_of(Search(max_iterations=1), lasted=lasted).offer() for lasted in (5, 500))
    assert 1 < little.patience < much.patience < 4

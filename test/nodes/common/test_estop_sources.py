"""Who may release a halt, how copies of the record agree, and when a command is stale."""

import time

import pytest

from rte_ros.nodes.common.base import waited
from rte_ros.nodes.common.estop_sources import Sources
from rte_ros.nodes.common.halts import MOST_COUNTS, Halts


def released(story, *, numbered=True, period=0.05):
    """Each letter is a publisher's message: a capital is true. Is the last one a release?"""
    sources, numbers = Sources(), {}
    for index, letter in enumerate(story):
        numbers[letter.lower()] = numbers.get(letter.lower(), 0) + 1
        number, now = numbers[letter.lower()] if numbered else None, index * period
        if letter.isupper():
            sources.press(number, now, now, alone=len(numbers) == 1)
        else:
            result = sources.releases(number, now, now, joined=False)
    return result and not sources.held(now)


@pytest.mark.parametrize("numbered", [True, False], ids=["fast dds", "cyclone"])
@pytest.mark.parametrize("period", [0.05, 1.0])
@pytest.mark.parametrize("story", ["Aa", "Ab", "aBc", "aBb", "aaaAa", "AAAa", "AaBa"])
def test_a_release_releases(story, numbered, period):
    assert released(story, numbered=numbered, period=period)


@pytest.mark.parametrize("numbered", [True, False], ids=["fast dds", "cyclone"])
@pytest.mark.parametrize("period", [0.05, 1.0])
@pytest.mark.parametrize("story", ["aaaBa", "aaBBa", "aaaBaaaaaa", "aaabbCab"])
def test_another_publishers_steady_false_does_not(story, numbered, period):
    assert not released(story, numbered=numbered, period=period)


def test_beside_a_steady_false_the_presser_releases_and_a_steady_true_holds():
    assert released("aaaaaBaab")
    assert not released("AAAb")


def test_a_false_that_was_already_repeating_is_no_release():
    sources = Sources()
    assert not any(sources.releases(500 + i, i, i, joined=i == 0) for i in range(3))


def test_a_release_spares_a_press_that_it_did_not_know_of():
    one, other = Halts(), Halts()
    one.press()
    other.merge(one.counts)
    one.press()
    other.release()
    one.merge(other.counts)
    assert one.pressed
    other.merge(one.counts)
    other.release()
    one.merge(other.counts)
    assert not one.pressed


def test_the_record_stays_small_and_keeps_its_presses():
    record = Halts()
    record.merge({"0": 1} | {str(name): 2 for name in range(1, 500)})
    assert record.pressed
    assert len(record.counts) == MOST_COUNTS + 1


@pytest.mark.parametrize(
    ("sent_ago", "stall", "stale"),
    [(60, 60, True), (-3600, 60, True), (0, 600, False), (3600, 0.1, False)],
)
def test_a_message_stamped_when_taken_is_stale_only_if_it_sat_out_a_stall(sent_ago, stall, stale):
    now = time.time_ns()
    info = {"received_timestamp": now, "source_timestamp": now - sent_ago * 10**9}
    assert (waited(info, stall) > 30) == stale

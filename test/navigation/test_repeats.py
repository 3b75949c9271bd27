from rte_ros.nodes.planner.repeats import Repeats

ROUTE = [(1.0, 2.0), (3.0, 4.0)]


def test_a_stream_of_copies_outlasts_its_mission_and_a_later_copy_is_a_request():
    repeats = Repeats()
    assert not repeats.is_repeat(ROUTE, 0.0, in_hand=False)
    assert all(repeats.is_repeat(ROUTE, step / 2, in_hand=step < 10) for step in range(1, 40))
    assert not repeats.is_repeat(ROUTE, 30.0, in_hand=False)
    assert not repeats.is_repeat(ROUTE, 31.0, in_hand=False)


def test_only_the_same_places_are_a_repeat():
    repeats = Repeats()
    repeats.is_repeat(ROUTE, 0.0, in_hand=False)
    assert repeats.is_repeat([(1.001, 2.0), ROUTE[1]], 100.0, in_hand=True)
    for other in (ROUTE[::-1], ROUTE[:1], [], []):
        assert not repeats.is_repeat(other, 100.0, in_hand=True)

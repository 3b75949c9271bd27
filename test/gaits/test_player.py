import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.robots import BODY

from rte_ros.gaits.gait import joint_angles
from rte_ros.gaits.player import CROUCHING, SPRAWLING, BusyError, GaitPlayer, GaitState, Stop
from rte_ros.model.servo import CONTROL_PERIOD

GENTLE = [0.2, 0.1, 0.5] * 12


def play(player, periods=1000):
    rows = []
    while player.state is not GaitState.IDLE and len(rows) < periods:
        rows.append(player.step())
    return rows


@given(
    st.lists(st.floats(0, 1), min_size=36, max_size=36),
    st.integers(0, 180),
    st.sampled_from(Stop),
    st.sampled_from([BODY.servo.no_load_speed, 2.0]),
)
def test_no_target_breaks_a_limit_and_all_end_standing(gait, stop_at, stop, speed):
    player = GaitPlayer(speed_limit=speed)
    player.walk(gait)
    rows = [np.zeros(18), *play(player, stop_at)]
    player.stop(stop)
    rows += play(player)
    assert np.abs(np.diff(rows, axis=0)).max() <= speed * CONTROL_PERIOD + 1e-12
    assert np.clip(rows, *BODY.joint_limits) == pytest.approx(np.array(rows), abs=1e-12)
    assert rows[-1] == pytest.approx(np.zeros(18), abs=1e-12)


def test_it_walks_the_gait_for_three_seconds_and_then_settles():
    player = GaitPlayer()
    player.walk(GENTLE)
    rows = play(player, 149)
    assert np.array(rows[50:100]) == pytest.approx(joint_angles(GENTLE)[::2])
    assert np.abs(rows[0]).max() < 0.1 * np.abs(rows[50]).max()
    assert player.state is GaitState.WALKING
    player.step()
    assert player.state is GaitState.SETTLING


def test_a_crouch_raises_all_feet_and_nothing_cuts_it_short():
    player = GaitPlayer()
    player.walk(GENTLE)
    play(player, 40)
    player.stop(Stop.CROUCH)
    play(player, 5)
    player.stop(Stop.STAND)
    assert play(player, 12)[-1] == pytest.approx(CROUCHING)


def test_a_second_crouch_sprawls_and_a_flood_of_them_still_ends_standing():
    player, rows = GaitPlayer(), []
    player.stop(Stop.CROUCH)
    while player.state is not GaitState.IDLE and len(rows) < 200:
        player.stop(Stop.CROUCH)
        rows.append(player.step())
    assert rows[10] == pytest.approx(SPRAWLING)
    assert (player.state, *rows[-1]) == (GaitState.IDLE, *np.zeros(18))


def test_a_gait_is_refused_until_the_robot_stands():
    player = GaitPlayer()
    player.walk(GENTLE)
    with pytest.raises(BusyError):
        player.walk(GENTLE)

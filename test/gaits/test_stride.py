import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.robots import BODY

from rte_ros.errors import InputError
from rte_ros.gaits.gait import joint_angles
from rte_ros.gaits.player import STANDING, BusyError, GaitPlayer, GaitState, Stop, stride_targets
from rte_ros.gaits.stride import STEERINGS, steered, steering_weights, transformed, tripod
from rte_ros.gaits.symmetry import mirrored
from rte_ros.model.physics import Physics, SampledRobot
from rte_ros.simulation.rollout import motions, rollout

TRIPOD = tripod(0.5, 0.4)


def played(player, stride, periods):
    """The command is repeated every 0.1 s."""
    rows = []
    for period in range(periods):
        if period % 5 == 0:
            player.stride(stride)
        rows.append(player.step())
    return np.array(rows)


def motion(strides):
    robot = SampledRobot(BODY, physics=Physics(engine="mujoco", servo_model="motor"))
    return motions(rollout(robot, stride_targets(BODY, [(np.array(strides), 1.5)])).poses)


@pytest.mark.parametrize(("drive", "turn"), [(1, 0), (0.6, 0.2), (0, 1), (0.2, -0.7), (0, 0)])
def test_steering_scales_each_sides_hips_and_nothing_else(drive, turn):
    stride = steered(TRIPOD[None], drive, turn)[0]
    before, after = (joint_angles(each[:36]).reshape(-1, 6, 3) for each in (TRIPOD, stride))
    scales = np.repeat([drive - turn, drive + turn], 3)
    assert after[..., 0] == pytest.approx(before[..., 0] * scales, abs=0.03)
    assert np.array_equal(after[..., 1:], before[..., 1:])
    assert stride[36] == TRIPOD[36]


@given(st.floats(0, 1), st.floats(-1, 1))
def test_any_steering_is_a_mean_of_three_measured_ones(drive, share):
    turn = share * (1 - drive)
    weights = steering_weights(drive, turn)
    assert weights @ STEERINGS == pytest.approx((drive, turn), abs=1e-9)
    assert weights.sum() == pytest.approx(1)
    assert weights.min() > -1e-9
    assert np.count_nonzero(weights) <= 3


def test_a_steered_stride_turns_and_its_mirror_image_turns_the_other_way():
    left = steered(TRIPOD[None], 0.6, 0.4)
    straight, turned, image = motion([TRIPOD, *left, *transformed(left, mirrored)])
    assert straight[0] > 0.4
    assert turned[2] > 0.4 + abs(straight[2])
    assert image == pytest.approx(turned * (1, -1, -1), abs=0.03)


def test_a_stride_repeats_at_its_period_however_often_it_is_sent():
    targets = played(GaitPlayer(), tripod(0.8, 0.4), 140)
    assert targets[100:] == pytest.approx(targets[60:100], abs=0.02)
    assert np.abs(targets[100:] - targets[80:120]).max() > 0.3


def test_a_switch_keeps_the_feet_in_step_and_does_not_jump():
    slow, (switched, steady) = tripod(2.0, 0.4), (GaitPlayer(speed_limit=1e3) for _ in range(2))
    shifted = slow.copy()
    shifted[1:36:3] = (slow[1:36:3] + 0.5) % 1
    before, _ = played(switched, slow, 60), played(steady, slow, 60)
    assert played(switched, shifted, 50) == pytest.approx(played(steady, slow, 50), abs=0.08)
    # The other way is a jump of the whole swing, which the blend spreads over several periods.
    last = played(switched, shifted, 25)[-1]
    reverse = played(switched, steered(shifted[None], 0, 1)[0], 1)[0]
    assert 0.01 < np.abs(reverse - last).max() < 0.35 * np.ptp(before[:, 0])


def test_no_switch_passes_the_servos_speed_or_the_joints_limits():
    rng, player = np.random.default_rng(0), GaitPlayer(speed_limit=3.0)
    strides = np.column_stack([rng.random((30, 36)), rng.uniform(0.1, 1, 30)])
    targets = np.concatenate([[STANDING], *(played(player, each, 4) for each in strides)])
    assert np.abs(np.diff(targets, axis=0)).max() == pytest.approx(3.0 * 0.02)
    low, high = BODY.joint_limits
    assert ((targets >= low - 1e-9) & (targets <= high + 1e-9)).all()


def test_it_stands_when_commands_stop():
    player = GaitPlayer()
    played(player, TRIPOD, 41)
    states = [(player.step(), player.state)[1] for _ in range(50)]
    assert 0.3 < 0.02 * states.index(GaitState.SETTLING) <= 0.5
    assert states[-1] is GaitState.IDLE
    assert player.targets == pytest.approx(STANDING)


def test_a_stride_cannot_cut_a_crouch_short():
    player = GaitPlayer()
    played(player, TRIPOD, 10)
    player.stop(Stop.CROUCH)
    with pytest.raises(BusyError):
        player.stride(TRIPOD)


@pytest.mark.parametrize(
    ("values", "cause"),
    [(TRIPOD[:36], "not 36 values"), (tripod(0, 0.4), "period"), (tripod(math.nan, 0.4), "period")],
)
def test_a_bad_stride_is_refused_and_moves_nothing(values, cause):
    player = GaitPlayer()
    with pytest.raises(InputError, match=cause):
        player.stride(values)
    assert player.state is GaitState.IDLE

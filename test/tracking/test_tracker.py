import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rte_ros.errors import InputError
from rte_ros.geometry import wrap_angle, yaw_quaternion
from rte_ros.tracking.tracker import PoseTracker, TrackingSettings
from rte_ros.tracking.two_bodies import TwoBodies

NAN = math.nan
LEVEL = (0.0, 0.0, 0.0, 1.0)
RATES = [30, 120, 500]
Z_UP_TO_Y_UP = Rotation.from_euler("x", -math.pi / 2)


def walk(t):
    """A brisk, swaying walk along a curve."""
    sway = math.sin(math.tau * t)
    return (1 + 0.35 * t + 0.03 * sway, 2 + 0.1 * t, 0.15), yaw_quaternion(0.3 * t + 0.15 * sway)


def shifted(sample, by):
    (x, y, z), orientation = sample
    return (x + by, y, z), orientation


def turned(sample, axis, angle):
    position, orientation = sample
    turn = Rotation.from_quat(orientation) * Rotation.from_euler(axis, angle)
    return position, tuple(turn.as_quat())


def in_y_up(sample):
    turn = Z_UP_TO_Y_UP * Rotation.from_quat(sample[1]) * Z_UP_TO_Y_UP.inv()
    return tuple(Z_UP_TO_Y_UP.apply(sample[0])), tuple(turn.as_quat())


def in_millimetres(sample):
    return tuple(1000 * value for value in sample[0]), sample[1]


class Session:
    """Feeds a tracker, and keeps what it passes on."""

    def __init__(self, rate=100, **settings):
        self.tracker = PoseTracker(self, TrackingSettings(**settings))
        self.rate, self.frame = rate, 0
        self.poses, self.losses, self.moves = [], [], []

    @property
    def now(self):
        return self.frame / self.rate

    def on_pose(self, pose, now):
        self.poses.append((now, pose))

    def on_tracking_lost(self, reason, now):
        self.losses.append((now, reason))

    def on_moved(self, now):
        self.moves.append((now, len(self.poses)))

    def play(self, seconds, source, walking=True):
        before = len(self.poses)
        for _ in range(round(seconds * self.rate)):
            self.frame += 1
            if (sample := source(self.now)) is not None:
                self.tracker.on_sample(*sample, self.now, walking=walking)
            self.tracker.tick(self.now)
        return [pose for _, pose in self.poses[before:]]

    def assert_followed(self, truth=walk):
        assert self.poses and not self.losses and not self.moves
        for now, pose in self.poses:
            (x, y, _), (_, _, k, w) = truth(now)
            assert (pose.x, pose.y, pose.tilt) == pytest.approx((x, y, 0), abs=1e-6)
            assert abs(wrap_angle(pose.yaw - 2 * math.atan2(k, w))) < 1e-6


@pytest.mark.parametrize("rate", RATES)
def test_noisy_poses_all_pass_at_any_rate(rate):
    rng = np.random.default_rng(rate)

    def noisy(t):
        position, orientation = walk(t)
        return tuple(position + rng.normal(0, 0.002, 3)), tuple(
            orientation + rng.normal(0, 0.01, 4)
        )

    session = Session(rate)
    session.play(0.2, noisy)
    assert len(session.play(2, noisy)) == 2 * rate
    assert not session.losses and not session.moves


@pytest.mark.parametrize("kept", [slice(None), slice(None, None, 24)])
def test_a_burst_of_delayed_messages_passes_even_if_most_were_dropped(kept):
    session = Session()
    session.play(1, walk)
    session.play(0.25, lambda t: None)
    late = [walk(1.01 + frame / 100) for frame in range(25)][kept]
    for order, sample in enumerate(late):
        session.tracker.on_sample(*sample, session.now + order * 1e-5, walking=True)
    session.play(1, walk)
    assert (session.tracker.ignored, session.losses, session.moves) == (0, [], [])


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize(
    ("sample", "word"),
    [
        (None, "no pose has arrived"),
        (((NAN, NAN, NAN), (NAN,) * 4), "NaN"),
        (((1.0, 2.0, 0.1), (0.0, 0.0, math.inf, 1.0)), "not finite"),
        (((0.0, 0.0, 0.0), (0.0,) * 4), "zeros"),
        (((0.0, 0.0, 0.0), LEVEL), "zeros"),
        (((1.3, 2.1, 0.1), (0.0,) * 4), "quaternion"),
        (walk(1), "froze"),
        (((7.0, 7.0, 0.15), LEVEL), "froze"),
    ],
)
def test_a_loss_is_told_in_time_and_ends_when_tracking_returns(rate, sample, word):
    session = Session(rate)
    session.play(1, walk)
    assert not session.play(0.4, lambda t: sample)
    assert session.losses[0][0] <= 1.4
    assert not session.play(2, lambda t: sample, walking=False)
    assert word in session.losses[-1][1] and len(session.losses) == 1

    standing = session.play(1, lambda t: walk(1.4), walking=False)
    assert len(standing) > 0.8 * rate and session.tracker.lost is None
    assert len(session.play(1, lambda t: walk(t - 3))) == rate


def test_a_standing_robot_may_repeat_its_pose_and_start_late():
    session = Session()
    assert len(session.play(3, lambda t: walk(0), walking=False)) > 280
    session.play(0.1, lambda t: walk(0))
    assert len(session.play(1, lambda t: walk(t - 3.1))) == 100
    assert not session.losses


def test_a_freeze_at_the_very_end_of_a_walk_spoils_that_episode_only():
    session = Session()
    session.play(1, walk)
    session.play(0.2, lambda t: walk(1))
    session.play(1, lambda t: walk(1), walking=False)
    assert len(session.losses) == 1 and session.tracker.lost is None
    assert not [now for now, _ in session.poses if 1 < now <= session.losses[0][0]]


def test_a_source_that_holds_its_pose_can_be_allowed():
    session = Session(pose_may_freeze=True)
    session.play(2, lambda t: walk(t // 0.5 * 0.1))
    assert session.poses and not session.losses


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize(
    "glitch",
    [
        lambda t: turned(walk(t), "z", math.pi),
        lambda t: turned(walk(t), "x", math.pi),
        lambda t: turned(walk(t), "z", math.pi / 2),
        lambda t: shifted(walk(t), 0.2),
        lambda t: shifted(walk(t), -3),
        lambda t: ((NAN, 0.0, 0.0), LEVEL),
    ],
)
def test_flips_and_jumps_of_a_few_frames_are_ignored(rate, glitch):
    session = Session(rate)
    for _ in range(2):
        session.play(0.5, walk)
        assert not session.play(0.2, glitch)
    assert len(session.play(0.2, walk)) == 0.2 * rate
    session.assert_followed()


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("walking", [True, False])
@pytest.mark.parametrize("jump", [0.25, 4.0])
def test_a_lasting_jump_is_flagged_before_it_is_passed_on(rate, walking, jump):
    session = Session(rate)
    truth = walk if walking else lambda t: walk(0)
    before = len(session.play(1, truth, walking))
    after = session.play(1, lambda t: shifted(truth(t), jump), walking)
    assert [poses_so_far for _, poses_so_far in session.moves] == [before]
    assert after[-1].x == pytest.approx(truth(2)[0][0] + jump)
    assert session.tracker.lost is None


def test_a_quaternions_sign_and_length_change_nothing():
    def sloppy(t):
        position, orientation = walk(t)
        factor = (-1, 1.05, -0.9, 1)[round(t * 100) % 4]
        return position, tuple(factor * part for part in orientation)

    session = Session()
    session.play(2, sloppy)
    session.assert_followed()
    assert session.tracker.ignored == 0


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("axis", ["x", "y"])
def test_every_pose_of_a_real_fall_comes_through(rate, axis):
    def falling(t):
        angle = math.pi * ((t - 0.5) / 0.4) ** 2
        return turned(((0.1 * angle, 0.1, 0.15), LEVEL), axis, angle)

    session = Session(rate)
    session.play(0.5, lambda t: falling(0.5), walking=False)
    poses = session.play(0.4, falling)
    assert len(poses) == 0.4 * rate and poses[-1].tilt == pytest.approx(math.pi)


def test_a_sudden_tilt_comes_through_at_once():
    session = Session(500)
    session.play(0.5, walk)
    (pose,) = session.play(0.002, lambda t: turned(walk(t), "x", 0.9))
    assert pose.tilt == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("convert", "settings"),
    [
        (in_y_up, {"pose_up_axis": "y"}),
        (in_millimetres, {"pose_scale": 0.001}),
        (lambda s: in_millimetres(in_y_up(s)), {"pose_up_axis": "y", "pose_scale": 0.001}),
    ],
)
def test_parameters_convert_axes_and_units(convert, settings):
    session = Session(**settings)
    session.play(1, lambda t: convert(walk(t)))
    session.assert_followed()


@pytest.mark.parametrize("yaw", [0, 0.8, math.pi / 2, math.pi, -2])
@pytest.mark.parametrize("y", [1.0, -1.0, 4.0])
@pytest.mark.parametrize(("convert", "cure"), [(in_y_up, "Y-up"), (in_millimetres, "millimetres")])
def test_without_those_parameters_the_cause_is_named_and_no_pose_passes(yaw, y, convert, cure):
    session = Session()
    sample = convert(((1.0, y, 0.15), yaw_quaternion(yaw)))
    assert not session.play(1, lambda t: sample, walking=False)
    assert cure in session.tracker.lost


def test_y_up_is_named_for_a_z_up_body_in_a_y_up_world():
    session = Session()
    sample = (0.0, 0.15, 0.0), tuple(Z_UP_TO_Y_UP.as_quat())
    assert not session.play(1, lambda t: sample, walking=False)
    assert "Y-up" in session.tracker.lost


def test_flat_millimetres_are_told_by_their_noise():
    rng, session = np.random.default_rng(0), Session()
    assert not session.play(2, lambda t: ((*rng.normal(900, 2, 2), 0.0), LEVEL), walking=False)
    assert "millimetres" in session.tracker.lost


def test_the_marker_frame_is_corrected():
    offset, rotation = (0.05, -0.02, 0.08), (0.1, -0.2, 1.5)

    def marker(t):
        position, orientation = walk(t)
        body = Rotation.from_quat(orientation)
        turn = body * Rotation.from_euler("xyz", rotation)
        return tuple(position + body.apply(offset)), tuple(turn.as_quat())

    session = Session(marker_offset=offset, marker_rotation=rotation)
    session.play(1, marker)
    session.assert_followed()


def test_odometry_may_start_at_exactly_zero_but_not_jump_back_there():
    def odometry(t):
        return (0.3 * max(0, t - 1), 0.0, 0.0), LEVEL

    session = Session(pose_may_be_zero=True)
    assert session.play(1, odometry, walking=False)
    session.play(3, odometry)
    session.assert_followed(odometry)
    assert not session.play(2, lambda t: odometry(0), walking=False)
    assert "zeros" in session.tracker.lost


def test_zeros_from_the_start_are_no_pose_but_a_body_over_the_origin_is():
    session = Session()
    assert not session.play(1, lambda t: ((0.0, 0.0, 0.0), LEVEL), walking=False)
    assert "pose_may_be_zero" in session.tracker.lost
    assert session.play(1, lambda t: ((0.0, 0.0, 0.15), LEVEL), walking=False)


def test_stray_good_samples_do_not_end_a_loss():
    session = Session()
    session.play(1, walk)
    session.play(0.5, lambda t: None)
    assert not session.play(3, lambda t: walk(1 + t / 50) if round(t * 100) % 40 == 0 else None)


def test_a_clock_that_begins_again_is_survived():
    session = Session()
    session.play(2, walk)
    session.frame = 0
    assert len(session.play(1, walk)) > 80


@pytest.mark.parametrize(
    "settings",
    [
        {"pose_up_axis": "x"},
        {"pose_scale": 0},
        {"marker_offset": (0, NAN, 0)},
        {"pose_timeout": -1},
    ],
)
def test_a_bad_setting_is_named(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        TrackingSettings(**settings)


@pytest.mark.parametrize("rate", [20, 120, 500])
@pytest.mark.parametrize("apart", [0.12, 0.4, 3.0])
@pytest.mark.parametrize("turns", ["ab", "ba", "aab", "abc", "b" * 9 + "a", "random", 0.4, 2.0])
def test_two_bodies_are_named_and_no_pose_passes_until_one_is_left(rate, apart, turns):
    session, rng = Session(rate), np.random.default_rng(rate)

    def heard(body):
        position = (1 + "abc".index(body) * apart, 2, 0.15)
        return tuple(position + rng.normal(0, 0.001, 3)), LEVEL

    def mixed(t):
        if isinstance(turns, float):
            return heard("ab"[int(t / turns) % 2])
        return heard(
            rng.choice(["a", "b"]) if turns == "random" else turns[session.frame % len(turns)]
        )

    session.play(3 * turns + 0.5 if isinstance(turns, float) else 2, mixed, walking=False)
    assert not session.play(5, mixed, walking=False)
    assert "two bodies" in session.tracker.lost
    assert session.play(8, lambda t: heard("a"), walking=False)[-1].x == pytest.approx(1, abs=0.01)
    assert session.tracker.lost is None


def test_a_second_body_is_noticed_beside_a_walking_robot():
    session = Session()
    session.play(1, walk)
    session.play(1, lambda t: walk(t) if session.frame % 5 else shifted(walk(2 * t), 3))
    assert "two bodies" in session.tracker.lost


@pytest.mark.parametrize("rate", [10, 50, 500])
@pytest.mark.parametrize("noise", [0, 0.003, 0.02])
def test_noise_stray_samples_and_moves_by_hand_are_one_body(rate, noise):
    rng, bodies = np.random.default_rng(rate), TwoBodies()
    for frame in range(20 * rate):
        position = walk(frame / rate % 5)[0] + rng.normal(0, noise, 3)
        if frame % (3 * rate) == rate:
            position += (1, 1, 0)
        assert bodies.doubt(tuple(position), frame / rate) is None


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("turn_rate", [0, 3])
def test_a_quick_rocking_stride_raises_no_alarm(rate, turn_rate):
    session, rng, t = Session(rate), np.random.default_rng(0), np.arange(4 * rate) / rate
    rock, yaw = np.sin(3 * math.tau * t), turn_rate * t
    steps = 0.8 * (1 + 0.4 * rock) * np.array([np.cos(yaw), np.sin(yaw)]) / rate
    places = np.column_stack([*(1 + steps.cumsum(axis=1)), 0.15 + 0.02 * rock])
    angles = np.column_stack([0.3 * rock, 0.2 * rock, yaw]) + rng.normal(0, 0.02, places.shape)
    places += rng.normal(0, 0.004, places.shape)
    arrivals = np.maximum.accumulate(t + rng.uniform(0, 0.01, len(t)))
    turns = Rotation.from_euler("xyz", angles).as_quat()
    for place, turn, now in zip(places, turns, arrivals, strict=True):
        session.tracker.on_sample(tuple(place), tuple(turn), now, walking=True)
    assert (session.tracker.ignored, session.losses, session.moves) == (0, [], [])
    assert len(session.poses) > 3.8 * rate

"""One suite for both engines and both servo models."""

import math
from contextlib import ExitStack, closing
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pybullet
import pytest
from support.gaits import outcomes_on, tripod, walk
from support.robots import BODY

from rte_ros.gaits.player import STANDING, Stop, episode_targets
from rte_ros.geometry import Circle, Pose, relative
from rte_ros.model.body_file import load_body
from rte_ros.model.damage import parse_damage
from rte_ros.model.physics import ENGINES, Physics, SampledRobot
from rte_ros.model.servo import SERVO_MODELS
from rte_ros.simulation.backends.backend import ALL_POWERED
from rte_ros.simulation.backends.camera import Camera
from rte_ros.simulation.hexapod import Hexapod
from rte_ros.simulation.rollout import motions, rollout
from rte_ros.world.drawing import draw_map

SERVO = BODY.servo
FEMURS = slice(1, None, 3)
GENTLE = tripod(0.25) * np.tile([0.5, 1, 1, 1, 1, 1], 6)
"""With half the swing of the hips, the tripod stays level."""


def only(engines=ENGINES, servo_models=SERVO_MODELS):
    pairs = list(product(engines, servo_models))
    return pytest.mark.parametrize("physics", pairs, indirect=True, ids="-".join)


@pytest.fixture
def physics(request):
    engine, servo_model = request.param
    return Physics(engine=engine, servo_model=servo_model)


@pytest.fixture
def hexapod(physics):
    with ExitStack() as stack:

        def make(damage="", rough=None, body=BODY, **place):
            sample = SampledRobot(body, parse_damage(damage), physics, rough)
            return stack.enter_context(closing(Hexapod(sample, **place)))

        yield make


def joint_history(robot, gait):
    """Shape (periods, joints, 3): angle, speed and torque."""
    robot.walk(gait)
    history = []
    for _ in range(100):
        robot.step()
        history.append(list(robot.joint_states().values()))
    return np.array(history)


def hold(robot, targets, periods, powered=ALL_POWERED):
    for _ in range(periods):
        robot.drive(targets, powered)
    return np.array(list(robot.joint_states().values()))


@only()
def test_it_stands_level_and_does_not_creep(hexapod):
    robot = hexapod("remove:4", start=Pose(3, -2, 1))
    for _ in range(3000):
        robot.step()
    assert robot.pose[:3] == pytest.approx((3, -2, 1), abs=0.02)
    assert robot.pose.tilt < 0.03
    assert robot.position[2] == pytest.approx(BODY.standing_height, abs=0.005)


@only(servo_models=["ideal"])
@pytest.mark.parametrize(("damage", "mass"), [("", 2.495), ("remove:1,shorten:0,payload:1", 3.231)])
def test_its_mass(hexapod, physics, damage, mass):
    robot = hexapod(damage)
    backend, links = robot.backend, range(-1, len(robot.joint_states()))
    if physics.engine == "mujoco":
        masses = backend.model.body_mass
    else:
        masses = [pybullet.getDynamicsInfo(backend.robot, k, backend.client)[0] for k in links]
    assert sum(masses) == pytest.approx(mass, abs=1e-3)


@only()
@pytest.mark.parametrize("start", [Pose(0, 0, 0), Pose(2.8, -900, 0)], ids=["home", "far"])
@pytest.mark.parametrize("rough", [None, 0], ids=["flat", "rough"])
def test_a_tripod_walks_ahead_on_a_floor_without_end(hexapod, start, rough):
    poses = walk(hexapod(start=start, rough=rough), tripod())
    assert 0.45 < poses[-1].x - start.x < 0.9
    assert abs(poses[-1].y - start.y) < 0.25


@only()
def test_rough_ground_lies_lower_and_is_uneven(hexapod):
    robot = hexapod(rough=0)
    assert 0.003 < BODY.standing_height - robot.position[2] < 0.03
    assert robot.pose.tilt > 0.003


@pytest.mark.parametrize("servo_model", SERVO_MODELS)
def test_the_engines_agree_on_a_tripod(servo_model):
    ours, theirs = (outcomes_on("", [GENTLE], engine=e, servo_model=servo_model) for e in ENGINES)
    assert ours[0, 0] > 0.25
    assert ours == pytest.approx(theirs, abs=0.07 if servo_model == "motor" else 0.1)


@only()
def test_longer_legs_need_only_a_body_file(hexapod):
    tall = hexapod(body=load_body(Path(__file__).parents[1] / "samples" / "body_v1.yaml"))
    assert tall.position[2] == pytest.approx(BODY.standing_height + 0.06, abs=0.007)
    poses = walk(tall, GENTLE)
    assert poses[-1].x > 1.05 * walk(hexapod(), GENTLE)[-1].x
    assert max(pose.tilt for pose in poses) < 0.45


@only()
def test_a_rollout_agrees_with_stepping(hexapod):
    robot, gait = hexapod("shorten:1:0.9"), GENTLE
    played = rollout(robot.sample, episode_targets(BODY, np.array([tripod(0.8), gait])))
    start = robot.pose.planar
    stepped = relative(start, walk(robot, gait)[-1].planar)
    assert motions(played.poses)[1] == pytest.approx(tuple(stepped), abs=0.03)


@only(servo_models=["ideal"])
def test_ideal_servos_keep_to_their_torque_and_speed(hexapod):
    history = joint_history(hexapod(), tripod(lift=1.0))
    assert np.abs(history[..., 2]).max() == pytest.approx(SERVO.stall_torque)
    assert 0.8 < np.percentile(np.abs(history[..., 1]), 99) / SERVO.no_load_speed < 1.1


@only(servo_models=["motor"])
def test_a_motor_with_no_load_runs_at_its_no_load_speed(hexapod):
    robot, targets = hexapod(), STANDING.copy()
    targets[4] = 0.7
    hold(robot, targets, 20)
    targets[3] = 1.5
    speed = hold(robot, targets, 8)[3, 1]
    gear_loss = SERVO.gear_friction / SERVO.stall_torque
    assert speed == pytest.approx(SERVO.no_load_speed * (1 - gear_loss), rel=0.03)


@only(servo_models=["motor"])
def test_a_motor_sags_by_its_torque_over_its_gain_and_that_is_its_load(hexapod, physics, request):
    if physics.engine == "pybullet":
        reason = "PyBullet's motors chatter under a heavy steady load, and sag half as much again"
        request.applymarker(pytest.mark.xfail(reason=reason, strict=True))
    # On a floor with grip, the feet could push sideways and share the load with the knees.
    backend, seen = hexapod("payload:3,friction:0").backend, []
    for _ in range(300):
        backend.step(STANDING)
        seen.append((backend.state().angles, backend.torques(), backend.squared_loads))
    sag, torque, squared_load = np.array(seen)[100:, :, FEMURS].mean(axis=(0, 2))
    # Each foot bears a sixth of the weight, a femur's length out, less what hangs from the femur.
    assert -torque == pytest.approx(9.81 * 0.085 * ((BODY.mass + 3) / 6 - 0.132), rel=0.35)
    share = -torque / SERVO.stall_torque
    assert sag == pytest.approx(share / SERVO.gain, rel=0.3)
    assert math.sqrt(squared_load) == pytest.approx(share, rel=0.2)


@only(servo_models=["motor"])
def test_a_payload_makes_motors_sag(hexapod):
    light, heavy = (hold(hexapod(each), STANDING, 50)[FEMURS, 0] for each in ("", "payload:3"))
    sag = 9.81 * 0.085 * 3 / 6 / SERVO.stall_torque / SERVO.gain
    assert 0.5 * sag < (heavy - light).mean() < 1.1 * sag


@only(servo_models=["motor"])
def test_the_load_of_walking_is_the_rms_torque_as_a_share_of_stall(hexapod):
    robot = hexapod()
    torques = joint_history(robot, tripod())[..., 2]
    played = rollout(robot.sample, episode_targets(BODY, tripod()[None])[:, :100])
    sampled = np.sqrt(np.mean(torques[:, FEMURS] ** 2)) / SERVO.stall_torque
    assert np.sqrt(played.squared_loads[..., FEMURS].mean()) == pytest.approx(sampled, rel=0.25)


@only()
def test_joint_faults(hexapod):
    history = joint_history(hexapod("lock:0:hip:0.3,limp:1:femur,weak:2:femur:0.2"), tripod())
    assert history[:, 0, 0] == pytest.approx(0.3, abs=0.03)
    assert np.abs(history[:, 4, 2]).max() < 0.06
    assert 0.25 < np.percentile(np.abs(history[:, 7, 2]), 95) < 0.51
    assert np.abs(history[:, 10, 2]).max() > 0.7


@only()
def test_short_legs_lower_the_body(hexapod):
    robot = hexapod(",".join(f"shorten:{leg}" for leg in range(6)))
    assert robot.position[2] == pytest.approx(BODY.standing_height - 0.07, abs=0.005)


@only()
def test_a_slippery_floor_gives_no_grip(hexapod):
    assert math.hypot(*walk(hexapod("friction:0"), tripod())[-1][:2]) < 0.05


@only()
def test_a_fault_strikes_after_its_episode_and_moves_nothing(hexapod):
    robot = hexapod("remove:4@1")
    before = walk(robot, tripod())[-1]
    assert len(robot.joint_states()) == 18
    robot.walk(tripod())
    assert sorted(robot.joint_states()) == [*range(12), 15, 16, 17]
    assert robot.pose == pytest.approx(before)


@only(servo_models=["motor"])
def test_a_fault_comes_and_goes_in_mid_stride(hexapod):
    robot, stride, joints, places = hexapod("remove:4@1-2"), np.append(GENTLE, 0.6), [], []
    for _ in range(350):
        robot.stride(stride)
        robot.step()
        joints.append(len(robot.condition.joints))
        places.append(robot.position)
    assert joints == [18] * 150 + [15] * 150 + [18] * 50
    assert np.abs(np.diff(places, axis=0)).max() < 0.02


@only()
def test_unpowered_joints_go_limp_and_lift_the_body_once_powered(hexapod):
    robot, powered, targets = hexapod(), ALL_POWERED.copy(), STANDING.copy()
    powered[3], targets[3:5] = False, 0.5
    assert hold(robot, targets, 25, powered)[3:5, 0] == pytest.approx((0, 0.5), abs=0.06)
    hold(robot, STANDING, 100, ~ALL_POWERED)
    assert robot.position[2] < BODY.standing_height - 0.04
    hold(robot, STANDING, 100)
    assert robot.position[2] == pytest.approx(BODY.standing_height, abs=0.012)


WALL = ((0.5, -2.0), (0.7, -2.0), (0.7, 2.0), (0.5, 2.0))


def plain_grid(origin_yaw):
    """A wall ahead at x = 0.5, as cells only, in a map that may be turned about the robot."""
    wall = WALL if not origin_yaw else tuple((y, -x) for x, y in WALL)
    grid = draw_map((-3, -3, 3, 3), 0.05, (), (wall,))
    origin = Pose(3, -3, origin_yaw) if origin_yaw else grid.origin
    return replace(grid, polygons=(), origin=origin)


@only()
@pytest.mark.parametrize(
    "grid",
    [
        draw_map((-3, -3, 3, 3), 0.05, (Circle(2.0, 0, 1.5),), ()),
        draw_map((-3, -3, 3, 3), 0.05, (), (WALL,)),
        plain_grid(0),
        plain_grid(math.pi / 2),
    ],
)
def test_obstacles_are_solid_and_touching_them_is_noticed(hexapod, grid):
    robot = hexapod(grid=grid)
    assert not robot.touched
    farthest = max(pose.x for _ in range(2) for pose in walk(robot, tripod()))
    assert robot.touched
    assert 0.2 < farthest < 0.45


@only()
def test_passing_close_by_is_no_contact(hexapod):
    robot = hexapod()
    robot.set_obstacles(None, [Circle(0.0, 0.43, 0.1)])
    walk(robot, tripod())
    assert not robot.touched


@only()
def test_a_change_of_scenery_in_mid_stride_moves_nothing(hexapod):
    changed, unchanged = hexapod(), hexapod()
    for robot in (changed, unchanged):
        joint_history(robot, tripod())
    before = np.concatenate(changed.backend.state())
    changed.set_obstacles(None, [Circle(changed.pose.x, 0.55, 0.1)])
    assert np.concatenate(changed.backend.state()) == pytest.approx(before, abs=1e-9)
    for _ in range(25):
        changed.step()
        unchanged.step()
    assert changed.pose == pytest.approx(unchanged.pose, abs=2e-3)


@only(servo_models=["ideal"])
def test_filming_changes_nothing(hexapod):
    filmed, unseen = hexapod(), hexapod()
    with closing(Camera(filmed)) as camera:
        image = camera.image(64, 48)
    assert image.shape == (48, 64, 3)
    assert image.std() > 5
    assert walk(filmed, tripod()) == walk(unseen, tripod())


@only(["pybullet"], ["ideal"])
def test_a_body_that_drops_on_rough_ground_pushes_no_leg_through_it(hexapod):
    rng = np.random.default_rng(0)
    for _ in range(12):
        robot = hexapod("shorten:0", rough=0)
        robot.walk(rng.random(36))
        for step in range(70):
            robot.step()
            if step in (30, 31):
                robot.stop(Stop.CROUCH)
            backend = robot.backend
            contacts = pybullet.getContactPoints(backend.robot, physicsClientId=backend.client)
            assert all(
                normal[2] > -0.3 for *_, normal, _, force in (c[:10] for c in contacts) if force
            )

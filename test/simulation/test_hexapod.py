import math
from dataclasses import replace

import numpy as np
import pybullet
import pytest
from support.gaits import tripod, walk

from rte_ros.gaits.player import Stop
from rte_ros.geometry import Circle, Pose
from rte_ros.model.body import SERVO_SPEED, SERVO_TORQUE, STANDING_HEIGHT
from rte_ros.model.damage import parse_damage
from rte_ros.simulation.hexapod import Hexapod
from rte_ros.simulation.sensing import PoseSensor
from rte_ros.world.drawing import draw_map


@pytest.fixture
def hexapod():
    made = []

    def make(damage="", **options):
        made.append(Hexapod(damage=parse_damage(damage), **options))
        return made[-1]

    yield make
    for robot in made:
        robot.close()


def joint_history(robot, gait):
    robot.walk(gait)
    history = []
    for _ in range(100):
        robot.step()
        history.append(list(robot.joint_states().values()))
    return np.array(history)


def test_it_stands_level_and_does_not_creep(hexapod):
    robot = hexapod("remove:4", start=Pose(3, -2, 1))
    for _ in range(3000):
        robot.step()
    assert robot.pose[:3] == pytest.approx((3, -2, 1), abs=0.02)
    assert robot.position[2] == pytest.approx(STANDING_HEIGHT, abs=0.005)


@pytest.mark.parametrize(("damage", "mass"), [("", 2.495), ("remove:1,shorten:0,payload:1", 3.231)])
def test_its_mass(hexapod, damage, mass):
    robot = hexapod(damage)
    links = range(-1, len(robot.joint_states()))
    total = sum(pybullet.getDynamicsInfo(robot._body, link, robot._client)[0] for link in links)
    assert total == pytest.approx(mass, abs=1e-3)


@pytest.mark.parametrize("start", [Pose(0, 0, 0), Pose(2.8, -900, 0)])
@pytest.mark.parametrize("terrain", ["flat", "rough"])
def test_a_tripod_walks_ahead_on_a_floor_without_end(hexapod, start, terrain):
    end = walk(hexapod(start=start, terrain=terrain), tripod())[-1]
    assert 0.45 < end.x - start.x < 0.9
    assert abs(end.y - start.y) < 0.25


def test_servos_keep_to_their_torque_and_speed(hexapod):
    history = joint_history(hexapod(), tripod(lift=1.0))
    assert np.abs(history[..., 2]).max() == pytest.approx(SERVO_TORQUE)
    assert 0.8 * SERVO_SPEED < np.percentile(np.abs(history[..., 1]), 99) < 1.1 * SERVO_SPEED


def test_joint_faults(hexapod):
    history = joint_history(hexapod("lock:0:hip:0.3,limp:1:femur,weak:2:femur:0.2"), tripod())
    assert history[:, 0, 0] == pytest.approx(0.3, abs=0.03)
    assert np.abs(history[:, 4, 2]).max() < 0.06
    assert np.abs(history[:, 7, 2]).max() == pytest.approx(0.5)


def test_a_slippery_floor_gives_no_grip(hexapod):
    assert math.hypot(*walk(hexapod("friction:0"), tripod())[-1][:2]) < 0.05


def test_a_fault_strikes_after_its_episode_and_moves_nothing(hexapod):
    robot = hexapod("remove:4@1")
    before = walk(robot, tripod())[-1]
    assert len(robot.joint_states()) == 18
    robot.walk(tripod())
    assert sorted(robot.joint_states()) == [*range(12), 15, 16, 17]
    assert robot.pose == pytest.approx(before)


WALL = ((0.5, -2.0), (0.7, -2.0), (0.7, 2.0), (0.5, 2.0))


def plain_grid(origin_yaw):
    """A wall ahead at x = 0.5, as cells only, in a map that may be turned about the robot."""
    wall = WALL if not origin_yaw else tuple((y, -x) for x, y in WALL)
    grid = draw_map((-3, -3, 3, 3), 0.05, (), (wall,))
    origin = Pose(3, -3, origin_yaw) if origin_yaw else grid.origin
    return replace(grid, polygons=(), origin=origin)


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


def test_passing_close_by_is_no_contact(hexapod):
    robot = hexapod()
    robot.set_obstacles(None, [Circle(0.0, 0.43, 0.1)])
    walk(robot, tripod())
    assert not robot.touched


def test_filming_changes_nothing(hexapod):
    filmed, unseen = hexapod(), hexapod()
    image = filmed.camera_image(64, 48)
    assert image.shape == (48, 64, 3)
    assert image.std() > 5
    assert walk(filmed, tripod()) == walk(unseen, tripod())


def test_the_sensor_is_late_noisy_and_sometimes_silent():
    level = (0.0, 0.0, 0.0, 1.0)
    late = PoseSensor(period=0.02, delay=0.06)
    assert [late.read((x, 0, 0), level)[0][0] for x in range(6)] == [0, 0, 0, 0, 1, 2]
    flawed = PoseSensor(period=0.02, noise=0.002, dropout_rate=1.0, dropout_seconds=0.2)
    readings = [flawed.read((0, 0, 0), level) for _ in range(5000)]
    assert 0.1 < readings.count(None) / len(readings) < 0.25
    assert np.std([reading[0] for reading in readings if reading]) == pytest.approx(0.002, rel=0.05)


def test_a_body_that_drops_on_rough_ground_pushes_no_leg_through_it(hexapod):
    robot, random = hexapod("shorten:0", terrain="rough"), np.random.default_rng(0)
    for _ in range(12):
        robot.walk(random.random(36))
        for step in range(70):
            robot.step()
            if step in (30, 31):
                robot.stop(Stop.CROUCH)
            contacts = pybullet.getContactPoints(robot._body, physicsClientId=robot._client)
            assert all(
                normal[2] > -0.3 for *_, normal, _, force in (c[:10] for c in contacts) if force
            )
        robot.restart()

"""How closely a robot with a leg gone follows `cmd_vel`, in simulation and without ROS."""

from contextlib import closing
from itertools import product

import numpy as np

from rte_ros.benchmarks.workload import Workload
from rte_ros.geometry import Floats, Pose
from rte_ros.learning.stride.features import AHEAD, TURN, window_features
from rte_ros.methods import make_pilot
from rte_ros.model.body import LEG_COUNT
from rte_ros.model.body_file import default_body
from rte_ros.model.damage import Fault
from rte_ros.model.physics import ENGINES, Physics, SampledRobot
from rte_ros.navigation.navigator import Navigator
from rte_ros.simulation.hexapod import Hexapod
from rte_ros.world.grid import OccupancyMap

_COMMANDS = ((0.5, 0.0), (0.25, 0.4), (-0.5, -0.3), (-0.15, 0.0), (0.4, -0.6), (0.15, 0.8))
"""Shares of the top speed, and rad/s."""
_LEARNING_SECONDS, _WINDOW_SECONDS, _WINDOWS = 10.0, 2.0, 3
_FLOOR = OccupancyMap(cells=np.zeros((40, 40), np.int8), resolution=1.0, origin=Pose(-20, -20, 0))


def measure(workload: Workload) -> dict[str, float]:
    """Each leg in turn is gone, in each engine. Errors are over 2 s, after 10 s of walking."""
    cases = list(product(ENGINES[::-1], range(LEG_COUNT)))[: 1 if workload.quick else None]
    errors = np.concatenate(
        [
            _errors(engine, leg, *_COMMANDS[(leg + 3 * (engine == ENGINES[0])) % 6])
            for engine, leg in cases
        ]
    )
    (speed, turn), (worst_speed, worst_turn) = np.median(errors, axis=0), errors.max(axis=0)
    return {
        "speed_error": float(speed),
        "worst_speed_error": float(worst_speed),
        "turn_error_rad_s": float(turn),
        "worst_turn_error_rad_s": float(worst_turn),
    }


def _errors(engine: str, leg: int, share: float, turn: float) -> Floats:
    """Shape (windows, 2): the error in speed as a share of the command, and in turn in rad/s."""
    physics = Physics(engine=engine, servo_model="motor")
    sample = SampledRobot(default_body(), (Fault("remove", leg),), physics)
    with closing(Hexapod(sample)) as robot, closing(make_pilot("stride")) as pilot:
        speed, navigator = (
            share * np.abs(pilot.repertoire.outcomes[:, 0]).max(),
            Navigator(pilot, robot),
        )
        navigator.set_map(_FLOOR, 0.0)
        poses, window = [], round(_WINDOW_SECONDS / robot.period)
        for step in range(round(_LEARNING_SECONDS / robot.period) + _WINDOWS * window):
            robot.step()
            now = step * robot.period
            navigator.on_robot_state(robot.state, now)
            navigator.on_pose(robot.pose, now)
            navigator.set_velocity(speed, 0.0, turn, now)
            poses.append(robot.pose)
    windows = [poses[-(at + 1) * window - 1 :][: window + 1] for at in range(_WINDOWS)]
    seen = window_features(np.array(windows), _WINDOW_SECONDS)
    return np.abs(np.column_stack([seen[:, AHEAD] / speed - 1, seen[:, TURN] - turn]))

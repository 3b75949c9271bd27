"""Steer your own robot with rte_ros, with no ROS and no simulator of ours.

The robot here is a made-up cart that pulls to the left. Put yours in its place.
"""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from rte_ros import (
    BodyPose,
    GaitState,
    MissionState,
    Navigator,
    Repertoire,
    RobotProfile,
    Stop,
    load_map,
    make_pilot,
)

PERIOD, EPISODE_SECONDS = 0.02, 2.0


class Cart:
    """The navigator calls `walk` and `stop`. An action is a speed and a rate of turn."""

    def __init__(self, pull: float) -> None:
        self.pose, self._pull = BodyPose(0.0, 0.0, 0.0), pull
        self._speed = self._turn = self._steps_left = 0.0

    @property
    def state(self) -> GaitState:
        return GaitState.WALKING if self._steps_left else GaitState.IDLE

    def walk(self, parameters: Sequence[float]) -> None:
        self._speed, self._turn = 0.4 * parameters[0], parameters[1] + self._pull * parameters[0]
        self._steps_left = round(EPISODE_SECONDS / PERIOD)

    def stop(self, kind: Stop) -> None:
        self._steps_left = 0

    def step(self) -> None:
        if self._steps_left:
            self._steps_left -= 1
            (x, y, yaw), way = self.pose[:3], self._speed * PERIOD
            yaw += self._turn * PERIOD
            self.pose = BodyPose(x + way * math.cos(yaw), y + way * math.sin(yaw), yaw)


def outcome_when_sound(action: Sequence[float]) -> Sequence[float]:
    cart = Cart(pull=0.0)
    cart.walk(action)
    while cart.state is GaitState.WALKING:
        cart.step()
    return cart.pose[:3]


profile = RobotProfile(
    name="cart",
    parameter_count=2,
    parameter_range=(-1.0, 1.0),
    radius=0.2,
    margin=0.05,
    reach=1.0,
    goal_tolerance=0.2,
    kernel_length=0.2,
    episode_seconds=EPISODE_SECONDS,
)
actions = np.random.default_rng(0).uniform(-1, 1, (200, 2))
outcomes = np.array([outcome_when_sound(action) for action in actions])
repertoire = Repertoire(robot=profile, parameters=actions, outcomes=outcomes)

cart, now = Cart(pull=0.4), 0.0
navigator = Navigator(make_pilot(repertoire=repertoire), cart)
navigator.set_map(load_map(Path(__file__).with_name("room.yaml")), now)
navigator.set_route([(4.0, 0.0), (0.0, 1.0)], now)

while navigator.status.state not in (MissionState.REACHED, MissionState.FAILED):
    cart.step()
    now += PERIOD
    navigator.on_robot_state(cart.state, now)
    navigator.on_pose(cart.pose, now)

status = navigator.status
print(f"{status.state.value}: {status.reached} waypoints in {status.episodes} episodes")

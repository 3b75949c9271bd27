"""A made-up stride atlas of six gaits, and a point robot that walks them."""

import math

import numpy as np
from support.robots import HEXAPOD

from rte_ros.gaits.player import GaitPlayer, GaitState
from rte_ros.gaits.stride import STEERINGS, transformed, tripod
from rte_ros.gaits.symmetry import hips_negated
from rte_ros.geometry import BodyPose, Pose, compose
from rte_ros.learning.stride.features import AHEAD, LOAD, PEAK_TILT, PITCH_SWAY, ROLL, TURN
from rte_ros.model.damage import parse_damage
from rte_ros.repertoire.atlas import Atlas
from rte_ros.repertoire.table import Repertoire

QUICK, SPARES_1, SPARES_4 = 0, 2, 4
"""Gaits that go ahead. The next row after each goes astern."""
ROBOTS = {  # For each pair of gaits: its speed, and its roll.
    "": [(0.7, 0.0), (0.5, 0.0), (0.5, 0.0)],
    "remove:1": [(0.25, -0.12), (0.5, 0.0), (0.15, -0.12)],
    "remove:4": [(0.25, 0.12), (0.15, 0.12), (0.5, 0.0)],
}
TURN_RATE = 4.0
"""In place, in rad/s for each m/s of the gait."""
WALKING_LOAD = 0.25

_AHEAD = np.array([tripod(0.4, lift) for lift in (0.4, 0.5, 0.6)])
_STRIDES = np.stack([_AHEAD, transformed(_AHEAD, hips_negated)], axis=1).reshape(6, -1)


def features_of(damage):
    """Shape (gaits, steerings, features)."""
    table = np.zeros((6, len(STEERINGS), LOAD + 1), dtype=np.float32)
    for gait in range(6):
        speed, roll = ROBOTS[damage][gait // 2]
        table[gait, :, AHEAD], table[gait, :, TURN] = (
            (-1) ** gait * speed * (1, TURN_RATE)[axis] * STEERINGS[:, axis] for axis in (0, 1)
        )
        table[gait, :, ROLL] = roll
    table[..., PITCH_SWAY - 1 : PITCH_SWAY + 1] = 0.02
    table[..., PEAK_TILT], table[..., LOAD] = 0.2, WALKING_LOAD
    return table


STRIDES = Repertoire(
    robot=HEXAPOD,
    parameters=_STRIDES[:, :-1],
    periods=_STRIDES[:, -1],
    outcomes=features_of("")[:, 0, :3].astype(float).round(3),
    made_by={"tripod_period": 0.4, "tripod_lift": 0.5, "tripod_speed": 0.5},
)


def atlas_of(*damages):
    damages = damages or tuple(ROBOTS)
    return Atlas(
        fingerprint=STRIDES.fingerprint,
        damages=tuple(map(parse_damage, damages)),
        features=np.array([features_of(each) for each in damages]),
    )


class PointRobot:
    """The real gait player decides when it walks. Its velocity is read from the hips' swings."""

    def __init__(self, start, damage=""):
        self.pose, self.damage, self.player = BodyPose(*start), damage, GaitPlayer()
        self.commands, self.stops, self.velocity = [], [], np.zeros(2)
        self.now, self._wanted, self._roll = 0.0, np.zeros(2), 0.0

    def stride(self, values):
        self.player.stride(values)
        self.commands.append(self.now)
        legs, ahead = np.reshape(values[:36], (6, 6)), _AHEAD[0, :36].reshape(6, 6)
        left, right = (
            legs[leg, 0] * np.sign(math.cos(math.tau * (legs[leg, 1] - ahead[leg, 1])))
            for leg in (0, 5)
        )
        speed, self._roll = ROBOTS[self.damage][round((legs[0, 3] - 0.4) * 10)]
        self._wanted = speed * np.array([(left + right) / 2, TURN_RATE * (right - left) / 2])

    def stop(self, kind):
        self.player.stop(kind)
        self.stops.append(kind)

    def step(self):
        self.player.step()
        self.now = round(self.now + 0.02, 6)
        walking = self.player.state is GaitState.WALKING
        self.velocity += 0.15 * (self._wanted * walking - self.velocity)
        ahead, turn = 0.02 * self.velocity
        roll = self.pose.roll + 0.15 * (self._roll * walking - self.pose.roll)
        self.pose = BodyPose(*compose(self.pose.planar, Pose(ahead, 0.0, turn)), roll=roll)

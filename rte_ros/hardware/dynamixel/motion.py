"""What the joints are to do in each control period: rise, play the commands, pause or hold."""

import math

from numpy.typing import ArrayLike

from rte_ros.gaits.player import STANDING, STRIDE_SECONDS, GaitPlayer, GaitState, Stop
from rte_ros.geometry import Floats
from rte_ros.hardware.dynamixel.actuators import Actuators
from rte_ros.hardware.dynamixel.joint import Joint
from rte_ros.model.body import Body
from rte_ros.model.servo import CONTROL_PERIOD

RESUME_SECONDS = 0.3
LONGEST_PAUSE = 4.0
"""Seconds that a striding robot stands for a servo that is being switched on again."""


class Motion:
    """The gait player, and the times when it takes no command. The caller holds a lock.

    Times are in seconds, by the steady clock.
    """

    def __init__(self, body: Body) -> None:
        self._body = body
        self.halted = False
        self.drop()

    @property
    def state(self) -> GaitState:
        """The player's, once the body has risen and no pause holds it."""
        if self.halted:
            return GaitState.HALTED
        ready = self._risen and not self._rising and not self._recovering
        return self._player.state if ready else GaitState.SETTLING

    def drop(self) -> None:
        """Forget the command. The body eases into standing from wherever it is."""
        self._player, self._risen = GaitPlayer(body=self._body), False
        self._rising: list[Joint] = []
        self._recovering: list[Joint] = []
        self._stride_ends: float | None = None
        self._pause_ends = -math.inf

    def walk(self, parameters: ArrayLike) -> None:
        """As `GaitPlayer.walk`."""
        self._player.walk(parameters)
        self._stride_ends = None

    def stride(self, values: ArrayLike, now: float) -> None:
        """As `GaitPlayer.stride`."""
        self._player.stride(values)
        # The player counts control periods, which a slow bus stretches.
        self._stride_ends = now + STRIDE_SECONDS + CONTROL_PERIOD

    def stop(self, kind: Stop) -> None:
        """As `GaitPlayer.stop`. Does nothing while halted or unpowered."""
        if self._risen and not self.halted:
            self._player.stop(kind)

    def pause_for(self, joints: list[Joint], now: float) -> None:
        """Strides leave no gap in which to recover these joints, so stand and make one."""
        if joints and self._stride_ends is not None and self.state is GaitState.WALKING:
            self._player.stop(Stop.STAND)
            self._recovering, self._pause_ends = joints, now + LONGEST_PAUSE

    def next_targets(self, actuators: Actuators, now: float) -> Floats:
        """The 18 joint angles, in radians, for the next control period."""
        if not self._risen:
            self._risen, self._rising = True, actuators.driven
            actuators.ease(self._rising, STANDING, RESUME_SECONDS)
        self._rising = [joint for joint in self._rising if joint.easing]
        if now > self._pause_ends or all(
            joint.goal is not None and not joint.easing for joint in self._recovering
        ):
            self._recovering = []
        if self._stride_ends is not None and now > self._stride_ends:
            self._stride_ends = None
            self._player.stop(Stop.STAND)
        self._player.speed_limit = actuators.speed_limit
        return self._player.step()

"""What to send to a position controller in each period, given what it says of the joints."""

import logging
import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from rte_ros.gaits.player import CROUCHING, STANDING, BusyError, GaitPlayer, GaitState, Stop
from rte_ros.geometry import Floats
from rte_ros.model.body import JOINT_COUNT, Body

EASE_SECONDS, EASE_SPEED = 1.0, 0.6
"""Easing takes at least so long, and has at most this mean speed in rad/s."""
SILENCE_SECONDS = 1.0
"""A measurement counts for so long."""
PATIENCE_SECONDS = 2.0
"""From when a controller listens, the wait for all joints to be measured."""
STALL_SECONDS = 0.5
_LEAD, _MOVED = 0.15, 0.02
"""Radians. While rising, the targets lead by no more until some joint has moved by this much."""

_log = logging.getLogger(__name__)


class TargetStream:
    """Angles are ours, in radians from standing. Times are in seconds, by the steady clock.

    With `require_feedback`, nothing is sent until a joint has been measured.
    """

    def __init__(self, body: Body, *, require_feedback: bool = False) -> None:
        self._body, self.require_feedback = body, require_feedback
        self._player = GaitPlayer(body=body)
        self.halted = self.sending = False
        self.trouble = "starting"
        """Why nothing is sent, or why the robot takes no command. Empty if all is well."""
        self._angles, self._heard_at = np.zeros(JOINT_COUNT), np.full(JOINT_COUNT, -math.inf)
        self._ready_since = self._stepped_at = math.inf
        self._rising_from: Floats | None = None
        self._blind = self._lost = self._closing = False

    @property
    def has_feedback(self) -> bool:
        """Whether any joint has ever been measured."""
        return bool(self._heard_at.max() > -math.inf)

    @property
    def state(self) -> GaitState:
        """`settling` until the robot stands, and `fault` once its measurements have stopped."""
        if self._lost:
            return GaitState.FAULT
        return self._player.state if self.sending else GaitState.SETTLING

    @property
    def finished(self) -> bool:
        """After `end`: whether there is nothing more to wait for."""
        return self.halted or bool(self.trouble) or self.state is not GaitState.SETTLING

    def measure(self, angles: Mapping[int, float], now: float) -> None:
        """By joint index. The joints may come in several parts."""
        for index, angle in angles.items():
            self._angles[index], self._heard_at[index] = angle, now

    def walk(self, parameters: ArrayLike) -> None:
        """As `GaitPlayer.walk`."""
        self._check_ready()
        self._player.walk(parameters)

    def stride(self, values: ArrayLike) -> None:
        """As `GaitPlayer.stride`."""
        self._check_ready()
        self._player.stride(values)

    def stop(self, kind: Stop) -> None:
        """As `GaitPlayer.stop`. It does not hurry a robot that has yet to stand."""
        if self.sending and self._rising_from is None and not self._closing:
            self._player.stop(kind)

    def estop(self, pressed: bool) -> None:
        """The targets freeze. On release, they ease into standing."""
        self.halted = pressed
        if not pressed and self.sending and not self._closing:
            self._ease(STANDING, self._player.targets)

    def end(self, *, lower: bool) -> None:
        """Take no more commands. Stand, or `lower` the body to where power may safely go."""
        self._closing = True
        if self.sending and not self.halted:
            self._ease(CROUCHING if lower else STANDING, self._player.targets)

    def step(self, now: float, *, listening: bool) -> Floats | None:
        """The next 18 targets, if any. `listening` is whether a controller would hear them."""
        stalled, self._stepped_at = now - self._stepped_at > STALL_SECONDS, now
        fresh = now - self._heard_at < SILENCE_SECONDS
        if not listening:
            self._ready_since, self.sending = math.inf, False
            self.trouble = "waiting for a controller to listen on joint_commands"
        elif self.sending and self._blind and fresh.any():
            self.sending = False
        elif self.sending and not self._blind and not fresh.any() and not self._lost:
            self._lost, self.trouble = True, "joint_states has stopped, so the robot stands"
            self._player.stop(Stop.STAND)
        elif self._lost and fresh.any() and not self.halted:
            self.sending = self._lost = False
            self._ready_since = now
        if listening and not self.sending and not (self.halted or self._closing):
            self._begin(now, fresh)
        if not self.sending:
            return None
        if self.halted or self._unheeded(fresh):
            return self._player.targets
        if stalled:
            self._player.stop(Stop.STAND)
        return self._player.step()

    def _begin(self, now: float, fresh: np.ndarray) -> None:
        self._ready_since = min(self._ready_since, now)
        patient = now - self._ready_since < PATIENCE_SECONDS
        expected = self.require_feedback or self.has_feedback
        if (patient and not fresh.all()) or (expected and not fresh.any()):
            self.trouble = "waiting for the legs' joints on joint_states"
            return
        if not fresh.all():
            names = [each.name for each, ok in zip(self._body.joints, fresh, strict=True) if not ok]
            _log.warning(
                "joint_states has nothing of %s: assuming the standing pose. A joint that is "
                "elsewhere will jump to it at its servo's full speed",
                ", ".join(names) if fresh.any() else "any leg",
            )
        self._rising_from = np.where(fresh, self._angles, STANDING)
        self._ease(STANDING, self._rising_from)
        self.sending, self._blind, self._lost, self.trouble = True, not fresh.any(), False, ""

    def _unheeded(self, fresh: np.ndarray) -> bool:
        """A controller listens before it is active. It must not wake to targets far away."""
        if self._rising_from is None:
            return False
        if self._lost:
            return True
        moved = np.abs(self._angles - self._rising_from)[fresh].max(initial=0.0) > _MOVED
        ahead = np.abs(self._player.targets - self._rising_from).max() > _LEAD
        waits = bool(ahead and fresh.any() and not moved)
        self.trouble = "the joints do not follow; is the controller active?" if waits else ""
        if self._player.state is GaitState.IDLE:
            self._rising_from = None
        return waits

    def _ease(self, posture: Floats, start: Floats) -> None:
        seconds = max(EASE_SECONDS, float(np.abs(posture - start).max()) / EASE_SPEED)
        self._player.glide_to(posture, seconds, start=start)

    def _check_ready(self) -> None:
        if self.trouble or self._closing or not self.sending:
            raise BusyError(self.trouble or "the robot is not ready")

"""Follows an operator's velocity: the model's inverse, with integral action on what it misses."""

import numpy as np

from rte_ros.gaits.stride import steering_weights
from rte_ros.geometry import Floats, Pose, along_arc, compose
from rte_ros.learning.outcomes import Ending, Observation
from rte_ros.model.limits import LURCH_SECONDS, PLANNED_STOP_SECONDS
from rte_ros.model.profiles import RobotProfile
from rte_ros.navigation.stride.pilot import Velocity
from rte_ros.planning.stride_mcts.actions import Action, ActionTable
from rte_ros.planning.stride_mcts.tree import State
from rte_ros.world.clearance import World

_GRID = np.array([(d / 50, t / 50) for d in range(51) for t in range(-50, 51) if d + abs(t) <= 50])
_GAIN = 0.35
"""Of each stride's miss, added to the correction."""
_MOST_CORRECTION = np.array([0.3, 0.0, 1.0])
_TRIAL_STRIDES = 5
_SLOWINGS = (1.0, 0.7, 0.45, 0.25)


class VelocityFollower:
    """These gaits hardly walk sideways, so only the speed ahead and the turn are followed."""

    def __init__(self, profile: RobotProfile) -> None:
        self._profile = profile
        self._weights: Floats | None = None
        self._short_for = 0
        self.restart()

    @property
    def falls_short(self) -> bool:
        """Within the last few strides, even the full swing of the hips was not enough."""
        return self._short_for > 0

    def restart(self) -> None:
        """The robot has stood."""
        self._correction, self._wanted, self._steady = np.zeros(3), np.zeros(3), 0

    def observe(self, stride: Observation) -> None:
        """Correct for what this stride missed, if the command has stood for the whole of it."""
        self._steady, self._short_for = self._steady + 1, max(0, self._short_for - 1)
        if self._steady > 2 and stride.ending is Ending.COMPLETE and self._wanted.any():
            correction = self._correction + _GAIN * (self._wanted - stride.outcome)
            self._correction = np.clip(correction, -_MOST_CORRECTION, _MOST_CORRECTION)

    def choose(
        self,
        table: ActionTable,
        world: World,
        wanted: Velocity,
        state: State,
        last: Action | None,
        delay: float,
        speed_limit: float,
    ) -> Action | None:
        """The nearest action that can still stop before any obstacle, if there is one."""
        if self._weights is None:
            self._weights = np.array([steering_weights(*steering) for steering in _GRID])
        lever, velocities = self._profile.radius, self._weights @ table.measured
        asked = np.array([wanted.ahead, 0.0, wanted.turn])
        asked *= min(
            1.0, speed_limit / max(abs(wanted.ahead), 0.7 * lever * abs(wanted.turn), 1e-9)
        )
        switching = np.array([[last is not None and gait != last.gait] for gait in table.gaits])
        for slowing in _SLOWINGS:
            aim = asked * slowing
            misses = (velocities - aim - self._correction) * (1.0, 0.1, lever)
            costs = np.linalg.norm(misses, axis=-1) + 0.05 * switching
            row, at = np.unravel_index(costs.argmin(), costs.shape)
            if self._is_clear(world, state, aim, delay):
                if np.abs((aim - self._wanted) * (1, 1, lever)).max() > 0.05:
                    self._steady, self._correction = 0, self._correction / 2
                self._wanted, (ahead, left, turn) = aim, velocities[row, at].tolist()
                if np.abs(_GRID[at]).sum() > 0.97:
                    self._short_for = _TRIAL_STRIDES
                load = float(np.sqrt(self._weights[at] @ table.squared_loads[row]))
                drive, steering = _GRID[at].tolist()
                return Action(table.gaits[row], drive, steering, (ahead, left, turn), load)
        return None

    def _is_clear(self, world: World, state: State, velocity: Floats, delay: float) -> bool:
        radius, margin, speed = self._profile.radius, self._profile.margin, abs(velocity[0])
        here, keep = Pose(*state[:3]), radius + max(2 * margin, speed * LURCH_SECONDS)
        now = world.clearance(here.x, here.y, keep)
        for seconds in (PLANNED_STOP_SECONDS + delay, 2 * PLANNED_STOP_SECONDS + delay):
            x, y, _ = compose(here, Pose(*along_arc(velocity * seconds, 1.0).tolist()))
            # A robot that is too close may still turn, and go slowly any way but closer.
            if world.clearance(x, y, keep) < (keep if speed * LURCH_SECONDS > 2 * margin else now):
                return False
        return True

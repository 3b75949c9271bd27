"""Whether the robot may walk, by what has last been heard from it and about it."""

import math

from rte_ros.gaits.player import GaitState
from rte_ros.geometry import BodyPose
from rte_ros.tracking.late_poses import LatePoses

POSE_SILENCE_SECONDS = 0.4
ROBOT_SILENCE_SECONDS = 1.0


class Readiness:
    """With a `max_pose_delay` in seconds, it also watches for poses that come later than that."""

    def __init__(self, max_pose_delay: float | None = None) -> None:
        self.late = LatePoses(max_pose_delay) if max_pose_delay else None
        self.pose: BodyPose | None = None
        self.robot_state: GaitState | None = None
        self.estop = False
        self.lost = ""
        self.unanswered = False
        self.at_rest = False
        """The robot is idle, and a pose has come that shows it so."""
        self._pose_time = self._state_time = -math.inf

    @property
    def halted(self) -> bool:
        """Whether an emergency stop holds, here or on the robot."""
        return self.estop or self.robot_state is GaitState.HALTED

    def on_pose(self, pose: BodyPose, now: float) -> None:
        """Take a trusted pose in the world frame, at `now` seconds."""
        self.pose, self._pose_time, self.lost = pose, now, ""
        self.at_rest = self.robot_state is GaitState.IDLE
        if self.late:
            self.late.on_pose(pose, now)
            self.at_rest = self.at_rest and not self.late.watching

    def on_robot_state(self, state: GaitState, now: float) -> None:
        """Take the state that the robot reports, at `now` seconds."""
        if self.late and state is not self.robot_state:
            if state is GaitState.WALKING:
                self.late.motion_began(now)
            elif state is GaitState.IDLE:
                self.late.motion_ended(now)
        self.robot_state, self._state_time = state, now
        self.at_rest = self.at_rest and state is GaitState.IDLE
        self.unanswered = self.unanswered and state is not GaitState.WALKING

    def doubt(self, now: float) -> str:
        """Why the robot must not walk; empty if it may. A clock that ran back is silence."""
        if self.halted:
            return "emergency stop"
        if self.late and self.late.doubt:
            return self.late.doubt
        if self.lost:
            return self.lost
        if self.pose is None:
            return "no pose yet"
        if abs(now - self._pose_time) > POSE_SILENCE_SECONDS:
            return "tracking lost: poses have stopped"
        if self.robot_state is None:
            return "no gait_state from the robot yet"
        if abs(now - self._state_time) > ROBOT_SILENCE_SECONDS:
            return "the robot has gone silent"
        return "the robot reports a fault" if self.robot_state is GaitState.FAULT else ""

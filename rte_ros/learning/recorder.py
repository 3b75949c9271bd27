"""Turns the poses of one episode into what a model learns from."""

import math

from rte_ros.geometry import BodyPose, Pose, relative, wrap_angle


class Recorder:
    def __init__(self, start: BodyPose) -> None:
        self.start = self.last = start
        self._yaw = start.yaw
        self._count = 0
        self._roll = self._pitch = self._roll_squared = self._pitch_squared = 0.0

    def add(self, pose: BodyPose, *, walking: bool) -> None:
        self.last = pose
        self._yaw += wrap_angle(pose.yaw - self._yaw)
        if walking:
            self._count += 1
            self._roll += pose.roll
            self._pitch += pose.pitch
            self._roll_squared += pose.roll**2
            self._pitch_squared += pose.pitch**2

    @property
    def outcome(self) -> Pose:
        x, y, _ = relative(self.start.planar, self.last.planar)
        return Pose(x, y, self._yaw - self.start.yaw)

    @property
    def lean(self) -> tuple[float, float, float, float]:
        count = max(self._count, 1)
        roll, pitch = self._roll / count, self._pitch / count
        return (
            roll,
            pitch,
            math.sqrt(max(0.0, self._roll_squared / count - roll**2)),
            math.sqrt(max(0.0, self._pitch_squared / count - pitch**2)),
        )

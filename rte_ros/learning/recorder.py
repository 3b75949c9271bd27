"""Turns the poses of one episode into what a model learns from."""

import numpy as np

from rte_ros.geometry import BodyPose, Pose, relative, wrap_angle


class Recorder:
    """Follows one episode's poses, which are in the world frame."""

    def __init__(self, start: BodyPose) -> None:
        self.start = self.last = start
        self._yaw = start.yaw
        self._leans: list[tuple[float, float]] = []

    def add(self, pose: BodyPose, *, walking: bool) -> None:
        """Take a pose. Its lean counts only while `walking`."""
        self.last = pose
        self._yaw += wrap_angle(pose.yaw - self._yaw)
        if walking:
            self._leans.append((pose.roll, pose.pitch))

    @property
    def outcome(self) -> Pose:
        """The motion so far, in the body frame at the start. The yaw is not wrapped."""
        x, y, _ = relative(self.start.planar, self.last.planar)
        return Pose(x, y, self._yaw - self.start.yaw)

    @property
    def lean(self) -> tuple[float, float, float, float]:
        """The mean roll and pitch, then their standard deviations, in radians."""
        leans = np.array(self._leans or [(0.0, 0.0)])
        return (*leans.mean(axis=0).tolist(), *leans.std(axis=0).tolist())

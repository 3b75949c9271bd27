"""Counts a mission's stops, on their way from the navigator to the robot."""

from collections.abc import Callable, Sequence
from typing import Any

from rte_ros.experiments.result import Stops
from rte_ros.gaits.player import GaitState, Stop
from rte_ros.navigation.mission import MissionState
from rte_ros.navigation.navigator import Navigator
from rte_ros.navigation.stride.pilot import StridePlan


class StopCounter:
    """A link to a simulated robot. Of a method that `stands` anyway, it counts only crouches."""

    def __init__(
        self, robot: Any, stops: Stops, stands: bool, navigator: Callable[[], Navigator]
    ) -> None:
        self._robot, self._stops, self._stands, self._navigator = robot, stops, stands, navigator
        self._crouched = False

    @property
    def crouching(self) -> bool:
        """Whether the robot has yet to rise from a crouch."""
        return self._crouched and self._robot.state is GaitState.SETTLING

    def walk(self, parameters: Sequence[float]) -> None:
        """Begin one episode."""
        self._crouched = False
        self._robot.walk(parameters)

    def stride(self, values: Sequence[float]) -> None:
        """Blend into this stride."""
        self._crouched = False
        self._robot.stride(values)

    def stop(self, kind: Stop) -> None:
        """One that repeats or deepens the last is not counted, nor is one at the route's end."""
        if kind is Stop.CROUCH:
            self._stops.crouches += not self.crouching
            self._crouched = True
        elif not self._stands and self._robot.state is GaitState.WALKING:
            navigator = self._navigator()
            if isinstance(navigator.plan, StridePlan) and navigator.plan.action is None:
                self._stops.rests += 1
            elif navigator.status.state not in (MissionState.REACHED, MissionState.FAILED):
                self._stops.guard_stops += 1
        self._robot.stop(kind)

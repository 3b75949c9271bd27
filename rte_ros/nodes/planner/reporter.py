"""What the planner tells the operator: `mission_status`, its log, and how learning goes."""

import logging
import math
from dataclasses import asdict, replace
from typing import Any

from diagnostic_msgs.msg import DiagnosticStatus

from rte_ros.navigation.episode import EpisodeReport
from rte_ros.navigation.mission import Status
from rte_ros.navigation.pilot import Pilot
from rte_ros.navigation.stride.pilot import ContinuousPilot
from rte_ros.nodes.common import qos
from rte_ros.nodes.common.base import RteNode, status
from rte_ros.nodes.common.progress import Progress

_log = logging.getLogger(__name__)


def learned(pilot: Pilot | ContinuousPilot) -> str:
    """How much the pilot has learned from, as in `12 episodes`."""
    return f"{pilot.episodes} {'episodes' if isinstance(pilot, Pilot) else 'strides'}"


class Reporter:
    """Publishes `mission_status`, and logs each episode and each change of state."""

    def __init__(self, node: RteNode) -> None:
        self._node = node
        self._statuses = node.create_publisher(DiagnosticStatus, "mission_status", qos.LATCHED)
        self._progress = Progress(state="")
        self._shown: tuple[Status, str] | None = None
        self._episode: EpisodeReport | None = None
        self._longest_decision = 0.0

    def note_episode(self, report: EpisodeReport) -> None:
        """Log a finished episode, and keep it for the next status."""
        self._episode = report
        self._longest_decision = max(self._longest_decision, report.decision_seconds)
        self._node.get_logger().info(
            f"Episode {report.number}, {report.observation.ending.value}: at ({report.end.x:.2f}, "
            f"{report.end.y:.2f}), {math.dist(report.end[:2], report.waypoint):.2f} m to go"
        )

    def update(self, mission: Status, request: str, seconds: float = 0.0) -> None:
        """Publishes the status if it has changed, with the `seconds` since the robot set off."""
        if (mission, request) == self._shown:
            return
        self._shown, before = (mission, request), self._progress
        values: dict[str, Any] = asdict(mission) | {"state": mission.state.value}
        progress = Progress(**values, request=request, seconds=seconds)
        if mission.episodes and (last := self._episode):
            progress = replace(
                progress,
                last_start=last.start,
                last_end=last.end,
                last_predicted=last.predicted,
                last_ending=last.observation.ending.value,
                last_distance=math.dist(last.end[:2], last.waypoint),
            )
        self._progress = progress
        self.repeat()
        if (progress.state, progress.reason) != (before.state, before.reason):
            usual = progress.reason in ("", "planning", "on cmd_vel")
            level = logging.INFO if usual else logging.WARNING
            _log.log(
                level, "Mission %s", ": ".join(filter(None, [progress.state, progress.reason]))
            )

    def repeat(self) -> None:
        """Publish the last status again."""
        self._statuses.publish(self._progress.message())

    def diagnoses(self, pilot: Pilot | ContinuousPilot) -> list[DiagnosticStatus]:
        """The `mission`, `learning` and `timing` statuses."""
        warning = pilot.memory.warning if pilot.memory else None
        level = DiagnosticStatus.WARN if warning else DiagnosticStatus.OK
        known = {"episodes": pilot.episodes, "gaits": len(pilot.repertoire), **pilot.hint}
        if isinstance(pilot, ContinuousPilot) and pilot.follows:
            legs = ", ".join(map(str, pilot.lost_legs))
            known |= {"heat": f"{pilot.heat:.2f}", "lost_legs": legs}
        last = self._episode.decision_seconds if self._episode else 0.0
        timing = {
            "last_decision_seconds": f"{last:.4f}",
            "longest_decision_seconds": f"{self._longest_decision:.4f}",
            "ignored_messages": self._node.ignored.total(),
        }
        return [
            self._progress.message(),
            status("learning", level, warning or learned(pilot), known),
            status("timing", DiagnosticStatus.OK, f"{last * 1000:.0f} ms a decision", timing),
        ]

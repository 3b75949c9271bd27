"""The planner: topics in, the navigator, topics out."""

import sys
from collections.abc import Sequence

from std_msgs.msg import Header
from std_srvs.srv import Trigger

from rte_ros.errors import InputError, RteError
from rte_ros.gaits.player import GaitState
from rte_ros.geometry import BodyPose, Point
from rte_ros.model.limits import FALLEN_TILT
from rte_ros.model.profiles import hexapod_profile
from rte_ros.navigation.mission import GIVE_UP_EPISODES, MissionState
from rte_ros.navigation.navigator import Navigator
from rte_ros.navigation.stride.pilot import ContinuousPilot
from rte_ros.nodes.common.base import RteNode
from rte_ros.nodes.common.description import Description, robot_setting
from rte_ros.nodes.common.estop import Estop
from rte_ros.nodes.common.obstacles import TrackedObstacles
from rte_ros.nodes.common.pacing import RobotClock
from rte_ros.nodes.common.tf import Tf
from rte_ros.nodes.planner.displays import Displays
from rte_ros.nodes.planner.frames import link_between, on_map
from rte_ros.nodes.planner.goal_input import GoalInput
from rte_ros.nodes.planner.map_input import MapInput
from rte_ros.nodes.planner.odometry import OdometryOutput
from rte_ros.nodes.planner.pilot_settings import pilot_maker
from rte_ros.nodes.planner.pose_input import PoseInput
from rte_ros.nodes.planner.reporter import Reporter, learned
from rte_ros.nodes.planner.robot_link import TopicLink
from rte_ros.nodes.planner.servo_input import ServoInput
from rte_ros.nodes.planner.velocity_input import VelocityInput
from rte_ros.nodes.planner.worker import Worker

TICK_SECONDS = 0.04
DISPLAY_SECONDS = 0.2


class PlannerNode(RteNode):
    """The loop's thread hears and guards. Learning and planning run in a second one."""

    def __init__(self) -> None:
        super().__init__("rte_planner")
        # Whenever the guard lets go of the interpreter, the planning thread may keep it this long.
        sys.setswitchinterval(0.0005)
        tolerance = self.setting(
            "goal_tolerance",
            hexapod_profile().goal_tolerance,
            "Reached within, in metres",
            limits=(0.01, 10),
        )
        patience = self.setting(
            "give_up_after", GIVE_UP_EPISODES, "Episodes for one waypoint", limits=(1, 1_000_000)
        )
        unknown_is_free = self.setting("unknown_is_free", False, "Whether to walk on unknown cells")
        tilt_limit = self.setting(
            "tilt_limit",
            0.0,
            "Radians at which to crouch; 0 for the usual",
            limits=(0, FALLEN_TILT),
        )
        evidence = self.setting(
            "joint_evidence", True, "Whether stride heeds missing or limp joints"
        )
        make_pilot = pilot_maker(self, robot := robot_setting(self))
        # Listening comes first, so that what is sent while the search compiles is kept.
        self._listen(robot)
        self._pilot = make_pilot()
        if self._pilot.profile.body is None:
            raise InputError(f"the repertoire is for the {self._pilot.profile.name} robot")
        self._continuous = isinstance(self._pilot, ContinuousPilot)
        self._follows = False
        self._set_off_at: float | None = None
        if isinstance(self._pilot, ContinuousPilot) and self._pilot.follows:
            self._follows, body = True, self._pilot.profile.body
            ServoInput(self, self._pilot, body, now=self._now, joint_evidence=evidence)
        self._pose: BodyPose | None = None
        self._reporter, self._displays = Reporter(self), Displays(self, self._pilot.profile.radius)
        self._worker = Worker(lambda: self.loop.soon(self._take_decision))
        self._navigator = Navigator(
            self._pilot,
            self._robot,
            goal_tolerance=tolerance,
            give_up_after=patience,
            unknown_is_free=unknown_is_free,
            max_pose_delay=self._poses.max_delay,
            tilt_limit=tilt_limit,
            executor=self._worker,
            on_episode=self._reporter.note_episode,
        )
        self._set_map()
        self.create_service(Trigger, "forget", self._forget)
        self.loop.every(TICK_SECONDS, self._tick)
        self.loop.every(DISPLAY_SECONDS, self._display)
        self.loop.every(1.0, self._diagnose)
        gaits = len(self._pilot.repertoire)
        self.get_logger().info(f"Ready, with {gaits} gaits and {learned(self._pilot)} in memory")
        self._report()

    def close(self) -> None:
        """Cancel the mission, so that the robot stands, and close the memory file."""
        # Nobody would guard the rest of the episode.
        self._navigator.set_route([], self._now())
        self._report()
        self._robot.flush()
        self._worker.shutdown()
        self._pilot.close()

    def on_pose(self, pose: BodyPose, now: float) -> None:
        """From the tracker: a trusted pose in the map's frame, at `now` robot seconds."""
        self._navigator.on_pose(pose, now)
        self._pose = pose
        self._displays.extend_trail(pose, self._header)
        self._odometry.publish(self._poses.tracker.placement, self._maps.frame, now)

    def on_tracking_lost(self, reason: str, now: float) -> None:
        """From the tracker: no pose can be trusted, and why."""
        self._navigator.on_tracking_lost(reason, now)
        self._odometry.restart()

    def on_moved(self, now: float) -> None:
        """From the tracker: the robot is somewhere that it did not walk to."""
        self._navigator.on_moved(now)
        self._odometry.restart()
        self.warn("The robot was moved: going on from its new place, learning nothing from that")

    def _listen(self, robot: str) -> None:
        # A fast simulation would leave a striding robot without commands during a decision.
        self._clock_of_robot = RobotClock(self, lambda: self._continuous and self._worker.busy)
        self._now = self._clock_of_robot.now
        self._robot = TopicLink(self, self._set_robot_state, on_lapse=self._stand)
        timeout = self.setting(
            "transform_timeout", 1.0, "Seconds until a transform is stale", limits=(0.05, 60)
        )
        self._tf = Tf(self, timeout=timeout, on_new_frame=self._link_obstacles)
        self._tf.resting = lambda: self._robot.state is GaitState.IDLE
        stamp = self._clock_of_robot.stamp
        self._odometry = OdometryOutput(self, self._tf, Description(robot), stamp)
        self._poses = PoseInput(
            self,
            self,
            self._tf,
            map_frame=lambda: self._maps.frame,
            now=self._now,
            walking=lambda: self._robot.state is GaitState.WALKING,
        )
        self._maps = MapInput(self, on_change=self._set_map, before_stall=self._stand)
        self._frame = self._maps.frame
        self._obstacles = TrackedObstacles(self, self._set_obstacles, self._poses.on_floor)
        self._goals = GoalInput(
            self,
            frames=lambda: (self._maps.frame, self._poses.frame),
            link=lambda frame: link_between(self._tf, self._maps.frame, frame),
            replace=self._set_route,
            append=self._add_waypoint,
            in_hand=lambda: self._navigator.in_hand,
            before_stall=self._stand,
        )
        VelocityInput(self, able=lambda: self._follows, follow=self._set_velocity)
        Estop(self, lambda pressed: self._navigator.set_estop(pressed, self._now()))

    def _set_robot_state(self, state: GaitState) -> None:
        self._navigator.on_robot_state(state, self._now())

    def _set_map(self) -> None:
        status, old, self._frame = self._navigator.status, self._frame, self._maps.frame
        # The new map may fail the mission, for waypoints that are still in the old frame.
        failed = status.state is MissionState.FAILED
        ahead = () if failed else self._navigator.waypoints[status.reached :]
        if self._maps.grid is not None:
            self._navigator.set_map(self._maps.grid, self._now())
        if old != self._frame:
            self._change_frame(old, ahead)

    def _change_frame(self, old: str, ahead: Sequence[Point]) -> None:
        """The waypoints and the obstacles stay where they are, if TF says where that is."""
        self._obstacles.place_again()
        if not ahead:
            return
        try:
            if link := link_between(self._tf, self._maps.frame, old, own=False):
                self._set_route([on_map(link, (x, y, 0.0)) for x, y in ahead])
        except InputError as error:
            self._set_route([])
            self.warn(f"Cancelled the mission, since the map is in a new frame: {error}")

    def _link_obstacles(self) -> None:
        if not self._poses.obstacles_linked:
            self._obstacles.place_again()

    def _set_obstacles(self) -> None:
        self._navigator.set_obstacles(self._obstacles.circles, self._now())

    def _set_route(self, waypoints: list[Point]) -> None:
        self._set_off_at = None
        self._navigator.set_route(waypoints, self._now())
        self._report()

    def _add_waypoint(self, waypoint: Point) -> None:
        self._navigator.add_waypoint(waypoint, self._now())
        if len(self._navigator.waypoints) == 1:
            self._set_off_at = None
        self._report()

    def _set_velocity(self, ahead: float, turn: float) -> None:
        if ahead or turn:
            # By this the sender of the mission learns that it has been replaced.
            self._goals.request = "cmd_vel"
        self._navigator.set_velocity(ahead, 0.0, turn, self._now())
        self._report()

    def _take_decision(self) -> None:
        if self._continuous:
            self._navigator.tick(self._now())
            self._clock_of_robot.answer()

    def _stand(self) -> None:
        """Ends the episode, unlearned, as a gap in the poses would."""
        self._navigator.on_moved(self._now())

    def _forget(self, _request: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        known = learned(self._pilot)
        self._stand()
        try:
            self._navigator.forget().result()
            trouble = self._pilot.memory.warning if self._pilot.memory else None
        except RteError as error:
            trouble = str(error)
        response.success, response.message = not trouble, trouble or f"Forgot {known}"
        self.get_logger().info(response.message)
        return response

    def _tick(self) -> None:
        now = self._now()
        self._poses.tracker.tick(now)
        self._navigator.tick(now)
        self._report()

    def _report(self) -> None:
        status, seconds = self._navigator.status, 0.0
        if self._continuous and status.waypoints:
            if self._set_off_at is not None:
                seconds = self._now() - self._set_off_at
            elif status.state is MissionState.WALKING:
                self._set_off_at = self._now()
        self._reporter.update(status, self._goals.request, seconds)

    def _display(self) -> None:
        self._displays.publish(self._header(), self._navigator, self._pose, self._obstacles.circles)

    def _diagnose(self) -> None:
        self._reporter.repeat()
        if self._maps.grid is not None:
            self._poses.check_frames(self._maps.frame, self._obstacles.frame)
        self.publish_diagnostics([self._poses.diagnosis(), *self._reporter.diagnoses(self._pilot)])

    def _header(self) -> Header:
        return Header(stamp=self.get_clock().now().to_msg(), frame_id=self._maps.frame)

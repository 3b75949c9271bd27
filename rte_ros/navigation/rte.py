"""Reset-free Trial-and-Error learning: the paper's Algorithm 3 (section 4.5).

`make_pilot` does its first lines: it loads the action repertoire A, which MAP-Elites (Algorithm 1,
`evolution.map_elites`) made, and gives the outcome model A's outcomes as its prior mean M.
"""

import math

from rte_ros.gaits.player import GaitState, Stop
from rte_ros.geometry import BodyPose
from rte_ros.learning.outcomes import Ending
from rte_ros.navigation.episode import Episode, UnguardedEpisode
from rte_ros.navigation.pilot import Pilot, Plan, Refusal
from rte_ros.navigation.situation import Situation
from rte_ros.world.clearance import World


class RteLoop:
    """One RTE-Episode after another. No step waits: `tick` does whichever can be done now."""

    def __init__(self, pilot: Pilot, situation: Situation) -> None:
        self.plan: Plan | None = None
        self._pilot, self._situation = pilot, situation
        self._episode: Episode | None = None
        self._pace = pilot.profile.episode_seconds

    def tick(self, now: float) -> None:
        """While in mission and the stopping criteria are not met: RTE-Episode."""
        situation = self._situation
        if self._episode is not None and not self._update_model(self._episode, now):
            return
        s_t, world = situation.readiness.pose, situation.world
        if situation.doubt or s_t is None:
            return
        situation.check_upright(s_t)
        if world is None or not situation.readiness.at_rest:
            situation.planning = None
        elif situation.in_mission(s_t) and (a_next := self._mcts_search(s_t, world)):
            self._execute_action(a_next, s_t, world, now)

    def _mcts_search(self, s_t: BodyPose, world: World) -> Plan | None:
        """The next action, once the search is over, if the robot is still where it began."""
        situation = self._situation
        if situation.planning is None:
            goal = (situation.mission.goal, situation.goal_tolerance)
            situation.planning = situation.submit(self._pilot.plan, world, *goal, s_t.planar)
        if not situation.planning.done():
            return None
        plan, situation.planning = situation.planning.result(), None
        if isinstance(plan, Refusal):
            situation.refuse(plan)
            return None
        return plan if math.dist(plan.start[:2], s_t[:2]) < situation.profile.margin else None

    def _execute_action(self, plan: Plan, s_t: BodyPose, world: World, now: float) -> None:
        """The episode observes the outcome f(a), and its guard may end it early."""
        situation = self._situation
        self.plan, situation.mission.under_way = plan, True
        limits = (situation.profile, situation.tilt_limit)
        kind = Episode if self._pilot.guarded else UnguardedEpisode
        self._episode = kind(plan, *limits, world, s_t, now, self._pace)
        situation.robot.walk(plan.parameters)

    def _update_model(self, episode: Episode, now: float) -> bool:
        """Once the robot stands, add f(a) to the data D and update the GPs. True if it does."""
        situation = self._situation
        if episode.overdue(now):
            self.interrupt(now)
        elif not (episode.standing and (situation.doubt or situation.readiness.at_rest)):
            return False
        self._episode, self._pace = None, episode.pace
        situation.readiness.unanswered = not episode.answered
        if episode.answered:
            report = episode.report(situation.episodes + 1)
            situation.learn(self._pilot.learn, report.observation)
            situation.count(report)
        return True

    def on_pose(self, pose: BodyPose, now: float) -> None:
        """Each pose goes to the episode's guard."""
        if self._episode is not None:
            self._situation.stop(self._episode.on_pose(pose, now))

    def on_state(self, state: GaitState, began_walking: bool, now: float) -> None:
        """A stop can overtake the command that it was meant to end, so it is sent again."""
        if self._episode is not None:
            self._episode.on_state(state, now)
        if began_walking and (self._episode or self._situation.mission.goal):
            self._situation.stop(self._episode.stop if self._episode else Stop.STAND)

    def on_world(self, world: World, now: float) -> None:
        """The map or an obstacle has changed."""
        if self._episode is not None:
            self._episode.path_guard.world = world
            if self._episode.path_guard.too_close():
                self._situation.stop(self._episode.end(Ending.OBSTACLE, now))

    def interrupt(self, now: float) -> None:
        """Stand, and learn nothing from this episode."""
        self._situation.drop_plan()
        if self._episode is not None:
            self._situation.stop(self._episode.end(Ending.INTERRUPTED, now))

    on_route = interrupt

"""kill -9 in mid-mission."""

import re

from std_msgs.msg import Float64MultiArray, String
from support.toy_robot import Operator

SIM = {"damage": "shorten:1", "real_time_factor": 4}
FAR = (1.0, 3.5)


def test_a_killed_planner_loses_nothing_learned_and_repeats_nothing(ros):
    operator, states = Operator(ros), ros.listen(String, "gait_state")
    commands = ros.listen(Float64MultiArray, "gait_command")
    ros.start("rte_sim", **SIM)
    planner = ros.start("rte_planner", memory_file="memory")
    ros.until(lambda: states and ros.node.count_publishers("gait_command"), "both nodes")
    operator.send(FAR)
    ros.until(lambda: operator.now.episodes >= 2 and states[-1].data == "walking", "episodes")
    # A command leaves only once the episode before it is on the disk.
    endings = re.findall(r"Episode \d+, (\w+)", planner.output)[:2]
    ros.until(lambda: len(commands) >= 3, "the third command")
    planner.kill()
    ros.until(lambda: states[-1].data == "idle", "the robot to stand")

    planner = ros.start("rte_planner", memory_file="memory")
    ros.until_logged(planner, "in memory")
    count = len(commands)
    remembered = int(re.search(r"(\d+) episodes in memory", planner.output)[1])
    assert remembered >= sum(ending != "interrupted" for ending in endings) > 0
    operator.until("idle")
    operator.diagnosis("rte_planner: timing")
    assert len(commands) == count
    assert states[-1].data == "idle"

    operator.send(FAR)
    ros.until(lambda: operator.now.episodes >= 1, "an episode of the new planner")


def test_a_killed_simulator_is_waited_for_and_gets_no_old_command(ros):
    operator, states = Operator(ros), ros.listen(String, "gait_state")
    sim = ros.start("rte_sim", **SIM | {"real_time_factor": 2})
    ros.start("rte_planner", use_sim_time=True)
    operator.send(FAR)
    ros.until(lambda: states and states[-1].data == "walking", "an episode")
    sim.kill()
    operator.until("waiting", "tracking lost")

    # Its poses go elsewhere, so the planner sends nothing new: any walking would be a replay.
    states.clear()
    sim = ros.start("rte_sim", "-r", "pose:=unheard", **SIM)
    ros.until(lambda: len(states) > 60, "the new simulator's states")
    assert {state.data for state in states} == {"idle"}
    assert operator.diagnosis("learning")["episodes"] == "0"
    sim.kill()

    ros.start("rte_sim", start="[1, 2.7, 1.57]", **SIM)
    operator.until("reached")

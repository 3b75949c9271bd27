"""The planner's parameters for learning and search."""

from collections.abc import Callable
from functools import partial

from rte_ros.errors import InputError
from rte_ros.methods import BEST_METHOD, METHODS, make_pilot
from rte_ros.model.servo import LOAD_LIMIT
from rte_ros.navigation.pilot import Pilot
from rte_ros.navigation.stride.pilot import ContinuousPilot
from rte_ros.nodes.common.base import RteNode
from rte_ros.repertoire.files import PREFIX, repertoire_from_parameters


def pilot_maker(node: RteNode, robot: str) -> Callable[[], Pilot | ContinuousPilot]:
    """Reads the parameters now, and leaves the slow making of the pilot for later."""
    setting = node.setting
    method = setting("method", "", "Empty for atlas, or for a folder's own", choices=("", *METHODS))
    file = setting("repertoire_file", "", "YAML or CSV; empty for the robot's own")
    given = node.parameter_group(PREFIX)
    if file and given:
        raise InputError("give either repertoire_file or a repertoire as parameters, not both")
    seconds = setting(
        "search_seconds", 0.0, "A time budget for a decision; 0 counts iterations", limits=(0, 60)
    )
    margin = setting("margin", 0.0, "Metres kept from obstacles; 0 for the usual", limits=(0, 2))
    speed = setting("speed_limit", 0.0, "Of stride and tripod, in m/s; 0 for none", limits=(0, 10))
    load = setting("load_limit", LOAD_LIMIT, "Of stride: RMS torque over stall", limits=(0.05, 1))
    return partial(
        make_pilot,
        method or BEST_METHOD,
        robot=robot,
        repertoire=repertoire_from_parameters(given) if given else file or None,
        memory_file=setting("memory_file", "", "Keeps what is learned; empty to keep nothing"),
        seed=setting("seed", 0, "Of the search", limits=(0, 2**31 - 1)),
        threads=setting("threads", 1, "For the search", limits=(1, 256)),
        search_seconds=seconds or None,
        margin=margin or None,
        speed_limit=speed or None,
        load_limit=load,
    )

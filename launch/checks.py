"""Included by our launch files, so that ROS 2's launch refuses what `rte launch` refuses.

Left alone, it ignores an unknown argument and skips a missing parameter file.
"""

import os
import sys
from pathlib import Path

from launch.actions import OpaqueFunction, SetEnvironmentVariable
from launch.launch_description_sources import get_launch_description_from_any_launch_file

from launch import LaunchContext, LaunchDescription
from rte_ros.nodes.common.runtime import PARENT_VARIABLE
from rte_ros.nodes.launcher.launch_checks import (
    LAUNCHS_OWN,
    check_names,
    checked_files,
    near_misses,
)


def generate_launch_description() -> LaunchDescription:
    """Check the arguments, and have the nodes end with the launcher even if it is killed."""
    tie = SetEnvironmentVariable(PARENT_VARIABLE, str(os.getpid()))
    return LaunchDescription([OpaqueFunction(function=_check), tie])


def _check(context: LaunchContext) -> None:
    values = context.launch_configurations
    file = Path(values.pop("rte_launch_file"))
    arguments = get_launch_description_from_any_launch_file(str(file)).get_launch_arguments()
    declared = [argument.name for argument in arguments]
    if _is_on_command_line(file):
        given = [word.partition(":=")[0] for word in context.argv]
    else:
        # Another file has included this one, and its arguments are mixed with ours.
        at_default = [
            each.name
            for each in arguments
            if values[each.name]
            == "".join(map(context.perform_substitution, each.default_value or ()))
        ]
        given = near_misses(values, at_default)
    check_names([name for name in given if name not in LAUNCHS_OWN], declared, file)
    values.update(checked_files({name: values[name] for name in declared}))


def _is_on_command_line(file: Path) -> bool:
    by_package = "rte_ros" in sys.argv and file.name in sys.argv
    return by_package or any(os.path.realpath(word) == str(file.resolve()) for word in sys.argv)

"""Which of a page's commands are carried out, on a real node with no robot beside it."""

import math
import time

import pytest

from rte_ros.errors import InputError, RteError
from rte_ros.nodes.common import halts
from rte_ros.nodes.common.base import RteNode
from rte_ros.nodes.common.runtime import ros_context
from rte_ros.nodes.launcher.domain import private_domain
from rte_ros.nodes.view import commands as module


def test_bad_late_and_overtaken_commands_are_refused_and_a_lone_stop_is_not_confirmed(monkeypatch):
    monkeypatch.setattr(halts, "DISCOVERY_SECONDS", 0.0)
    monkeypatch.setattr(module, "CONFIRM_SECONDS", 0.1)
    with private_domain(), ros_context(), RteNode("viewer") as node:
        commands = module.Commands(node)
        bad = [{"do": "go", "x": x, "y": 0} for x in ("1", None, True, math.nan, 10**400)]
        for command in [*bad, {}, {"do": "damage"}, {"do": "damage", "spec": "remove:9"}]:
            with pytest.raises(InputError):
                commands.submit(command)

        def refusals(*given):
            results = [commands.submit(command) for command in given]
            commands.carry_out()
            assert all(isinstance(result.exception(0), RteError) for result in results)
            return " | ".join(str(result.exception()) for result in results)

        old = time.monotonic() - 10
        assert "out of date" in refusals({"do": "resume", "seen": old})
        assert "no planner is listening" in refusals({"do": "go", "x": 1, "y": 2})
        both = refusals({"do": "resume"}, {"do": "stop", "seen": old})
        assert both.startswith("a stop came after it | no node was found")

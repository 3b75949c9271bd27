"""`rte robot`: each action is a module `robot_ACTION` with `configure(parser)` and `run(args)`."""

import argparse
import importlib
from types import ModuleType
from typing import Any

ACTIONS = {
    "import": "read a hexapod's URDF or xacro file into a robot's folder",
    "build": "make that robot's stride repertoire and atlas",
}


class _ActionParser(argparse.ArgumentParser):
    """Imports its action only once it is chosen, since each needs an extra of its own."""

    def parse_known_args(self, *args: Any, **options: Any) -> Any:
        """Adds the action's arguments, then parses."""
        if not self.get_default("configured"):
            _module(self.prog.split()[-1]).configure(self)
            self.set_defaults(configured=True)
        return super().parse_known_args(*args, **options)


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the actions."""
    actions = parser.add_subparsers(dest="action", required=True, parser_class=_ActionParser)
    for name, summary in ACTIONS.items():
        actions.add_parser(name, help=summary, description=summary)


def run(args: argparse.Namespace) -> int:
    """Runs the chosen action."""
    return int(_module(args.action).run(args))


def _module(action: str) -> ModuleType:
    return importlib.import_module(f"rte_ros.cli.robot_{action}")

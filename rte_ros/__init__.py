"""Reset-free Trial-and-Error learning: a damaged robot keeps going.

The names in `__all__` are the public Python API. Everything else may change.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "BodyPose": "geometry",
    "Circle": "geometry",
    "Pose": "geometry",
    "InputError": "errors",
    "RteError": "errors",
    "GaitPlayer": "gaits.player",
    "GaitState": "gaits.player",
    "Stop": "gaits.player",
    "RobotProfile": "model.profiles",
    "Repertoire": "repertoire.table",
    "load_repertoire": "repertoire.files",
    "load_map": "world.maps",
    "load_waypoints": "world.waypoints",
    "EpisodeReport": "navigation.episode",
    "MissionState": "navigation.mission",
    "Navigator": "navigation.navigator",
    "make_pilot": "methods",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    # On first use, so that a node can set its signal handlers before the slow imports.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

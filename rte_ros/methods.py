"""Methods: each is a model of outcomes and a search."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rte_ros.errors import InputError
from rte_ros.files.reading import FilePath, expanded
from rte_ros.geometry import Floats
from rte_ros.learning.atlas.model import AtlasModel
from rte_ros.learning.gp.model import GaussianProcessModel
from rte_ros.learning.memory.store import Memory
from rte_ros.learning.outcomes import OutcomeModel
from rte_ros.learning.prior import RepertoireModel
from rte_ros.learning.stride.model import StrideModel
from rte_ros.model.body import Body
from rte_ros.model.folder import robot_folder, walks_as_shipped
from rte_ros.model.limits import FOREIGN_TILT, STRIDE_MARGIN_RADII
from rte_ros.model.physics import Physics, SampledRobot
from rte_ros.model.profiles import DEFAULT_ROBOT, body_named
from rte_ros.model.rules import PAPER, RESET_FREE
from rte_ros.model.servo import LOAD_LIMIT
from rte_ros.navigation.pilot import Pilot
from rte_ros.navigation.stride.learning_pilot import StridePilot
from rte_ros.navigation.stride.pilot import ContinuousPilot
from rte_ros.navigation.stride.tripod_pilot import TripodPilot
from rte_ros.planning.dpw_mcts.search import AuthorsSearch, DpwSearch
from rte_ros.planning.expected_cost_mcts.search import ExpectedCostSearch
from rte_ros.planning.search import Search
from rte_ros.planning.stride_mcts.search import StrideSearch
from rte_ros.repertoire.atlas import Atlas, atlas_path, load_atlas
from rte_ros.repertoire.choice import build_command, default_file, for_robot, own_file
from rte_ros.repertoire.files import load_repertoire
from rte_ros.repertoire.table import Repertoire

METHODS = {
    "atlas": ("atlas", "swift"),
    "rte": ("gp", "paper"),
    "mcts": ("none", "paper"),
    "gp-texplore": ("controller", "paper"),
    "stride": ("atlas", "swift"),
    "tripod": ("none", "swift"),
}
"""The learner and the search of each."""
CONTINUOUS_METHODS = ("stride", "tripod")
"""These do not stand between commands."""
LEARNERS = ("atlas", "local", "gp", "controller", "none")
SEARCHES: dict[str, type[Search]] = {
    "swift": ExpectedCostSearch,
    "paper": DpwSearch,
    "authors": AuthorsSearch,
}
DEFAULT_METHOD = "atlas"

_log = logging.getLogger(__name__)


class _Unchosen(str):
    """The default method's name, which `chosen_method` can tell from a user's choice of it."""


BEST_METHOD: str = _Unchosen(DEFAULT_METHOD)
"""As a default: `DEFAULT_METHOD`, or for a robot's folder, a method that it has gaits for."""


def chosen_method(
    method: str, robot: FilePath, repertoire: Repertoire | FilePath | None = None
) -> str:
    """`method`, or what `BEST_METHOD` stands for with this robot and these gaits."""
    if not isinstance(method, _Unchosen):
        return method
    if robot_folder(robot) is None:
        return DEFAULT_METHOD
    if repertoire:
        gaits = repertoire if isinstance(repertoire, Repertoire) else load_repertoire(repertoire)
        return DEFAULT_METHOD if gaits.periods is None else "stride"
    episodic = own_file(robot, strides=False) or walks_as_shipped(body_named(robot))
    return DEFAULT_METHOD if episodic and not own_file(robot, strides=True) else "stride"


def shipped_repertoire(robot: FilePath, method: str, rules: str = RESET_FREE) -> Path:
    """The file of gaits that this method uses by default: a folder's own, or a shipped one."""
    papers = "paper" if rules == PAPER else "1"
    kind = "stride" if method in CONTINUOUS_METHODS else "atlas" if method == "atlas" else papers
    return default_file(robot, kind)


def default_servo_model(method: str) -> str:
    """The released methods keep the ideal servos that their figures were measured on."""
    return "motor" if method in CONTINUOUS_METHODS else "ideal"


def make_pilot(
    method: str = BEST_METHOD,
    *,
    robot: FilePath = DEFAULT_ROBOT,
    repertoire: Repertoire | FilePath | None = None,
    memory_file: FilePath | None = None,
    seed: int = 0,
    threads: int = 1,
    search_seconds: float | None = None,
    iterations: int | None = None,
    learner: str | None = None,
    search: str | None = None,
    atlas_without: Sequence[str] = (),
    margin: float | None = None,
    speed_limit: float | None = None,
    load_limit: float = LOAD_LIMIT,
    tripod: tuple[float | None, float | None] = (None, None),
) -> Pilot | ContinuousPilot:
    """A pilot that is compiled and ready, by default on the repertoire shipped for `robot`.

    `robot` may be a robot's folder. The defaults are then its own gaits, and a method for them.

    `search_seconds` replaces the search's count of `iterations` for each tree with a time budget.
    `learner` and `search` swap one part of the method, for ablations. `margin` replaces the gap
    that is kept between the footprint and an obstacle.

    `stride` and `tripod` keep to `speed_limit` (m/s), and `stride` to `load_limit` (RMS torque, as
    a share of stall). `tripod` is a period and a lift, in place of those tuned for the body.
    """
    method = chosen_method(method, robot, repertoire)
    learner, search = parts_of(method, learner, search)
    repertoire, file = _gaits_for(method, robot, repertoire, margin)
    if method == "tripod":
        return TripodPilot(repertoire, tripod, speed_limit=speed_limit)
    if method == "stride":
        atlas = _atlas_for(repertoire, file, atlas_without, method)
        if atlas is None or not atlas.damages:
            cause = f"these strides need an atlas; `{build_command(robot, strides=True)}` makes it"
            raise InputError(cause, source=file)
        stride_model = StrideModel(atlas, identifies=learner == "atlas")
        return StridePilot(
            repertoire,
            stride_model,
            StrideSearch(
                repertoire.robot, top_speed=stride_model.top_speed, iterations=iterations, seed=seed
            ),
            speed_limit=speed_limit,
            load_limit=load_limit,
            memory=Memory(memory_file, repertoire) if memory_file else None,
            learns=learner != "none",
        )
    atlas = _atlas_for(repertoire, file, atlas_without, learner) if learner == "atlas" else None
    model = _model(learner, repertoire, atlas, seed)
    searcher = SEARCHES[search](
        repertoire.robot,
        threads=threads or 1,
        iterations=iterations or None,
        seconds=search_seconds or None,
    )
    searcher.warm_up()
    memory = Memory(memory_file, repertoire) if memory_file else None
    level_gaits, body = None, repertoire.robot.body
    # Under the default rules, our own algorithms keep no gait that tilts a sound robot far.
    made_by = repertoire.made_by
    if body is not None and ("algorithm" not in made_by or made_by.get("rules") == PAPER):
        level_gaits = partial(_level_gaits, repertoire.parameters, body)
    # A pilot with an atlas has gaits for damage already, and the shipped ones suit only one body.
    escapes = atlas is None and body is not None and walks_as_shipped(body)
    return Pilot(
        repertoire,
        model,
        searcher,
        seed=seed,
        memory=memory,
        level_gaits=level_gaits,
        escape_model=_escape_model if escapes else None,
    )


def make_episodic_pilot(method: str = DEFAULT_METHOD, **options: Any) -> Pilot:
    """As `make_pilot`, for a caller that needs one that stands between episodes."""
    if isinstance(pilot := make_pilot(method, **options), Pilot):
        return pilot
    pilot.close()
    raise InputError(f"{method} does not walk in episodes")


def _gaits_for(
    method: str, robot: FilePath, repertoire: Repertoire | FilePath | None, margin: float | None
) -> tuple[Repertoire, Path | None]:
    """The repertoire, checked against the robot and the method, and the file that it came from."""
    file = None
    if not isinstance(repertoire, Repertoire):
        file = expanded(repertoire or shipped_repertoire(robot, method))
        repertoire = load_repertoire(file)
    repertoire = for_robot(repertoire, robot, file)
    profile, continuous = repertoire.robot, method in CONTINUOUS_METHODS
    maker = f"`{build_command(robot, strides=continuous)}` makes the right ones"
    if continuous and profile.body is None:
        raise InputError(f"{method} needs a hexapod, not the {profile.name} robot", source=file)
    if continuous != (repertoire.periods is not None):
        raise InputError(f"these gaits are not for the {method} method; {maker}", source=file)
    if margin is None and continuous:
        margin = STRIDE_MARGIN_RADII * profile.radius
    if margin is not None:
        repertoire = replace(repertoire, robot=replace(profile, margin=margin))
    return repertoire, file


def _escape_model() -> OutcomeModel:
    repertoire, file = _gaits_for("atlas", DEFAULT_ROBOT, None, None)
    return AtlasModel(repertoire, _atlas_for(repertoire, file, (), "atlas"))


def _level_gaits(gaits: Floats, body: Body) -> NDArray[np.bool_]:
    from rte_ros.simulation.rollout import episode_outcomes

    robot = SampledRobot(body, physics=Physics(engine="surrogate"))
    batches = np.array_split(gaits, 1 + len(gaits) // 200)
    outcomes = np.concatenate([episode_outcomes(batch, robot, FOREIGN_TILT) for batch in batches])
    return np.asarray(np.isfinite(outcomes[:, 0]))


def parts_of(method: str, learner: str | None, search: str | None) -> tuple[str, str]:
    """The names of the method's learner and search, unless others are given."""
    for kind, name, choices in (
        ("method", method, tuple(METHODS)),
        ("learner", learner or LEARNERS[0], LEARNERS),
        ("search", search or "swift", tuple(SEARCHES)),
    ):
        if name not in choices:
            raise InputError(f"unknown {kind} {name!r}; choose from {', '.join(choices)}")
    if method in CONTINUOUS_METHODS and (
        learner in ("gp", "controller") or search in ("paper", "authors")
    ):
        raise InputError(f"{method} has one search, and the learners atlas, local and none")
    return learner or METHODS[method][0], search or METHODS[method][1]


def _atlas_for(
    repertoire: Repertoire, file: Path | None, without: Sequence[str], method: str
) -> Atlas | None:
    """The one beside the repertoire's file, or the shipped one if these are its gaits."""
    if file is not None and atlas_path(file).exists():
        atlas = load_atlas(atlas_path(file))
        if not atlas.belongs_to(repertoire):
            maker = "`rte repertoire atlas`" if repertoire.periods is None else "`rte robot build`"
            cause = f"this atlas is not of the gaits in {file.name}; make it again or remove it"
            cause += f" ({maker} makes one)"
            raise InputError(cause, source=atlas_path(file))
    else:
        atlas = load_atlas(atlas_path(shipped_repertoire(DEFAULT_ROBOT, method)))
        if repertoire.own_body or not atlas.belongs_to(repertoire):
            _log.info("these gaits have no atlas; `rte repertoire atlas` makes learning quicker")
            return None
    return atlas.without(without).with_mirror_images(repertoire)


def _model(learner: str, repertoire: Repertoire, atlas: Atlas | None, seed: int) -> OutcomeModel:
    if learner in ("atlas", "local"):
        return AtlasModel(repertoire, atlas)
    if learner == "controller":
        # Only this baseline needs scikit-learn, which the robot's computer may lack.
        from rte_ros.learning.gp.texplore import ControllerSpaceModel

        return ControllerSpaceModel(repertoire.robot, seed)
    return RepertoireModel(repertoire) if learner == "none" else GaussianProcessModel(repertoire)

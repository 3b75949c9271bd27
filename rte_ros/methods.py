"""Methods: each is a model of outcomes and a search."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rte_ros.errors import InputError
from rte_ros.files.reading import FilePath, expanded
from rte_ros.files.resources import shipped
from rte_ros.geometry import Floats
from rte_ros.learning.atlas.model import AtlasModel
from rte_ros.learning.gp.model import GaussianProcessModel
from rte_ros.learning.memory.store import Memory
from rte_ros.learning.outcomes import OutcomeModel
from rte_ros.learning.prior import RepertoireModel
from rte_ros.model.body import Body
from rte_ros.model.limits import FOREIGN_TILT
from rte_ros.model.physics import Physics, SampledRobot
from rte_ros.model.profiles import DEFAULT_ROBOT, profile_named
from rte_ros.navigation.pilot import Pilot
from rte_ros.planning.dpw_mcts.search import DpwSearch
from rte_ros.planning.expected_cost_mcts.search import ExpectedCostSearch
from rte_ros.planning.search import Search
from rte_ros.repertoire.atlas import Atlas, atlas_path, load_atlas
from rte_ros.repertoire.files import load_repertoire
from rte_ros.repertoire.table import Repertoire

METHODS = {
    "atlas": ("atlas", "swift"),
    "rte": ("gp", "paper"),
    "mcts": ("none", "paper"),
    "gp-texplore": ("controller", "paper"),
}
"""The learner and the search of each."""
LEARNERS = ("atlas", "local", "gp", "controller", "none")
SEARCHES: dict[str, type[Search]] = {"swift": ExpectedCostSearch, "paper": DpwSearch}
DEFAULT_METHOD = "atlas"

_log = logging.getLogger(__name__)


def shipped_repertoire(robot: str, method: str) -> Path:
    """The file of gaits that this method uses by default."""
    if profile_named(robot).body is None:
        return shipped(f"config/repertoires/{robot}.yaml")
    return shipped(f"config/repertoires/hexapod_{'atlas' if method == 'atlas' else '1'}.yaml")


def make_pilot(
    method: str = DEFAULT_METHOD,
    *,
    robot: str = DEFAULT_ROBOT,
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
) -> Pilot:
    """A pilot that is compiled and ready, by default on the repertoire shipped for `robot`.

    `search_seconds` replaces the search's count of `iterations` for each tree with a time budget.
    `learner` and `search` swap one part of the method, for ablations. `margin` replaces the gap
    that is kept between the footprint and an obstacle.
    """
    learner, search = parts_of(method, learner, search)
    file = None
    if not isinstance(repertoire, Repertoire):
        file = expanded(repertoire or shipped_repertoire(robot, method))
        repertoire = load_repertoire(file)
    body = repertoire.robot.body
    if body is not None and repertoire.body_fingerprint != body.fingerprint:
        cause = f"these gaits were made for another body than {body.name}"
        raise InputError(f"{cause}; `rte repertoire build` makes new ones", source=file)
    if margin is not None:
        repertoire = replace(repertoire, robot=replace(repertoire.robot, margin=margin))
    atlas = _atlas_for(repertoire, file, atlas_without) if learner == "atlas" else None
    model = _model(learner, repertoire, atlas, seed)
    searcher = SEARCHES[search](
        repertoire.robot, threads=threads, iterations=iterations or None, seconds=search_seconds
    )
    searcher.warm_up()
    memory = Memory(memory_file, repertoire) if memory_file else None
    level_gaits = None
    # Our own algorithms keep no gait that tilts a sound robot far.
    if body is not None and "algorithm" not in repertoire.made_by:
        level_gaits = partial(_level_gaits, repertoire.parameters, body)
    return Pilot(repertoire, model, searcher, seed=seed, memory=memory, level_gaits=level_gaits)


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
    return learner or METHODS[method][0], search or METHODS[method][1]


def _atlas_for(repertoire: Repertoire, file: Path | None, without: Sequence[str]) -> Atlas | None:
    """The one beside the repertoire's file, or the shipped one if these are its gaits."""
    if file is not None and atlas_path(file).exists():
        atlas = load_atlas(atlas_path(file))
        if not atlas.belongs_to(repertoire):
            cause = f"this atlas is not of the gaits in {file.name}; make it again or remove it"
            raise InputError(cause, source=atlas_path(file))
    else:
        atlas = load_atlas(atlas_path(shipped_repertoire(DEFAULT_ROBOT, "atlas")))
        if not atlas.belongs_to(repertoire):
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

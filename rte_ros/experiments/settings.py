"""What a simulated mission is: the robot, its damage, the method, the place and the targets."""

from dataclasses import dataclass, replace

from rte_ros.errors import InputError
from rte_ros.experiments.soak import soak_faults
from rte_ros.geometry import Point, Pose
from rte_ros.methods import (
    BEST_METHOD,
    CONTINUOUS_METHODS,
    chosen_method,
    parts_of,
    shipped_repertoire,
)
from rte_ros.model.damage import Fault, parse_damage
from rte_ros.model.physics import ENGINES, TERRAINS
from rte_ros.model.profiles import profile_named
from rte_ros.model.rules import PAPER, RESET_FREE, RULES
from rte_ros.model.servo import SERVO_MODELS
from rte_ros.world.arenas import Arena, arena_for
from rte_ros.world.maps import load_map
from rte_ros.world.starts import start_on

MOST_TARGETS = 100_000
LONGEST_DURATION = 36_000


@dataclass(frozen=True, kw_only=True)
class MissionSettings:
    """Plain values only, so that they can be stored and sent to workers. None means the default."""

    robot: str = "hexapod"
    """Or ``wheeled``, or a robot's folder."""
    method: str = BEST_METHOD
    rules: str = RESET_FREE
    """Or ``paper``. A `servo_model` then takes the place of the authors'."""
    learner: str | None = None
    search: str | None = None
    atlas_without: str = ""
    """Kinds of fault, comma-separated, whose robots are left out of the atlas."""
    damage: str = ""
    terrain: str = "flat"
    engine: str | None = None
    servo_model: str | None = None
    arena: str | None = None
    map_file: str | None = None
    start: tuple[float, float, float] | None = None
    targets: int = 30
    waypoints: tuple[Point, ...] | None = None
    """In place of random targets."""
    repertoire_file: str | None = None
    memory_file: str | None = None
    seed: int = 0
    threads: int = 1
    iterations: int | None = None
    search_seconds: float | None = None
    goal_tolerance: float | None = None
    speed_limit: float | None = None
    load_limit: float | None = None
    tripod_period: float | None = None
    tripod_lift: float | None = None
    pose_noise: float = 0.0
    pose_delay: float = 0.0
    physics_error: float = 0.0
    """Mass, friction and servo strength are each off by this share, up or down by the seed."""
    friction: float | None = None
    """A factor on the floor's, which is 1."""
    servo_strength: float | None = None
    """A factor on every servo's torque."""
    give_up_after: int | None = None
    """Episodes for each target, in place of 100."""
    duration: float | None = None
    """Simulated seconds, in place of `targets`. The last target is walked to its end."""
    soak: float | None = None
    """Mean seconds between changes of random faults, on top of `damage`. It needs a `duration`."""

    def __post_init__(self) -> None:
        body = profile_named(self.robot).body
        method = chosen_method(self.method, self.robot, self.repertoire_file)
        object.__setattr__(self, "method", method)
        parts_of(self.method, self.learner, self.search)
        parse_damage(self.damage, self.robot)
        terrains = TERRAINS if body else TERRAINS[:1]
        if self.terrain not in terrains:
            raise InputError(f"the {self.robot} robot's terrain is one of {', '.join(terrains)}")
        for name, choices in (("engine", ENGINES), ("servo_model", SERVO_MODELS)):
            if (value := getattr(self, name)) not in (None, *choices):
                raise InputError(f"unknown {name} {value!r}; choose from {', '.join(choices)}")
        for name, low, high in (
            ("targets", 1, MOST_TARGETS),
            ("seed", 0, 2**63 - 1),
            ("threads", 1, 256),
            ("iterations", 1, 1_000_000),
            ("search_seconds", 0.001, 60),
            ("goal_tolerance", 0.001, 1e6),
            ("speed_limit", 0.01, 10),
            ("load_limit", 0.05, 1),
            ("tripod_period", 0.1, 10),
            ("tripod_lift", 0, 1),
            ("pose_noise", 0, 1),
            ("pose_delay", 0, 1),
            ("physics_error", 0, 0.9),
            ("friction", 0.01, 10),
            ("servo_strength", 0.01, 10),
            ("give_up_after", 1, 1000),
            ("duration", 1, LONGEST_DURATION),
            ("soak", 6, LONGEST_DURATION),
        ):
            value = getattr(self, name)
            if value is not None and not low <= value <= high:
                raise InputError(f"{name} is {value}; it must be from {low} to {high}")
        if body is None and (self.soak or self.friction or self.servo_strength):
            raise InputError("soak, friction and servo_strength are for a hexapod")
        if self.soak and not self.duration:
            raise InputError("a soak needs a duration")
        self._check_rules()

    def _check_rules(self) -> None:
        if self.rules not in RULES:
            raise InputError(f"unknown rules {self.rules!r}; choose from {', '.join(RULES)}")
        if self.rules == PAPER and self.method in CONTINUOUS_METHODS:
            raise InputError(f"the paper's rules need whole episodes, which {self.method} lacks")
        if self.rules == PAPER and self.memory_file:
            cause = "the paper's rules keep no memory: what they teach would mislead a real robot"
            raise InputError(cause, source=self.memory_file)


def gaits_of(settings: MissionSettings) -> str:
    """The mission's repertoire file: its own, or the default for its robot, method and rules."""
    default = (settings.robot, settings.method, settings.rules)
    return settings.repertoire_file or str(shipped_repertoire(*default))


def faults_of(settings: MissionSettings) -> tuple[Fault, ...]:
    """Those of the damage spec, and of the soak."""
    faults = parse_damage(settings.damage, settings.robot)
    if settings.soak and settings.duration:
        faults += soak_faults(settings.soak, settings.duration, settings.seed)
    return faults


def arena_of(settings: MissionSettings) -> Arena:
    """The named arena, with the settings' own map, start and tolerance where they have them."""
    grid = load_map(settings.map_file) if settings.map_file else None
    arena = arena_for(settings.robot, settings.arena, grid)
    if settings.goal_tolerance:
        arena = replace(arena, goal_tolerance=settings.goal_tolerance)
    wanted = None if settings.start is None else Pose(*settings.start)
    start = start_on(arena.map, arena.robot, wanted, arena.start, settings.map_file)
    return replace(arena, start=start)

"""The simulated body among its obstacles, and what motion capture and a map server would say."""

from collections.abc import Callable

from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import OccupancyGrid
from std_msgs.msg import Header, String

from rte_ros.errors import InputError
from rte_ros.geometry import Pose
from rte_ros.model.damage import parse_damage
from rte_ros.model.physics import ENGINES, TERRAINS, Physics, SampledRobot
from rte_ros.model.profiles import DEFAULT_ROBOT, body_named
from rte_ros.model.servo import SERVO_MODELS
from rte_ros.nodes.common import qos
from rte_ros.nodes.common.base import RteNode, status
from rte_ros.nodes.common.messages import WORLD_FRAME, map_message, pose_message
from rte_ros.nodes.common.obstacles import TrackedObstacles
from rte_ros.simulation.hexapod import Hexapod
from rte_ros.simulation.sensing import PoseSensor
from rte_ros.world.arenas import arena_for
from rte_ros.world.grid import OccupancyMap
from rte_ros.world.maps import load_map


class SimWorld:
    """Whoever owns it steps `robot`, and calls `publish_pose` after each step.

    `on_damage` is called when a message on `sim_damage` has replaced the damage.
    """

    def __init__(self, node: RteNode, robot: str, on_damage: Callable[[], None]) -> None:
        damage = node.setting("damage", "", "Faults, such as remove:4 or shorten:0,remove:4@10")
        faults = parse_damage(damage)
        terrain = node.setting("terrain", "flat", "The floor", choices=TERRAINS)
        seed = node.setting("seed", 0, "Of the terrain and the pose noise", limits=(0, 2**31 - 1))
        self._sensor, physics = _sensor(node, seed), _physics(node, robot)
        self.grid, start = _place(node, robot)
        sample = SampledRobot(
            body_named(robot), faults, physics, None if terrain == "flat" else seed
        )
        self.robot = Hexapod(sample, grid=self.grid, start=start)
        self.contacts = 0
        """Episodes in which the robot touched an obstacle."""
        self._touching = False
        self._obstacles = TrackedObstacles(node, self._move_obstacles)
        self._node, self._on_damage = node, on_damage
        node.subscribe(String, "sim_damage", self._set_damage)
        self._poses = node.create_publisher(PoseStamped, "pose", qos.RELIABLE)
        if node.setting("publish_map", True, "Whether to publish the map, latched"):
            maps = node.create_publisher(OccupancyGrid, "map", qos.LATCHED)
            maps.publish(map_message(Header(frame_id=WORLD_FRAME), self.grid))

    def publish_pose(self, stamp: Time) -> None:
        """Publish the torso's pose in `map` as motion capture sees it, and count contacts."""
        self.contacts += self.robot.touched and not self._touching
        self._touching = self.robot.touched
        if seen := self._sensor.read(self.robot.position, self.robot.orientation):
            header = Header(stamp=stamp, frame_id=WORLD_FRAME)
            self._poses.publish(PoseStamped(header=header, pose=pose_message(*seen)))

    def diagnosis(self) -> DiagnosticStatus:
        """The `body` status: the true pose, in metres and radians, the contacts and the damage."""
        pose = self.robot.pose
        truth = {name: f"{getattr(pose, name):.3f}" for name in ("x", "y", "yaw", "tilt")}
        whole, left = self.robot.sample.body.legs, self.robot.condition.body.legs
        shares = (b.links[2].length / a.links[2].length for a, b in zip(whole, left, strict=True))
        truth["damage"] = ",".join(map(str, self.robot.sample.faults))
        truth["tibias"] = ",".join(f"{share:.2f}" for share in shares)
        level = DiagnosticStatus.WARN if self._touching else DiagnosticStatus.OK
        message = "touched an obstacle" if self._touching else "clear"
        return status("body", level, message, {"contacts": self.contacts, **truth})

    def _set_damage(self, message: String) -> None:
        self.robot.set_faults(faults := parse_damage(message.data))
        self._node.get_logger().info(f"The damage is now {','.join(map(str, faults)) or 'none'}")
        self._on_damage()

    def _move_obstacles(self) -> None:
        self.robot.set_obstacles(self.grid, self._obstacles.circles)


def _place(node: RteNode, robot: str) -> tuple[OccupancyMap, Pose]:
    file = node.setting("map_file", "", "A Nav2 map or an arena file; empty for the paper's arena")
    start: list[float] = node.setting("start", [], "x, y, yaw; empty for a place with clearance")
    if len(start) not in (0, 3):
        raise InputError(f"needs x, y and yaw, not {len(start)} values", source="parameter start")
    arena = arena_for(robot, grid=load_map(file) if file else None)
    if not file and not start:
        return arena.map, arena.start
    # It brings in Numba, which the paper's arena can do without.
    from rte_ros.world.starts import start_on

    wanted = Pose(*start) if start else None
    return arena.map, start_on(arena.map, arena.robot, wanted, arena.start, file or None)


def _physics(node: RteNode, robot: str) -> Physics:
    def factor(name: str, what: str) -> float:
        return node.setting(f"{name}_factor", 1.0, f"Scales {what}", limits=(0.1, 10.0))

    engine = node.setting("engine", "", "Empty for PyBullet", choices=("", *ENGINES))
    servos = node.setting("servo_model", "", "Empty for the method's", choices=("", *SERVO_MODELS))
    method = node.setting("method", "", "The planner's, which chooses the default servo model")
    if (method or robot != DEFAULT_ROBOT) and not servos:
        # It brings in Numba, which the simulator can otherwise do without.
        from rte_ros.methods import BEST_METHOD, chosen_method, default_servo_model

        servos = default_servo_model(method or chosen_method(BEST_METHOD, robot))
    return Physics(
        engine=engine or Physics.engine,
        servo_model=servos or Physics.servo_model,
        mass=factor("mass", "the robot's mass"),
        friction=factor("friction", "the floor's friction"),
        strength=factor("strength", "the servos' torque"),
    )


def _sensor(node: RteNode, seed: int) -> PoseSensor:
    setting = node.setting
    return PoseSensor(
        period=Hexapod.period,
        noise=setting("pose_noise", 0.0, "Standard deviation, in metres", limits=(0.0, 1.0)),
        delay=setting("pose_delay", 0.0, "How late poses come, in seconds", limits=(0.0, 1.0)),
        dropout_rate=setting("dropout_rate", 0.0, "Losses of tracking a second", limits=(0, 10)),
        dropout_seconds=setting("dropout_seconds", 0.5, "How long each lasts", limits=(0.02, 60)),
        seed=seed,
    )

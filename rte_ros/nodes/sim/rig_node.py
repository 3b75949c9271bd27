"""A test bench for the real driver: an emulated bus whose servos move the simulated body."""

import time
from contextlib import ExitStack

import numpy as np
from std_msgs.msg import String

from rte_ros.files.reading import blamed_on
from rte_ros.hardware.dynamixel.emulator.bus import EmulatedBus, hexapod_servos
from rte_ros.hardware.dynamixel.emulator.faults import Faults
from rte_ros.hardware.dynamixel.emulator.terminal import Terminal
from rte_ros.hardware.dynamixel.tables import model_named
from rte_ros.model.profiles import body_named
from rte_ros.nodes.common.base import RteNode
from rte_ros.nodes.common.description import robot_setting
from rte_ros.nodes.driver.node import calibration_setting
from rte_ros.nodes.sim.world import SimWorld

_MOVING_PERIODS = 5
"""The body counts as moving for so long after a goal has changed."""
_STANDING_WITHIN = 0.01
"""In radians."""


class RigNode(RteNode):
    """It runs in real time, as the driver does. A `bus_fault` message injects faults."""

    def __init__(self) -> None:
        super().__init__("rte_rig")
        port = self.setting("port", "rte-bench-bus", "The link to make, for the driver to open")
        names = self.setting("models", ["MX-28"], "One servo model, three for each leg, or 18")
        protocol = self.setting("protocol", 0, "1 or 2; 0 for the models' own", choices=(0, 1, 2))
        faults = self.setting("faults", "", "Of the bus, such as latency:16,drop:leg4@20")
        body = body_named(robot := robot_setting(self))
        self._calibration = calibration_setting(self, body)
        with blamed_on("parameter models"):
            models = [model_named(name) for name in names]
            self._servos = hexapod_servos(models, self._calibration, protocol or None)
        for servo in self._servos:
            servo.moved_from_outside = True
        self._world = SimWorld(self, robot, self._follow_damage)
        with ExitStack() as resources:
            resources.callback(self._world.robot.close)
            self._terminal = resources.enter_context(Terminal(EmulatedBus(self._servos), port))
            self._faults = Faults(self._terminal)
            with blamed_on("parameter faults"):
                self._announce(self._faults.inject(faults))
            self._resources = resources.pop_all()
        self._attached = set(range(len(self._servos)))
        self._targets: list[float] = []
        self._still_periods, self._risen = _MOVING_PERIODS, False
        self._remove_lost_limbs()
        self.subscribe(String, "bus_fault", lambda m: self._announce(self._faults.inject(m.data)))
        self.loop.every(self._world.robot.period, self._step)
        self.loop.every(1.0, lambda: self.publish_diagnostics([self._world.diagnosis()]))
        self.get_logger().info(f"Ready: the emulated bus is at {port}")

    def close(self) -> None:
        """Remove the emulated port, and free the physics engine."""
        self._resources.close()

    def _follow_damage(self) -> None:
        self._remove_lost_limbs()
        self.publish_diagnostics([self._world.diagnosis()])

    def _remove_lost_limbs(self) -> None:
        """The servos of a leg that the damage removes go with it."""
        existing = set(self._world.robot.condition.joints)
        with self._terminal.lock:
            for joint in existing ^ self._attached:
                self._servos[joint].connected = joint in existing
        self._attached = existing

    def _count_movement(self, targets: list[float], powered: list[bool]) -> None:
        """The rig hears no commands, so the episodes of a fault's `@N` are 3 s of moving goals."""
        moved = self._risen and targets != self._targets
        # Rising from the floor is no episode.
        if any(powered) and np.abs(targets)[powered].max() < _STANDING_WITHIN:
            self._risen = True
        self._targets, self._still_periods = targets, 0 if moved else self._still_periods + 1
        if self._still_periods < _MOVING_PERIODS:
            self._world.robot.count_movement()
            self._remove_lost_limbs()

    def _announce(self, faults: list[str]) -> None:
        if faults:
            self.get_logger().info(f"Bus fault: {', '.join(faults)}")

    def _step(self) -> None:
        self._announce(self._faults.strike_due())
        robot, calibration = self._world.robot, self._calibration
        targets, powered = [], []
        with self._terminal.lock:
            for joint, servo in enumerate(self._servos):
                servo.advance(time.monotonic())
                targets.append(calibration.joint_angle(joint, servo.goal_angle))
                powered.append(servo.powered)
        self._count_movement(targets, powered)
        robot.drive(np.array(targets), np.array(powered))
        states = robot.joint_states()
        with self._terminal.lock:
            for joint, (angle, speed, torque) in states.items():
                servo, direction = self._servos[joint], calibration.directions[joint]
                servo.angle, servo.speed = calibration.servo_angle(joint, angle), direction * speed
                servo.load = min(max(direction * torque / servo.model.stall_torque, -1.0), 1.0)
        self._world.publish_pose(self.get_clock().now().to_msg())

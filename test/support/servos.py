"""An emulated bus that records what the servos were told, and the real driver on it."""

import time
from contextlib import ExitStack
from itertools import count, pairwise

import numpy as np
import pytest
from support.robots import BODY

from rte_ros.gaits.player import GaitState
from rte_ros.hardware.dynamixel.actuators import Recovery
from rte_ros.hardware.dynamixel.calibration import Calibration
from rte_ros.hardware.dynamixel.driver import Driver, DriverSettings
from rte_ros.hardware.dynamixel.emulator.bus import EmulatedBus, hexapod_servos
from rte_ros.hardware.dynamixel.emulator.faults import Faults
from rte_ros.hardware.dynamixel.emulator.packets import Instruction
from rte_ros.hardware.dynamixel.emulator.terminal import Terminal
from rte_ros.hardware.dynamixel.tables import model_named
from rte_ros.model.body_file import default_body

GAIT = np.array([[1, phase, 0.5, 0.6, phase + 0.25, 0.5] for phase in (0, 0.5) * 3]).ravel()
USUAL = Calibration.of(default_body())
TICK = 0.006
"""Of the coarsest servo, in radians."""


def until(condition, what="the condition", seconds=30.0):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            pytest.fail(f"gave up waiting for {what}")
        time.sleep(0.005)
    return value


class Bench:
    """`goals[joint]` holds the joint angle of each goal that the powered servo was sent."""

    def __init__(self, link, stack, models, protocol, calibration):
        self.calibration, self._stack = calibration, stack
        self.servos = hexapod_servos([model_named(name) for name in models], calibration, protocol)
        self.bus = EmulatedBus(self.servos)
        self.requests, self.goals = [], [[] for _ in self.servos]
        self.bus.on_request = self._record
        self.terminal = stack.enter_context(Terminal(self.bus, link))
        self.port = str(link)
        self.inject = Faults(self.terminal).inject

    def start(self, **recovery_or_settings):
        words = dict(recovery_or_settings)
        recovery = {name: words.pop(name) for name in vars(Recovery()) if name in words}
        settings = DriverSettings(
            port=self.port, calibration=self.calibration, recovery=Recovery(**recovery), **words
        )
        self.driver = Driver(settings)
        self.driver.start()
        self._stack.callback(self._end, self.driver)
        return self.driver

    def standing(self, **settings):
        self.start(**settings)
        self.until_state(GaitState.IDLE)
        return self.driver

    def until_state(self, state):
        until(lambda: self.driver.state is state, f"the state {state.value}")

    def joints_that_are(self, condition):
        report = self.driver.report
        return (
            {each.joint for each in report.joints if each.condition is condition}
            if report
            else None
        )

    def periods(self, number, joint=0):
        """Wait until that joint has been sent this many more goals."""
        wanted = len(self.goals[joint]) + number
        until(lambda: len(self.goals[joint]) >= wanted, f"{number} more goals")

    def angle(self, joint):
        return self.calibration.joint_angle(joint, self.servos[joint].angle)

    def largest_step(self, joint, since=0):
        return max(abs(after - before) for before, after in pairwise(self.goals[joint][since:]))

    def _end(self, driver):
        # Unplugged, it has no body to lower, which saves every test a second.
        driver.begin_closing()
        self.terminal.unplug()
        driver.close()
        assert driver.crash is None

    def _record(self, now, request):
        self.requests.append(request)
        if request.instruction != Instruction.SYNC_WRITE:
            return
        for joint, servo in enumerate(self.servos):
            item = servo.items["goal_position"]
            ids = request.parameters[2 * servo.protocol :: item.size + 1]
            if request.parameters[0] == item.address and servo["id"] in ids and servo.powered:
                self.goals[joint].append(self.calibration.joint_angle(joint, servo.goal_angle))


@pytest.fixture
def bench(tmp_path):
    links = (tmp_path / f"bus{number or ''}" for number in count())
    with ExitStack() as stack:

        def make(*models, protocol=None, faults="", calibration=None):
            made = Bench(
                next(links),
                stack,
                models or ["MX-28"],
                protocol,
                calibration or Calibration.of(BODY),
            )
            made.inject(faults)
            return made

        yield make

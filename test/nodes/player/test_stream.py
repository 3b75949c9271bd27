"""The player's targets, against a clock and measurements of the test's own."""

import numpy as np
import pytest

from rte_ros.gaits.player import CROUCHING, BusyError, GaitState
from rte_ros.model.body_file import default_body
from rte_ros.nodes.player.stream import TargetStream

FOLDED = np.tile([0.2, 1.1, -0.9], 6)
STRIDE = [*[1.0, 0.3, 0.5] * 12, 0.5]


class Bench:
    """Its joints go to each target at once, while `active`."""

    def __init__(self, **options):
        self.stream, self.now = TargetStream(default_body(), **options), 0.0
        self.angles, self.measured, self.active = FOLDED, range(18), True

    def run(self, seconds, listening=True):
        sent = []
        for _ in range(round(seconds * 50)):
            self.now += 0.02
            self.stream.measure({index: self.angles[index] for index in self.measured}, self.now)
            if (targets := self.stream.step(self.now, listening=listening)) is not None:
                sent.append(targets)
                self.angles = targets if self.active else self.angles
        return np.array(sent)

    def walking(self):
        self.run(5)
        self.stream.stride(STRIDE)
        return self.run(0.2)[-1]


def fastest(*rows):
    return np.abs(np.diff(np.vstack(rows), axis=0)).max() * 50


def test_it_waits_for_a_controller_that_listens_and_then_for_one_that_acts():
    bench = Bench()
    assert not len(bench.run(5, listening=False))
    bench.active = False
    assert np.abs(bench.run(5) - FOLDED).max() < 0.2
    with pytest.raises(BusyError, match="controller active"):
        bench.stream.stride(STRIDE)
    bench.active = True
    rising = bench.run(3)
    assert fastest(rising) < 1.0
    assert not rising[-1].any() and bench.stream.state is GaitState.IDLE


def test_what_is_not_measured_is_assumed_aloud_and_a_late_measurement_wins(caplog):
    bench, strict = Bench(), Bench(require_feedback=True)
    bench.measured = strict.measured = ()
    bench.active = False
    assert not len(strict.run(10)) and not len(bench.run(1.9))
    assert not bench.run(2).any() and "assuming the standing pose" in caplog.text
    bench.measured = range(3, 18)
    assert bench.run(0.1)[0] == pytest.approx([0, 0, 0, *FOLDED[3:]], abs=0.01)
    assert "body_leg_0, leg_0_1_2, leg_0_2_3:" in caplog.text


def test_a_halt_holds_to_the_end_and_a_release_eases_into_standing():
    bench = Bench()
    bench.stream.estop(True)
    assert not len(bench.run(5))
    bench.stream.estop(False)
    last = bench.walking()
    bench.stream.estop(True)
    assert last.any() and (bench.run(2) == last).all()
    bench.stream.estop(False)
    after = bench.run(3)
    assert fastest(last, after) < 1.0 and not after[-1].any()
    bench.stream.end(lower=True)
    last = bench.run(0.5)[-1]
    assert not bench.stream.finished
    bench.stream.estop(True)
    assert bench.stream.finished and (bench.run(1) == last).all()


def test_silent_joints_are_a_fault_until_they_answer_and_the_end_lays_the_body_down():
    bench = Bench()
    bench.walking()
    bench.measured = ()
    assert not bench.run(2)[-1].any() and bench.stream.state is GaitState.FAULT
    bench.measured, bench.angles = range(18), FOLDED
    assert fastest(FOLDED, bench.run(3)) < 1.0 and bench.stream.state is GaitState.IDLE
    bench.stream.end(lower=True)
    assert bench.run(3)[-1] == pytest.approx(CROUCHING, abs=1e-3) and bench.stream.finished

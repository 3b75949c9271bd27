"""What each figure means, and its target. docs/performance.md has the measured values."""

from typing import NamedTuple


class Figure(NamedTuple):
    """One measured quantity, with the `most` or the `least` that it should be."""

    label: str
    unit: str = ""
    most: float | None = None
    least: float | None = None

    def meets(self, value: float) -> bool | None:
        """None if it has no target."""
        if self.most is not None:
            return value <= self.most
        return None if self.least is None else value >= self.least

    def shown(self, value: float) -> str:
        """Rounded, with its unit."""
        value *= 100 if self.unit == "%" else 1
        number = f"{value:,.0f}" if abs(value) >= 100 else f"{round(value, 3) + 0.0:.3g}"
        return f"{number} {self.unit}".strip()

    @property
    def target(self) -> str:
        """In words; empty if it has none."""
        if self.most is not None:
            return f"at most {self.shown(self.most)}"
        return "" if self.least is None else f"at least {self.shown(self.least)}"


def _decisions(most_ms: float) -> dict[str, Figure]:
    return {
        "gaits": Figure("gaits"),
        "decision_ms": Figure("decision in a mission, median", "ms", most=most_ms),
        "slowest_decision_ms": Figure("decision in a mission, slowest", "ms"),
        "decision_cpu_ms": Figure("the same decisions replayed (CPU)", "ms"),
        "early_update_ms": Figure("model update after 10 episodes (CPU)", "ms"),
        "late_update_ms": Figure("model update after 10,000 (CPU)", "ms"),
        "early_decision_ms": Figure("decision after 10 episodes (CPU)", "ms"),
        "late_decision_ms": Figure("decision after 10,000 (CPU)", "ms"),
        "late_over_early": Figure("the late decision against the early", "times", most=1.2),
        "memory_growth_mb": Figure("memory gained from 10 to 10,000", "MB", most=1),
    }


FIGURES = {
    "rte": _decisions(40),
    "atlas": _decisions(50),
    "stride": {
        "decision_cpu_ms": Figure("decision with its learning, median (CPU)", "ms", most=20),
        "slow_decision_cpu_ms": Figure("the same, 99th percentile", "ms", most=20),
        "slowest_decision_cpu_ms": Figure("the same, slowest", "ms"),
        "decisions_per_s": Figure("decisions, over the whole mission", "/s", least=5),
        "cpu_share": Figure("planner's share of a core, without ROS", "%", most=0.5),
        # The mission's own record of those ten minutes takes about 1 MB.
        "memory_growth_mb": Figure("memory gained from minute 2 to 12", "MB", most=3),
        "judged_per_s": Figure("strides judged in evolution (CPU)", "/s"),
        "bare_per_s": Figure("the same in mujoco.rollout alone", "/s"),
        "judged_over_bare": Figure("judging against the bare rollout", "%", least=0.8),
    },
    "velocity": {
        "speed_error": Figure("cmd_vel with a leg gone: error in speed, median", "%", most=0.15),
        "worst_speed_error": Figure("the same, worst", "%", most=0.15),
        "turn_error_rad_s": Figure("error in turn, median", "rad/s", most=0.1),
        "worst_turn_error_rad_s": Figure("the same, worst", "rad/s", most=0.1),
    },
    "search": {
        "iterations_per_s": Figure("iterations, compiled", "/s"),
        "interpreted_iterations_per_s": Figure("iterations, interpreted", "/s"),
        "compiled_over_interpreted": Figure("compiled against interpreted", "times"),
        "one_thread_ms": Figure("decision on one thread", "ms"),
        "two_threads_ms": Figure("decision on two threads", "ms"),
        "two_threads_speedup": Figure("two threads against one", "times", least=1.7),
        "trees_speedup": Figure("the same for the trees alone", "times"),
    },
    "maps": {
        "small_guide_ms": Figure("cost-to-go, 200 x 200 cells (CPU)", "ms"),
        "medium_guide_ms": Figure("cost-to-go, 632 x 632 (CPU)", "ms"),
        "large_guide_ms": Figure("cost-to-go, 2,000 x 2,000 (CPU)", "ms"),
        "small_guide_mb": Figure("its peak memory, 200 x 200", "MB"),
        "medium_guide_mb": Figure("its peak memory, 632 x 632", "MB"),
        "large_guide_mb": Figure("its peak memory, 2,000 x 2,000", "MB"),
        # Ten times, with a tenth to spare for the noise of a timing.
        "time_growth": Figure("time for the last tenfold in cells", "times", most=11),
        "memory_growth": Figure("memory for the last tenfold", "times", most=11),
        "first_command_s": Figure("first command on a new 2,000 x 2,000 map", "s", most=1),
        "next_command_s": Figure("first command to its next waypoint", "s", most=1),
    },
    "simulator": {
        "episodes_per_s": Figure("episodes (CPU)", "/s"),
        "python_share": Figure("share outside PyBullet (CPU)", "%"),
    },
    "engines": {
        "pybullet_per_s": Figure("episodes on motors, PyBullet (CPU)", "/s"),
        "mujoco_per_s": Figure("the same in mujoco.rollout", "/s"),
        "surrogate_per_s": Figure("episodes in the surrogate", "/s"),
        "surrogate_speedup": Figure("the surrogate against MuJoCo", "times"),
    },
    "workers": {
        "one_worker_per_s": Figure("gaits evaluated by one Dask worker", "/s"),
        "two_workers_per_s": Figure("gaits evaluated by two", "/s"),
        "two_workers_speedup": Figure("two workers against one", "times", least=1.8),
        "machine_speedup": Figure("the same work with no scheduling at all", "times"),
    },
    "startup": {
        "first_command_s": Figure("new process to first command", "s"),
        "first_ever_s": Figure("the same with nothing compiled yet", "s"),
        "peak_memory_mb": Figure("peak memory", "MB"),
    },
    "planner": {
        "ready_s": Figure("rte_planner ready", "s", most=3),
        "memory_mb": Figure("peak memory", "MB", most=300),
        "idle_cpu_share": Figure("of a core, idle with poses at 100 Hz", "%", most=0.1),
        "stop_median_ms": Figure("guard's stop, poses at 240 Hz, median", "ms"),
        "stop_worst_ms": Figure("guard's stop, slowest", "ms", most=30),
    },
    "driver": {
        # A count over ten seconds can be a period short.
        "rate_hz": Figure("goal writes: a leg absent, 16 ms latency", "Hz", least=49.5),
        "largest_gap_ms": Figure("largest gap between them", "ms", most=40),
        "cpu_share": Figure("of a core", "%", most=0.25),
    },
    "view": {
        "browsers": Figure("pages in Chromium, beside a stuck one"),
        "rate_hz": Figure("the driver's goal writes", "Hz", least=49.5),
        "largest_gap_ms": Figure("largest gap between them", "ms", most=40),
        "stop_median_ms": Figure("guard's stop, median", "ms"),
        "stop_worst_ms": Figure("guard's stop, slowest", "ms", most=30),
        "cpu_share": Figure("rte_view, of a core", "%"),
        "memory_mb": Figure("its peak memory", "MB"),
        "memory_growth_mb": Figure("memory gained from minute 6 to 60", "MB", most=1),
    },
}

"""Runs the sections of `rte bench`, and describes the machine."""

import os
import platform
import re
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from rte_ros.benchmarks.workload import Workload
from rte_ros.errors import RteError


def measure(section: str, workload: Workload) -> dict[str, float]:
    """A section's libraries are imported only when it runs, so the others work without them."""
    watch = 1.0 if workload.quick else 10.0
    module, function, arguments = {
        "rte": ("decisions", "measure", (workload, "rte")),
        "atlas": ("decisions", "measure", (workload, "atlas")),
        "engines": ("simulator", "measure_engines", (workload,)),
        "workers": ("simulator", "measure_workers", (workload,)),
        "startup": ("startup", "measure", (workload.quick,)),
        "planner": ("planner", "measure", (watch,)),
        "driver": ("driver", "measure", (watch,)),
        "view": ("view", "measure", (watch, 30 if workload.quick else 3600)),
    }.get(section, (section, "measure", (workload,)))
    try:
        return dict(getattr(import_module(f"{__package__}.{module}"), function)(*arguments))
    except ModuleNotFoundError as error:
        raise RteError(f"it needs {error.name}, which is not installed") from None


def hardware() -> dict[str, str | float]:
    """The processor, the memory, the versions and the load, to quote beside the figures."""
    names = re.findall(r"(?m)^(?:model name|Model)\s*: (.+)", Path("/proc/cpuinfo").read_text())
    return {
        "processor": names[0] if names else platform.machine(),
        "cores": len(os.sched_getaffinity(0)),
        "memory_gb": round(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 1e9),
        "system": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
        "numpy": version("numpy"),
        "numba": version("numba"),
        "load": round(os.getloadavg()[0], 2),
    }

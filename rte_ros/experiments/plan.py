"""An experiment: scenarios, each a comparison of variants over the same replicated missions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from itertools import zip_longest

from rte_ros.errors import InputError
from rte_ros.experiments.identity import Mission
from rte_ros.model.rules import PAPER, PAPER_NOTICE

INTACT = "intact"
"""The label of the variant that recovered capability is measured against."""
MEASURES = ("episodes", "seconds")


@dataclass(frozen=True, kw_only=True)
class Variant:
    """One method or setting of a comparison."""

    label: str
    missions: tuple[Mission, ...]
    """One for each replicate."""
    paper: float | None = None
    """The published episodes per target."""

    @property
    def rules(self) -> str:
        """Those of all its missions."""
        return self.missions[0].settings.rules

    @property
    def full_label(self) -> str:
        """The label, for a place where nothing else tells of the paper's rules."""
        return f"{self.label}, {PAPER_NOTICE}" if self.rules == PAPER else self.label


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """One comparison: variants that walk to the same targets."""

    name: str
    note: str = ""
    headline: str = ""
    """Its label in the headline picture and table, if it is in them."""
    variants: tuple[Variant, ...]
    """The others are tested against the first."""


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """What a scenario file describes."""

    title: str
    note: str = ""
    measure: str = MEASURES[0]
    """What a target costs."""
    scenarios: tuple[Scenario, ...]

    def missions(self) -> list[Mission]:
        """Each distinct mission once, replicate by replicate, so that a partial run is even."""
        columns = [variant.missions for each in self.scenarios for variant in each.variants]
        in_order = (mission for row in zip_longest(*columns) for mission in row if mission)
        return list({mission.key: mission for mission in in_order}.values())

    def under(self, rules: str) -> "Experiment":
        """The scenarios that have a variant under these rules."""
        kept = tuple(s for s in self.scenarios if any(v.rules == rules for v in s.variants))
        if not kept:
            raise InputError(f"every scenario names other rules than {rules}", source="--rules")
        return replace(self, scenarios=kept)

    def only(self, patterns: Sequence[str]) -> "Experiment":
        """The scenarios whose name, or its part before a slash, matches a shell pattern."""
        names = [scenario.name for scenario in self.scenarios]
        chosen: set[str] = set()
        for pattern in patterns:
            matches = [name for name in names if _matches(name, pattern)]
            if not matches:
                cause = f"no scenario matches {pattern!r}; choose from {', '.join(names)}"
                raise InputError(cause, source="--only")
            chosen.update(matches)
        kept = tuple(scenario for scenario in self.scenarios if scenario.name in chosen)
        return replace(self, scenarios=kept)


def _matches(name: str, pattern: str) -> bool:
    return any(
        pattern == part or fnmatchcase(part, pattern) for part in (name, name.partition("/")[0])
    )

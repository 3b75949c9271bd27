"""Reads an experiment from its YAML file. docs/experiments.md describes the format."""

import itertools
import math
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rte_ros.errors import InputError
from rte_ros.experiments import fields
from rte_ros.experiments.identity import Identifier, Mission
from rte_ros.experiments.plan import INTACT, MEASURES, Experiment, Scenario, Variant
from rte_ros.files.numbers import number
from rte_ros.files.reading import shown
from rte_ros.files.versions import check_version
from rte_ros.files.yaml_text import read_document
from rte_ros.methods import BEST_METHOD, chosen_method

FORMAT = 1
DEFAULT_REPLICATES = 8
MOST_REPLICATES = 1000
MOST_SCENARIOS = 200
MOST_VARIANTS = 12
MOST_MISSIONS = 50_000

_FILE_KEYS = ("format", "title", "note", "measure", "replicates", "defaults", "scenarios")
_SCENARIO_KEYS = (
    *("name", "note", "headline", "replicates"),
    *("variants", INTACT, "per_replicate", "paper"),
)

Values = dict[str, Any]


def load_experiment(
    path: Path, replicates: int | None = None, rules: str | None = None
) -> Experiment:
    """`replicates` replaces the file's numbers, in every scenario.

    `rules` hold where the file names none, and scenarios that name only others are left out.
    """
    experiment = _Reader(path, replicates).experiment({"rules": [rules]} if rules else {})
    return experiment.under(rules) if rules else experiment


class _Reader:
    """Reads one file, and counts its scenarios and missions against the limits."""

    def __init__(self, path: Path, replicates: int | None) -> None:
        self._path, self._chosen_replicates = path, replicates
        self._document = read_document(path)
        self._identifier = Identifier()
        self._scenarios: list[Scenario] = []
        self._missions, self._measure = 0, MEASURES[0]

    def experiment(self, defaults: Values) -> Experiment:
        """The whole file, checked. Its own defaults replace these."""
        top = self._document.value
        with self._at(top, "format"):
            if not isinstance(top, dict):
                raise InputError(f"holds {shown(top)}, not a mapping with the key scenarios")
            check_version(top.get("format", FORMAT), FORMAT, "scenario", "format")
        self._document.allow_only(top, _FILE_KEYS)
        self._document.require(top, ["scenarios"])
        with self._at(top, "title"):
            title = fields.label(top.get("title", self._path.stem[: fields.LONGEST_LABEL]), "title")
        with self._at(top, "measure"):
            self._measure = top.get("measure", self._measure)
            if self._measure not in MEASURES:
                raise InputError(f"measure is {shown(self._measure)}, not {' or '.join(MEASURES)}")
        defaults = defaults | self._settings(self._mapping(top, "defaults", fields.DEFAULTS))
        replicates, entries = self._replicates(top, DEFAULT_REPLICATES), top["scenarios"]
        with self._at(top, "scenarios"):
            if not isinstance(entries, list) or not entries:
                raise InputError(f"scenarios is {shown(entries)}, not a list of one or more")
        for index in range(len(entries)):
            with self._at(entries, index):
                given = self._mapping(entries, index, (*_SCENARIO_KEYS, *fields.DEFAULTS))
                self._add_scenarios(given, defaults, replicates)
                _refuse_repeats([scenario.name for scenario in self._scenarios], "the name")
        note, scenarios = self._note(top), tuple(self._scenarios)
        return Experiment(title=title, note=note, measure=self._measure, scenarios=scenarios)

    def _add_scenarios(self, given: Values, defaults: Values, replicates: int) -> None:
        """One for each combination of the settings that are lists."""
        with self._at(given, "name"):
            name = fields.label(given.get("name"), "the scenario's name")
        with self._at(given, "headline"):
            headline = fields.label(given["headline"], "headline") if "headline" in given else ""
        turns = self._per_replicate(given)
        replicates = self._replicates(given, max(map(len, turns.values()), default=replicates))
        options = defaults | self._settings(given)
        options = {key: values for key, values in options.items() if key not in turns}
        changes = self._variant_changes(given, options)
        count = math.prod(map(len, options.values()))
        self._missions += count * len(changes) * replicates
        if len(self._scenarios) + count > MOST_SCENARIOS or self._missions > MOST_MISSIONS:
            limits = f"{MOST_SCENARIOS} scenarios and {MOST_MISSIONS:,} missions"
            raise InputError(f"an experiment holds at most {limits}")
        published = self._published(given, changes, count)

        for index, chosen in enumerate(itertools.product(*options.values())):
            base = dict(zip(options, chosen, strict=True))
            listed = [fields.short_name(base[key]) for key in options if len(options[key]) > 1]
            variants = tuple(
                Variant(
                    label=label,
                    missions=self._replicated(base, turns, change, replicates),
                    paper=published[label][index],
                )
                for label, change in changes.items()
            )
            full_name, note = "/".join([name, *listed]), self._note(given)
            heading = headline and ", ".join([headline, *listed])
            self._scenarios.append(
                Scenario(name=full_name, note=note, headline=heading, variants=variants)
            )

    def _variant_changes(self, given: Values, options: Values) -> dict[str, Values]:
        """What each variant changes, by label. Takes a list of methods out of `options`."""
        if "variants" in given:
            if len(options.get("method", ())) > 1:
                raise InputError("give either variants or a list of methods, not both")
            named = self._mapping(given, "variants")
            labels = [fields.label(key, "a variant's label") for key in named]
            _refuse_repeats(labels, "the label")
            changes = {
                label: self._change(named, key) for label, key in zip(labels, named, strict=True)
            }
        else:
            methods = options.pop("method", None) or _default_methods(options)
            changes = {method: {"method": method} for method in methods}
        if not 1 <= len(changes) <= MOST_VARIANTS:
            raise InputError(f"a scenario compares 1 to {MOST_VARIANTS} variants")
        if given.get(INTACT, False) is not False:
            if INTACT in changes:
                raise InputError(f"{INTACT} is given twice: as a key and among the variants")
            first = next(iter(changes.values()))
            change = first if given[INTACT] is True else first | self._change(given, INTACT)
            changes[INTACT] = change | {"damage": ""}
        return changes

    def _change(self, holder: Values, label: str) -> Values:
        given = self._mapping(holder, label, fields.DEFAULTS)
        for key, entry in given.items():
            with self._at(given, key):
                if key in fields.TARGET_SETTINGS:
                    raise InputError(f"variants share their targets: set {key} for the scenario")
                if fields.is_list(key, entry):
                    raise InputError(f"a variant takes one {key}, not a list")
        return {key: values[0] for key, values in self._settings(given).items()}

    def _per_replicate(self, given: Values) -> Values:
        turns = self._mapping(given, "per_replicate", fields.DEFAULTS)
        for key in turns:
            if key in given or key in ("method", "robot", "rules"):
                with self._at(turns, key):
                    raise InputError(f"{key} is set for the whole scenario")
        return self._settings(turns, repeats=True)

    def _settings(self, given: Values, *, repeats: bool = False) -> Values:
        """Each mission setting in `given`, as a list of checked values."""
        settings = {}
        for key in filter(fields.DEFAULTS.__contains__, given):
            with self._at(given, key):
                entries = given[key] if fields.is_list(key, given[key]) else [given[key]]
                if not 1 <= len(entries) <= MOST_REPLICATES:
                    raise InputError(f"the list of {key} must hold 1 to {MOST_REPLICATES} values")
                settings[key] = [fields.setting(key, each, self._path.parent) for each in entries]
                if not repeats:
                    _refuse_repeats(settings[key], key)
        return settings

    def _replicated(
        self, base: Values, turns: Values, change: Values, replicates: int
    ) -> tuple[Mission, ...]:
        missions = []
        for replicate in range(replicates):
            seed = {"seed": base.get("seed", fields.DEFAULTS["seed"]) + replicate}
            turn = {key: values[replicate % len(values)] for key, values in turns.items()}
            missions.append(self._identifier.mission(base | seed | turn | change))
        if len({mission.key for mission in missions}) < replicates:
            raise InputError("two replicates would be the same mission; give each its own seed")
        return tuple(missions)

    def _published(
        self, given: Values, labels: Collection[str], count: int
    ) -> dict[str, list[float | None]]:
        figures, published = self._mapping(given, "paper", labels), {}
        if figures and self._measure != "episodes":
            with self._at(given, "paper"):
                raise InputError("the paper's figures are episodes, and this file measures seconds")
        for label in labels:
            with self._at(figures, label):
                entry = figures.get(label)
                entries = entry if isinstance(entry, list) else [entry] * count
                if len(entries) != count:
                    raise InputError(f"give one figure, or one for each of {count} combinations")
                published[label] = [None if each is None else _figure(each) for each in entries]
        return published

    def _replicates(self, holder: Values, usual: int) -> int:
        with self._at(holder, "replicates"):
            count = fields.whole_number(holder.get("replicates", usual), "replicates")
            if not 1 <= count <= MOST_REPLICATES:
                raise InputError(f"replicates is {count}; it must be from 1 to {MOST_REPLICATES}")
        return self._chosen_replicates or count

    def _note(self, holder: Values) -> str:
        with self._at(holder, "note"):
            return fields.text(holder.get("note") or "", "note").strip()

    def _mapping(self, holder: Any, key: str | int, keys: Collection[str] | None = None) -> Values:
        """Empty if it is absent."""
        value = holder.get(key) if isinstance(holder, dict) else holder[key]
        if value is None:
            return {}
        if not isinstance(value, dict):
            with self._at(holder, key):
                what = "a scenario" if isinstance(key, int) else shown(key)
                raise InputError(f"{what} is {shown(value)}, not a mapping")
        self._document.allow_only(value, value if keys is None else keys)
        return value

    @contextmanager
    def _at(self, holder: object, key: object) -> Iterator[None]:
        """A refusal inside names this file and line, even one that is about another file."""
        with self._document.at(holder, key):
            try:
                yield
            except InputError as error:
                if error.source != self._path:
                    raise InputError(str(error)) from None
                raise


def _default_methods(options: Values) -> list[str]:
    robots, files = (
        options.get(key, [fields.DEFAULTS[key]]) for key in ("robot", "repertoire_file")
    )
    methods = {chosen_method(BEST_METHOD, robot, file) for robot in robots for file in files}
    if len(methods) > 1:
        raise InputError("these robots have different default methods, so name a method")
    return list(methods)


def _figure(entry: object) -> float:
    if (episodes := number(entry, "the paper's figure")) <= 0:
        raise InputError(f"the paper's figure is {episodes:g}, not above zero")
    return episodes


def _refuse_repeats(values: list[Any], name: str) -> None:
    for value, count in Counter(values).items():
        if count > 1:
            raise InputError(f"{name} {shown(value)} is given {count} times")

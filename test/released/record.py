"""What release 0.1.0 offers, as YAML in `0.1.0/`, and the rule for what is compatible with it.

The tests beside this file describe the present code as plain data, which may only add to the
record. When one fails, mend the code and leave the record. To write a part that is missing, run
its test with RECORD_RELEASE=1 and a checkout of the release on PYTHONPATH.
"""

import os
from pathlib import Path

import yaml

FOLDER = Path(__file__).with_name("0.1.0")
SAMPLES = Path(__file__).parents[1] / "samples"
RECORDING = os.environ.get("RECORD_RELEASE") == "1"


def assert_kept(part, present):
    """Fails with every way in which `present` departs from this part of the record."""
    path = FOLDER / f"{part}.yaml"
    if RECORDING and not path.exists():
        path.write_text(yaml.safe_dump(present, default_flow_style=None, width=100))
    found = list(breaks(recorded(part), present, part))
    assert not found, "\n".join(found)


def recorded(part):
    """One file of the record."""
    return yaml.safe_load((FOLDER / f"{part}.yaml").read_text())


def breaks(old, new, place=""):
    """Mappings may gain keys. Other values stay as they are, but for the lists in `_RULES`."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key not in new:
                yield f"{place}/{key} is gone"
            elif key not in _RULES or not isinstance(value, list):
                yield from breaks(value, new[key], f"{place}/{key}")
            elif not _RULES[key](value, new[key]):
                yield f"{place}/{key} was {value}, and is {new[key]}"
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from breaks(*pair, f"{place}/{index}")
    elif type(old) is not type(new) or old != new:
        yield f"{place} was {old!r:.200}, and is {new!r:.200}"


def _takes_the_same_calls(old, new):
    """Each is a list such as ["a", "b=1", "*", "c=2"], with "*" before the keyword-only ones."""
    names, new_names = ([each.partition("=")[0] for each in side] for side in (old, new))
    positional = names[: names.index("*")] if "*" in names else names
    return (
        new_names[: len(positional)] == positional
        and all(each in new or each in new_names for each in old if each != "*")
        and all("=" in each or each in old or each.startswith("*") for each in new)
    )


_RULES = {
    "signature": _takes_the_same_calls,
    "choices": lambda old, new: new is None or set(old) <= set(new),
    "includes": lambda old, new: set(old) <= set(new),
    "required": lambda old, new: set(new) <= set(old),
}

"""Reading a parameter's value as the type that its default has."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, cast

from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor

from rte_ros.errors import InputError

_KIND_WORDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


@dataclass(frozen=True)
class Rule:
    """What a parameter may hold. For a list, `kind`, `limits` and `choices` bind each item."""

    name: str
    kind: type
    is_list: bool
    limits: tuple[float, float] | None
    choices: Collection[Any] | None
    length: int | None

    def checked(self, value: object) -> Any:
        """The value as this rule's type. Raises `InputError`, naming the parameter, if bad."""
        if not self.is_list:
            return self._item(value)
        items = self._items(value)
        if self.length is not None and len(items) != self.length:
            raise self._refusal(f"needs {self.length} values, not {len(items)}")
        return [self._item(item) for item in items]

    def descriptor(self, description: str) -> ParameterDescriptor:
        """The rule as `ros2 param describe` shows it."""
        descriptor = ParameterDescriptor(description=description, read_only=True)
        if self.choices:
            descriptor.additional_constraints = f"one of {self._listed_choices()}"
        elif self.limits and self.is_list:
            descriptor.additional_constraints = "each from {:g} to {:g}".format(*self.limits)
        elif self.limits and self.kind is int:
            low, high = map(int, self.limits)
            descriptor.integer_range = [IntegerRange(from_value=low, to_value=high)]
        elif self.limits:
            least, most = map(float, self.limits)
            descriptor.floating_point_range = [FloatingPointRange(from_value=least, to_value=most)]
        return descriptor

    def _items(self, value: object) -> Sequence[object]:
        if value is None:  # How rcl hands over `[]`.
            return []
        if isinstance(value, str):  # As launch arguments give a list: "1,2,0".
            return [word.strip() for word in value.strip(" []").split(",") if word.strip()]
        return list(value) if isinstance(value, Sequence) else [value]

    def _item(self, given: object) -> Any:
        value = self._converted(given)
        if type(value) is not self.kind:
            raise self._refusal(f"must be {_KIND_WORDS[self.kind]}, not {given!r:.80}")
        if isinstance(value, float) and not math.isfinite(value):
            raise self._refusal(f"must be finite, not {value}")
        if self.limits and not self.limits[0] <= cast(float, value) <= self.limits[1]:
            low, high = self.limits
            raise self._refusal(f"{given} is out of range: it must be from {low:g} to {high:g}")
        if self.choices and value not in self.choices:
            raise self._refusal(f"{given!r:.80} is not one of {self._listed_choices()}")
        return value

    def _converted(self, value: object) -> Any:
        if isinstance(value, bool):
            # YAML reads a bare y or n, as in an axis's name, as a truth value.
            letter = "y" if value else "n"
            return letter if self.choices and letter in self.choices else value
        if self.kind is bool and isinstance(value, str):
            return {"true": True, "false": False}.get(value.lower(), value)
        if self.kind is str and isinstance(value, int | float):
            return str(value)
        if self.kind in (int, float) and isinstance(value, int | float | str):
            try:
                number = float(value)
            except ValueError:
                return value
            return int(number) if self.kind is int and number.is_integer() else number
        return value

    def _listed_choices(self) -> str:
        return ", ".join(str(choice) or '""' for choice in self.choices or ())

    def _refusal(self, cause: str) -> InputError:
        return InputError(cause, source=f"parameter {self.name}")

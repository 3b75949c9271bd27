contacts: int
decision_seconds: {max: float, median: float}
episodes_per_target: float
falls: int
hint: {speed_left: str, suspect_leg: str}
reached: int
targets:
- {episodes: int, reached: bool, reason: str, x: float, y: float}

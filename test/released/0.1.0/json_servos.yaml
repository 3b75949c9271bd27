baud_rate: int
missing: []
protocol: int
servos:
- {baud_rate: int, id: int, joint: str, model: str, protocol: int, temperature: int, trouble: str, voltage: float}

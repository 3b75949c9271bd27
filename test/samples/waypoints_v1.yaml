waypoints:
  - [4, 0]
  - {x: -0.5, y: 1.25}

format_version: 1
bounds: [-0.25, -0.25, 4.75, 5.25]  # x_min, y_min, x_max, y_max
resolution: 0.025
mission:
  robot: hexapod
  start: [3.5, 1.0, 3.141592653589793]
  target_distance: 2.83
  target_spread: 0.1
  target_clearance: 0.3
  goal_tolerance: 0.2
circles:  # x, y, radius
  - [2.25, 2.5, 0.25]

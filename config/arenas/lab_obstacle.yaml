# After the paper's physical experiment with a central obstacle, in metres. The paper gives the
# distance between targets and the tolerance; the room and the start are the simulated hexapod's.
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
  # The obstacle.
  - [2.25, 2.5, 0.25]
  # The border.
  - [0.0, 0.0, 0.25]
  - [0.5, 0.0, 0.25]
  - [1.0, 0.0, 0.25]
  - [1.5, 0.0, 0.25]
  - [2.0, 0.0, 0.25]
  - [2.5, 0.0, 0.25]
  - [3.0, 0.0, 0.25]
  - [3.5, 0.0, 0.25]
  - [4.0, 0.0, 0.25]
  - [4.5, 0.0, 0.25]
  - [4.5, 0.5, 0.25]
  - [4.5, 1.0, 0.25]
  - [4.5, 1.5, 0.25]
  - [4.5, 2.0, 0.25]
  - [4.5, 2.5, 0.25]
  - [4.5, 3.0, 0.25]
  - [4.5, 3.5, 0.25]
  - [4.5, 4.0, 0.25]
  - [4.5, 4.5, 0.25]
  - [4.5, 5.0, 0.25]
  - [4.0, 5.0, 0.25]
  - [3.5, 5.0, 0.25]
  - [3.0, 5.0, 0.25]
  - [2.5, 5.0, 0.25]
  - [2.0, 5.0, 0.25]
  - [1.5, 5.0, 0.25]
  - [1.0, 5.0, 0.25]
  - [0.5, 5.0, 0.25]
  - [0.0, 5.0, 0.25]
  - [0.0, 4.5, 0.25]
  - [0.0, 4.0, 0.25]
  - [0.0, 3.5, 0.25]
  - [0.0, 3.0, 0.25]
  - [0.0, 2.5, 0.25]
  - [0.0, 2.0, 0.25]
  - [0.0, 1.5, 0.25]
  - [0.0, 1.0, 0.25]
  - [0.0, 0.5, 0.25]

# Two rooms, and a door of 0.74 m at the origin.
format_version: 1
bounds: [-2.2, -1.4, 2.2, 1.4]  # x_min, y_min, x_max, y_max
resolution: 0.01
polygons:
  - [[-0.05, 0.37], [0.05, 0.37], [0.05, 1.4], [-0.05, 1.4]]
  - [[-0.05, -0.37], [0.05, -0.37], [0.05, -1.4], [-0.05, -1.4]]

# An arena file, in metres: a room with a pillar and a crate.
format_version: 1
bounds: [-1.5, -2.0, 5.5, 2.5]  # x_min, y_min, x_max, y_max
circles:                        # x, y, radius
  - [2.0, 0.0, 0.4]
polygons:                       # corners, in order
  - [[1.5, 1.7], [2.5, 1.7], [2.5, 2.5], [1.5, 2.5]]

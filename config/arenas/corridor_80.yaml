# A corridor 0.8 m wide, with a right-angled bend at the origin, between two rooms.
format_version: 1
bounds: [-2.8, -0.8, 0.8, 2.8]  # x_min, y_min, x_max, y_max
resolution: 0.01
polygons:
  - [[-1.2, 0.4], [-0.4, 0.4], [-0.4, 1.2], [-1.1, 1.2], [-1.1, 2.8], [-2.8, 2.8], [-2.8, 1.1], [-1.2, 1.1]]
  - [[-1.2, -0.4], [-1.2, -0.8], [0.8, -0.8], [0.8, 1.2], [0.4, 1.2], [0.4, -0.4]]

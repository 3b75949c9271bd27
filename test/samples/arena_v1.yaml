format_version: 1
bounds: [-1, -1, 3, 2]
resolution: 0.05
circles:
  - [0, 0, 0.25]
  - {x: 2, y: 1, radius: 0.3}
polygons:
  - [[1, -0.5], [1.5, -0.5], [1.5, 0], [1, 0], [1, -0.5]]

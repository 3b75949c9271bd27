cells_sha256: 80c2e206ac902122952410b34c50b95f33292b1ba7d11357afa1da00ffeb200c
circles:
- [2.25, 2.5, 0.25]
goal_tolerance: 0.2
height: 220
origin: [-0.25, -0.25, 0.0]
polygons: []
resolution: 0.025
robot: hexapod
start: [3.5, 1.0, 3.141592653589793]
target_clearance: 0.3
target_distance: 2.83
target_spread: 0.1
width: 200

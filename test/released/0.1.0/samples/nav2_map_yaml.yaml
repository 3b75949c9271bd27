cells_sha256: 104909218b53ba5d25ae6f04de7f155e6fe9a43b4ef167c09c9bb29517cdb617
circles: []
height: 2
origin: [-1.0, 2.0, 0.25]
polygons: []
resolution: 0.5
width: 3

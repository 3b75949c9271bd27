cells_sha256: 1fcb859f80c841bbc9774ad21edd410978eeda817e0d96f711f653840bbe96fa
circles:
- [0.0, 0.0, 0.25]
- [2.0, 1.0, 0.3]
height: 60
origin: [-1.0, -1.0, 0.0]
polygons:
- - [1.0, -0.5]
  - [1.5, -0.5]
  - [1.5, 0.0]
  - [1.0, 0.0]
resolution: 0.05
width: 80

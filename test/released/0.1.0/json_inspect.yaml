arena_v1.yaml:
  at: occupied
  free: 4480
  height: 60
  kind: map
  occupied: 320
  origin: [-1.0, -1.0, 0.0]
  resolution: 0.05
  unknown: 0
  width: 80
atlas_v1.npz:
  faults: {lock: 1, remove: 1, shorten: 1}
  fingerprint: 0123456789abcdef
  gaits: 2
  kind: atlas
  robots: 3
memory_v1.log:
  damaged: 0
  endings: {complete: 1, obstacle: 1, tipped: 1}
  episodes: 3
  fingerprint: cbb6b742292f542d
  kind: memory
  robot: hexapod
repertoire_v1.csv:
  farthest: 0.5
  fingerprint: cbb6b742292f542d
  gaits: 3
  kind: repertoire
  made_by: {imported_from: CSV}
  robot: hexapod
repertoire_v1.yaml:
  farthest: 0.5
  fingerprint: cbb6b742292f542d
  gaits: 3
  kind: repertoire
  made_by: {evaluations: 3, method: made-up sample, tilt_limit: 0.3}
  robot: hexapod
waypoints_v1.csv:
  kind: waypoints
  waypoints:
  - [4.0, 0.0]
  - [-0.5, 1.25]

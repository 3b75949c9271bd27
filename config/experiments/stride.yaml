# Walking without stopping, in seconds:  rte experiment stride [--only NAME]
# Damage 1 is shorten:1, damage 2 is shorten:0, and damage 3 is shorten:0,remove:4.
# The tripod's period and lift are the best of tripod-tuning, and rte's gaits of rte-tuning.
format: 1
title: The stride method, in seconds
note: Every method runs on motor-like servos, learns from nothing, and sees only poses.
measure: seconds
replicates: 8

defaults:
  method: stride
  engine: mujoco
  servo_model: motor
  targets: 30
  seed: 2000  # Seeds below 1000 are for tuning.

scenarios:
  - name: mujoco/intact
    headline: Intact
    variants:
      stride: {}
      tripod: {method: tripod, tripod_period: 0.35, tripod_lift: 0.9}
      atlas: {method: atlas}
      rte: {method: rte, repertoire_file: hexapod_1.yaml}  # Made for the sound robot.

  - name: mujoco/damage-1
    headline: Middle leg short
    damage: shorten:1
    note: &short Tripod learns nothing, so it walks only four targets. A miss is charged only its 60 s.
    variants: &methods
      stride: {}
      tripod: {method: tripod, tripod_period: 0.35, tripod_lift: 0.9, targets: 4, give_up_after: 20}
      atlas: {method: atlas}
      rte: {method: rte, repertoire_file: hexapod_atlas.yaml}

  - name: mujoco/damage-2
    headline: Rear leg short
    damage: shorten:0
    note: *short
    variants: *methods

  - name: mujoco/damage-3
    headline: Rear leg short, middle leg gone
    damage: shorten:0,remove:4
    note: *short
    variants: *methods

  - name: mujoco/corner-leg
    headline: Front leg gone
    damage: remove:2
    note: *short
    variants: *methods

  - name: pybullet
    engine: pybullet
    variants:
      tripod, intact: {method: tripod, tripod_period: 0.35, tripod_lift: 0.9}
      stride, intact: {}
      stride, damage 1: {damage: "shorten:1"}
      stride, damage 2: {damage: "shorten:0"}
      stride, damage 3: {damage: "shorten:0,remove:4"}
      stride, front leg gone: {damage: "remove:2"}

  - name: any-leg/short
    targets: 10
    replicates: 2
    variants:
      tripod, intact: {method: tripod, tripod_period: 0.35, tripod_lift: 0.9}
      leg 0: {damage: "shorten:0"}
      leg 1: {damage: "shorten:1"}
      leg 2: {damage: "shorten:2"}
      leg 3: {damage: "shorten:3"}
      leg 4: {damage: "shorten:4"}
      leg 5: {damage: "shorten:5"}

  - name: any-leg/gone
    targets: 10
    replicates: 2
    variants:
      tripod, intact: {method: tripod, tripod_period: 0.35, tripod_lift: 0.9}
      leg 0: {damage: "remove:0"}
      leg 1: {damage: "remove:1"}
      leg 2: {damage: "remove:2"}
      leg 3: {damage: "remove:3"}
      leg 4: {damage: "remove:4"}
      leg 5: {damage: "remove:5"}

  - name: random-faults
    note: >
      Two corner legs removed, 12 single faults and 16 double ones, with random kinds, places and
      severities. Every robot with a fault of the same kind is left out of the atlas.
    engine: [mujoco, pybullet]
    targets: 10
    per_replicate:
      damage: [
        "remove:0", "remove:2", "shorten:3:0.365", "remove:3",
        "lock:1:knee:0.062", "limp:0:knee", "weak:4:hip:0.081", "friction:0.602", "payload:0.777",
        "shorten:2:0.625", "lock:1:knee:0.479", "limp:3:femur", "weak:5:knee:0.151",
        "friction:0.211", "payload:1.98,limp:5:femur", "shorten:2:0.429,shorten:4:0.751",
        "weak:1:hip:0.093,limp:0:femur", "remove:3,payload:1.967", "weak:2:femur:0.104,remove:1",
        "weak:3:femur:0.051,remove:1", "shorten:3:0.795,payload:0.984", "payload:0.711,remove:5",
        "friction:0.316,limp:4:knee", "lock:1:knee:-0.079,lock:4:femur:0.036",
        "weak:3:femur:0.066,shorten:0:0.77", "lock:3:hip:-0.085,friction:0.365",
        "remove:0,lock:1:knee:0.08", "shorten:5:0.48,limp:0:hip",
        "lock:2:femur:0.189,friction:0.351", "friction:0.303,limp:4:hip"]
      atlas_without: [
        "remove", "remove", "shorten", "remove", "lock", "limp", "weak",
        "friction", "payload", "shorten", "lock", "limp", "weak", "friction", "payload,limp",
        "shorten", "weak,limp", "remove,payload", "weak,remove", "weak,remove", "shorten,payload",
        "payload,remove", "friction,limp", "lock", "weak,shorten", "lock,friction", "remove,lock",
        "shorten,limp", "lock,friction", "friction,limp"]

  - name: one-end
    note: The hardest faults. Both front legs are bad, or both rear ones, and a target has 60 s.
    engine: [mujoco, pybullet]
    targets: 4
    give_up_after: 20
    per_replicate:
      damage: [
        "shorten:0,shorten:5", "shorten:2,shorten:3", "remove:0,shorten:5", "remove:2,shorten:3",
        "remove:5,limp:0:hip", "remove:3,limp:2:hip", "shorten:5,limp:0:femur",
        "shorten:3,limp:2:femur", "remove:0,lock:5:knee", "remove:2,lock:3:knee"]

  - name: mid-stride
    note: Each leg in turn is removed or shortened after 15 s of walking.
    targets: 6
    per_replicate:
      damage: [
        "remove:0@5", "shorten:1@5", "remove:2@5", "shorten:3@5", "remove:4@5", "shorten:5@5",
        "shorten:0@5", "remove:1@5", "shorten:2@5", "remove:3@5", "shorten:4@5", "remove:5@5"]

  - name: rough
    terrain: rough
    damage: &damages ["shorten:1", "shorten:0", "shorten:0,remove:4"]
    targets: 5
    replicates: 4
    method: [stride, atlas]

  - name: flawed
    note: Poses are noisy and late, the servos lack a third of their torque, and the floor varies.
    damage: *damages
    pose_noise: 0.002
    pose_delay: 0.05
    servo_strength: 0.667
    per_replicate: {friction: [0.5, 1.1, 0.7, 0.9]}
    targets: 5
    method: [stride, atlas]

  - name: narrow/door
    note: &tries Four damaged robots have one try each, of 90 s.
    map_file: [door_72.yaml, door_74.yaml]
    start: &before_the_door [-1.4, 0.6, 0.0]
    waypoints: &through_the_door [[1.4, 0.6]]
    give_up_after: 30
    per_replicate: &robots {damage: ["shorten:0,remove:4", "remove:2", "shorten:1", "shorten:0"]}
    method: [stride, atlas]

  - name: narrow/corridor
    note: *tries
    map_file: [corridor_72.yaml, corridor_80.yaml]
    start: &before_the_corridor [-2.0, 0.3, 0.0]
    waypoints: &through_the_corridor [[-0.2, 2.0]]
    give_up_after: 30
    per_replicate: *robots
    method: [stride, atlas]

  - name: narrow/wider-door
    note: *tries
    map_file: [door_80.yaml, door_90.yaml, door_100.yaml]
    start: *before_the_door
    waypoints: *through_the_door
    give_up_after: 30
    per_replicate: *robots
    method: atlas

  - name: narrow/wider-corridor
    note: *tries
    map_file: corridor_100.yaml
    start: *before_the_corridor
    waypoints: *through_the_corridor
    give_up_after: 30
    per_replicate: *robots
    method: atlas

  - name: tripod-tuning
    note: The intact robot. A tuning counts only if its servo load is within 35%.
    method: tripod
    seed: 100
    targets: 5
    replicates: 2
    give_up_after: 10
    variants:
      as shipped: {}
      0.32 s, lift 0.6: {tripod_period: 0.32, tripod_lift: 0.6}
      0.32 s, lift 0.75: {tripod_period: 0.32, tripod_lift: 0.75}
      0.32 s, lift 0.9: {tripod_period: 0.32, tripod_lift: 0.9}
      0.35 s, lift 0.6: {tripod_period: 0.35, tripod_lift: 0.6}
      0.35 s, lift 0.75: {tripod_period: 0.35, tripod_lift: 0.75}
      0.35 s, lift 0.9: {tripod_period: 0.35, tripod_lift: 0.9}
      0.41 s, lift 0.6: {tripod_period: 0.41, tripod_lift: 0.6}
      0.41 s, lift 0.75: {tripod_period: 0.41, tripod_lift: 0.75}
      0.41 s, lift 0.9: {tripod_period: 0.41, tripod_lift: 0.9}

  - name: rte-tuning
    note: The paper's learner and search, on each shipped repertoire of level gaits.
    method: rte
    damage: *damages
    seed: 100
    targets: 10
    replicates: 1
    variants:
      first: {repertoire_file: hexapod_1.yaml}
      second: {repertoire_file: hexapod_2.yaml}
      evolved for damage: {repertoire_file: hexapod_atlas.yaml}

  - name: ablation
    note: Each variant lacks one part of the method. A target has 60 s, and a miss is charged those.
    damage: ["shorten:0,remove:4", "remove:2"]
    targets: 10
    replicates: 4
    give_up_after: 20
    variants:
      everything: {}
      no identification: {learner: local}
      no learning: {learner: none}
      no search: {iterations: 1}

  - name: soak
    note: An hour each. About once a minute the faults are replaced by none, one or two, of any kind.
    duration: 3600
    soak: 60
    replicates: 10

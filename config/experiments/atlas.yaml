# The atlas method beside the paper's:  rte experiment atlas
# Under `paper` is the paper's best median of episodes a target, of its two repertoires.
# Both methods have the gaits evolved for damage, with which a damaged rte does best on the whole.
format: 1
title: The atlas method, beside RTE
note: Our hexapod is simulated in PyBullet, and the paper's in DART.
replicates: 8

defaults:
  repertoire_file: hexapod_atlas.yaml
  targets: 30
  seed: 1000  # Seeds below this were used for tuning.

scenarios:
  - name: intact
    variants:
      atlas: {method: atlas}
      rte: {method: rte, repertoire_file: hexapod_1.yaml}  # Made for the sound robot.
    paper: {rte: 7.12}

  - name: flat
    damage: &damages ["shorten:1", "shorten:0", "shorten:0,remove:4"]
    method: [atlas, rte]
    paper: {rte: [9.12, 10.22, 11.75]}

  - name: rough
    terrain: rough
    damage: *damages
    method: [atlas, rte]
    paper: {rte: [10.63, 12.40, 13.95]}

  - name: change
    note: The robot changes after episode 60. The first three targets are those after that one.
    damage: ["remove:2@60", "shorten:0,remove:4@60", "shorten:1,friction:0.3@60"]
    method: atlas

  - name: flawed
    note: Poses are noisy and late, and mass, friction and servo strength are each 20% off.
    damage: *damages
    pose_noise: 0.002
    pose_delay: 0.05
    physics_error: 0.2
    targets: 10
    method: [atlas, rte]

  - name: ablation
    note: >
      Each variant lacks one part of the method. The paper's gaits have no atlas, so compare
      that variant with the one that lacks only the atlas.
    damage: shorten:0,remove:4
    targets: 10
    variants:
      everything: {method: atlas}
      paper's search: {method: atlas, search: paper}
      paper's learner: {method: atlas, learner: gp}
      no atlas: {method: atlas, learner: local}
      no atlas, paper's gaits: {method: atlas, learner: local, repertoire_file: hexapod_1.yaml}

  - name: random-faults
    note: >
      Each corner leg removed, 12 single faults and 16 double ones, with random kinds, places and
      severities. Every robot with a fault of the same kind is left out of the atlas.
    targets: 10
    method: [atlas, rte]
    per_replicate:
      damage: [
        "remove:0", "remove:2", "remove:3", "remove:5", "shorten:3:0.365", "remove:3",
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
        "remove", "remove", "remove", "remove", "shorten", "remove", "lock", "limp", "weak",
        "friction", "payload", "shorten", "lock", "limp", "weak", "friction", "payload,limp",
        "shorten", "weak,limp", "remove,payload", "weak,remove", "weak,remove", "shorten,payload",
        "payload,remove", "friction,limp", "lock", "weak,shorten", "lock,friction", "remove,lock",
        "shorten,limp", "lock,friction", "friction,limp"]

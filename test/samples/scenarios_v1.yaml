# Every key of a scenario file, and every name of a learner and of a search.
format: 1
title: Every key
note: About the file
replicates: 1
defaults: {targets: 1, seed: 7, repertoire_file: repertoire_v1.yaml}
scenarios:
  - name: settings
    note: About the scenario
    replicates: 2
    robot: hexapod
    method: [atlas, rte, mcts, gp-texplore]
    damage: shorten:0:0.4,remove:4@5,lock:1:hip:0.1,limp:2:knee,weak:3:femur:0.5,friction:0.6,payload:0.2
    terrain: rough
    map_file: arena_v1.yaml
    start: [0, 1.2, 0.5]
    waypoints: [[1, 1]]
    goal_tolerance: 0.3
    threads: 2
    search_seconds: 0.5
    pose_noise: 0.001
    pose_delay: 0.02
    physics_error: 0.1
    per_replicate: {iterations: [100, 200]}
    intact: {method: mcts}
    paper: {rte: 20, intact: 15}
  - name: parts
    arena: lab_open
    variants:
      atlas: {learner: atlas, search: swift, atlas_without: "lock,limp"}
      local: {learner: local}
      gp: {learner: gp, search: paper}
      controller: {learner: controller, search: paper}
      none: {learner: none}

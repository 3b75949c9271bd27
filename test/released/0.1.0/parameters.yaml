rte_driver:
  baud_rate: 1000000
  calibration_file: ''
  calibration_version: 1
  cooling_time: 1200.0
  directions: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
  overload_rest: 1.0
  overload_retries: 3
  protocol: 0
  servo_ids: [1, 11, 21, 2, 12, 22, 3, 13, 23, 4, 14, 24, 5, 15, 25, 6, 16, 26]
  use_sim_time: false
  zeros: [2.748893571891069, 3.141592653589793, 3.141592653589793, 3.141592653589793, 3.141592653589793,
    3.141592653589793, 3.5342917352885173, 3.141592653589793, 3.141592653589793, 2.748893571891069, 3.141592653589793,
    3.141592653589793, 3.141592653589793, 3.141592653589793, 3.141592653589793, 3.5342917352885173, 3.141592653589793,
    3.141592653589793]
rte_planner:
  floor_height: 0.0
  give_up_after: 100
  goal_tolerance: 0.25
  jump_seconds: 0.5
  map_file: ''
  marker_offset: [0.0, 0.0, 0.0]
  marker_rotation: [0.0, 0.0, 0.0]
  max_speed: 1.5
  memory_file: ''
  method: ''
  obstacle_radius: 0.25
  pose_may_be_zero: false
  pose_may_freeze: false
  pose_scale: 1.0
  pose_timeout: 0.3
  pose_type: pose
  pose_up_axis: z
  repertoire_file: ''
  search_seconds: 0.0
  seed: 0
  threads: 1
  unknown_is_free: false
  use_sim_time: false
rte_rig:
  calibration_file: ''
  calibration_version: 1
  damage: ''
  directions: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
  dropout_rate: 0.0
  dropout_seconds: 0.5
  faults: ''
  friction_factor: 1.0
  map_file: ''
  mass_factor: 1.0
  models: [MX-28]
  obstacle_radius: 0.25
  port: rte-bench-bus
  pose_delay: 0.0
  pose_noise: 0.0
  protocol: 0
  publish_map: true
  seed: 0
  servo_ids: [1, 11, 21, 2, 12, 22, 3, 13, 23, 4, 14, 24, 5, 15, 25, 6, 16, 26]
  start: []
  strength_factor: 1.0
  terrain: flat
  use_sim_time: false
  zeros: [2.748893571891069, 3.141592653589793, 3.141592653589793, 3.141592653589793, 3.141592653589793,
    3.141592653589793, 3.5342917352885173, 3.141592653589793, 3.141592653589793, 2.748893571891069, 3.141592653589793,
    3.141592653589793, 3.141592653589793, 3.141592653589793, 3.141592653589793, 3.5342917352885173, 3.141592653589793,
    3.141592653589793]
rte_sim:
  damage: ''
  dropout_rate: 0.0
  dropout_seconds: 0.5
  friction_factor: 1.0
  map_file: ''
  mass_factor: 1.0
  obstacle_radius: 0.25
  pose_delay: 0.0
  pose_noise: 0.0
  publish_map: true
  real_time_factor: 1.0
  seed: 0
  start: []
  strength_factor: 1.0
  terrain: flat
  use_sim_time: false

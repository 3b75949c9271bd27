EpisodeReport.observation:
  includes: ['ending: str', 'gait: int', 'lean: tuple', 'outcome: tuple', 'parameters: tuple', 'share:
      float']
EpisodeReport.observation.ending:
  is_str: true
  values: {ARRIVED: arrived, COMPLETE: complete, INTERRUPTED: interrupted, OBSTACLE: obstacle, STEERED: steered,
    TIPPED: tipped}
GaitPlayer():
  glide_to():
    signature: [posture, seconds, '*', start=None]
  includes: ['speed_limit: float', 'state: str', 'targets: ndarray']
  step():
    signature: []
  stop():
    signature: [kind]
  walk():
    signature: [parameters]
InputError():
  includes: ['cause: str', place, source]
Navigator():
  add_waypoint():
    signature: [waypoint, now]
  forget():
    signature: []
  includes: ['goal_tolerance: float', 'plan: object', 'status: object', 'waypoints: tuple']
  on_moved():
    signature: [now]
  on_pose():
    signature: [pose, now]
  on_robot_state():
    signature: [state, now]
  on_tracking_lost():
    signature: [reason, now]
  set_estop():
    signature: [halted, now]
  set_map():
    signature: [grid, now]
  set_obstacles():
    signature: [circles, now]
  set_route():
    signature: [waypoints, now]
  tick():
    signature: [now]
Navigator().plan:
  includes: ['action: int', 'gait: int', 'goal: tuple', 'guide: object', 'motion: tuple', 'parameters:
      tuple', 'path: list', 'prediction: object', 'seconds: float', 'share: float', 'start: tuple', 'tolerance:
      float']
Navigator().status:
  includes: ['episodes: int', 'reached: int', 'reason: str', 'state: str', 'waypoints: int']
load_map():
  from_flat():
    signature: [data, '*', width, height, resolution, origin]
  includes: ['cells: ndarray', 'circles: tuple', 'height: int', 'occupied: ndarray', 'origin: tuple',
    'polygons: tuple', 'resolution: float', 'unknown: ndarray', 'width: int']
  state_at():
    signature: [x, y]
  to_grid():
    signature: [x, y]
  to_world():
    signature: [column, row]
load_repertoire():
  includes: ['descriptors: ndarray', 'fingerprint: str', 'made_by: dict', 'outcomes: ndarray', 'parameters:
      ndarray', 'robot: object']
load_repertoire().robot:
  includes: ['episode_seconds: float', 'goal_tolerance: float', 'kernel_length: float', 'margin: float',
    'name: str', 'parameter_count: int', 'parameter_range: tuple', 'radius: float', 'reach: float']
make_pilot():
  close():
    signature: []
  forget():
    signature: []
  includes: ['episodes: int', 'hint: dict', 'memory: object', 'model: object', 'profile: object', 'repertoire:
      object', 'search: object']
  learn():
    signature: [observation]
  plan():
    signature: [world, goal, tolerance, start]
make_pilot().memory:
  append():
    signature: [observation]
  close():
    signature: []
  forget():
    signature: []
  includes: ['observations: list', 'path: object', warning]
make_pilot().model.predict():
  includes: ['hint: dict', 'mean: ndarray', 'parameters: ndarray', 'risk: ndarray', 'spread: ndarray']

BodyPose:
  bases:
    includes: [tuple]
  members:
    from_quaternion():
      signature: [x, y, orientation]
    includes: [pitch, planar, quaternion, roll, tilt, x, y, yaw]
  signature: [x, y, yaw, roll=0.0, pitch=0.0]
  unpacks_to: [x, y, yaw, roll, pitch]
Circle:
  bases:
    includes: [tuple]
  members:
    includes: [radius, x, y]
  signature: [x, y, radius]
  unpacks_to: [x, y, radius]
EpisodeReport:
  bases:
    includes: []
  members:
    includes: [decision_seconds, end, number, observation, predicted, start, waypoint]
  signature: ['*', number, waypoint, start, end, predicted, observation, decision_seconds]
GaitPlayer:
  bases:
    includes: []
  members:
    glide_to():
      signature: [posture, seconds, '*', start=None]
    includes: [state]
    step():
      signature: []
    stop():
      signature: [kind]
    walk():
      signature: [parameters]
  signature: ['*', speed_limit=5.8]
GaitState:
  is_str: true
  values: {FAULT: fault, HALTED: halted, IDLE: idle, SETTLING: settling, WALKING: walking}
InputError:
  bases:
    includes: [Exception, ValueError]
  members:
    includes: []
  signature: [cause, '*', source=None, place=None]
MissionState:
  is_str: true
  values: {FAILED: failed, HALTED: halted, IDLE: idle, REACHED: reached, WAITING: waiting, WALKING: walking}
Navigator:
  bases:
    includes: []
  members:
    add_waypoint():
      signature: [waypoint, now]
    forget():
      signature: []
    includes: [status, waypoints]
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
  signature: [pilot, robot, '*', goal_tolerance=None, give_up_after=100, give_up_when_stuck=True, unknown_is_free=False,
    executor=None, on_episode=None]
Pose:
  bases:
    includes: [tuple]
  members:
    includes: [x, y, yaw]
  signature: [x, y, yaw]
  unpacks_to: [x, y, yaw]
Repertoire:
  bases:
    includes: []
  members:
    includes: [descriptors, fingerprint, made_by, outcomes, parameters, robot]
  signature: ['*', robot, parameters, outcomes, made_by=<object>]
RobotProfile:
  bases:
    includes: []
  members:
    includes: [episode_seconds, goal_tolerance, kernel_length, margin, name, parameter_count, parameter_range,
      radius, reach]
  signature: ['*', name, parameter_count, parameter_range, radius, margin, reach, goal_tolerance, kernel_length,
    episode_seconds=3.0]
RteError:
  bases:
    includes: [Exception]
  members:
    includes: []
Stop:
  is_str: true
  values: {CROUCH: crouch, STAND: stand}
load_map:
  signature: [path]
load_repertoire:
  signature: [path]
load_waypoints:
  signature: [path]
make_pilot:
  signature: [method='atlas', '*', robot='hexapod', repertoire=None, memory_file=None, seed=0, threads=1,
    search_seconds=None, iterations=None, learner=None, search=None, atlas_without=()]

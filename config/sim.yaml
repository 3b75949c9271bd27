# rte_sim's parameters, at their defaults. The key /** makes them apply in any namespace.
# Those that launch files take as arguments are commented out, since a value here would win.
/**:
  ros__parameters:
    # A folder from `rte robot import`. Empty for the shipped hexapod.
    # robot: ""
    # Faults, such as "remove:4" or "shorten:0,remove:4@10". Empty for an intact robot.
    # damage: ""
    # flat or rough.
    # terrain: flat
    # pybullet or mujoco. Empty for pybullet.
    # engine: ""
    # ideal, or motor for a torque that falls with speed. Empty to go by the planner's method:
    # motor for stride and tripod, and ideal for the others.
    # servo_model: ""
    # method: ""
    # A Nav2 map or an arena file, whose obstacles are solid. Empty for the paper's arena.
    # map_file: ""
    # x, y and yaw. Empty for the paper's start, or on another map the nearest place with room.
    # start: []
    # Simulated seconds for each real one, at most: the simulator waits for a slow planner.
    # real_time_factor: 1.0
    # seed: 0

    # Set it to false where something else publishes the map.
    publish_map: true
    # The radius of everything on the obstacles topic, in metres. These are solid too.
    obstacle_radius: 0.25

    # A robot that differs from the one that the repertoire was made on.
    mass_factor: 1.0
    friction_factor: 1.0
    strength_factor: 1.0

    # Motion capture's flaws: noise as a standard deviation in metres, and delay in seconds.
    pose_noise: 0.0
    pose_delay: 0.0
    # Losses of tracking a second, on average, and the seconds that each one lasts.
    dropout_rate: 0.0
    dropout_seconds: 0.5

    # The rest are rte_sim's alone, and not rte_rig's.
    # Whether to publish the transforms that no other node gives.
    # publish_tf: true
    # Goes before the names of the robot's frames. By default the namespace and a slash, if any.
    # frame_prefix: ""
    # Whether to publish robot_description, if no other node does.
    # publish_description: true
    # Whether joint_states also has the URDF's other joints, such as a head's, at 0.
    # publish_other_joints: true

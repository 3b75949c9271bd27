# rte_planner's parameters, at their defaults. The key /** makes them apply in any namespace.
# Those that launch files take as arguments are commented out, since a value here would win.
/**:
  ros__parameters:
    # A folder from `rte robot import`. Empty for the shipped hexapod.
    # robot: ""
    # stride or tripod, which never stand; or atlas, rte (the paper's), mcts (no learning) or
    # gp-texplore, which stand every 3 s. Empty for atlas.
    # method: ""
    # For stride and tripod, in m/s. 0 for none. hexapod.launch.yaml sets 0.25.
    # speed_limit: 0.0
    # Whether stride takes a joint that is missing or limp as a sign of a lost leg. With false it
    # learns from poses alone.
    # joint_evidence: true
    # YAML or CSV. Empty for the shipped one. A repertoire's YAML is also a parameter file.
    # repertoire_file: ""
    # Keeps what is learned across restarts. Empty to keep nothing.
    # memory_file: ""
    # A Nav2 map or an arena file. Empty to wait for the map topic, which replaces it in any case.
    # map_file: ""
    # seed: 0

    # For stride: a servo's RMS torque, as a share of stall. It tightens as the servos get hot.
    load_limit: 0.35
    # Whether cmd_vel carries TwistStamped, and not Twist.
    enable_stamped_cmd_vel: false

    # A waypoint is reached within this many metres.
    goal_tolerance: 0.25
    # The mission fails after this many episodes towards one waypoint.
    give_up_after: 100
    # Whether the robot may walk on unknown cells. It never leaves the map. Specks in open floor,
    # and a patch under the robot, are floor in any case.
    unknown_is_free: false
    # The radius of everything on the obstacles topic, in metres.
    obstacle_radius: 0.25
    # The guard crouches before the body tilts past this many radians. 0 for the method's own.
    tilt_limit: 0.0
    # Metres kept between the footprint and an obstacle. 0 for the method's own.
    margin: 0.0

    # Seconds for each decision, on a slow computer. With 0 the search counts its iterations.
    search_seconds: 0.0
    threads: 1

    # pose (PoseStamped), odometry (Odometry) or covariance (PoseWithCovarianceStamped).
    # pose_type: pose
    # The source's vertical axis, "z" or "y", and its unit in metres: 0.001 for millimetres.
    # Both apply to the obstacles topic too.
    pose_up_axis: "z"
    pose_scale: 1.0
    # The height that the source reports for the floor, in metres.
    floor_height: 0.0
    # Where the tracked point is on the body, in metres: forward, left, up.
    marker_offset: [0.0, 0.0, 0.0]
    # The roll, pitch and yaw that are reported while the body is level and faces +x.
    marker_rotation: [0.0, 0.0, 0.0]
    # The robot stops after this many seconds without a pose that can be trusted.
    pose_timeout: 0.3
    # The robot stands if motion shows in the poses more than this many seconds late. 0 turns the
    # check off.
    max_pose_delay: 0.4
    # Motion capture reports a lost body as all zeros, or repeats its last pose. Set these for a
    # source that does either in good faith. The other two pose types may always be zero.
    pose_may_be_zero: false
    pose_may_freeze: false
    # A pose that moves faster than this, in m/s, has jumped. It is ignored until the jump has
    # lasted jump_seconds; then the robot is taken to have been moved.
    max_speed: 1.5
    jump_seconds: 0.5

    # Whether to publish the transforms that no other node gives.
    # publish_tf: true
    # Goes before the names of the robot's frames. By default the namespace and a slash, if any.
    # frame_prefix: ""
    # Whether to publish odom, if no other node does.
    publish_odom: true
    # A transform on /tf is not used once it is this many seconds old.
    transform_timeout: 1.0

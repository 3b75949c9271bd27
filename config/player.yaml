# rte_player's parameters, at their defaults. The key /** makes them apply in any namespace.
# Those that launch files take as arguments are commented out, since a value here would win.
/**:
  ros__parameters:
    # A folder from `rte robot import`. Empty for the shipped hexapod.
    # robot: ""
    # With true, nothing is sent until joint_states has come. With false, a robot that reports
    # nothing is taken to be standing.
    # require_feedback: false
    # For a board with no feedback: publish the targets on joint_states, until a joint is measured.
    # echo_joint_states: false

    # Whether to lay the body on the floor before ending. With false it is left standing.
    lower_on_exit: true

    # Whether to publish the transforms that no other node gives.
    # publish_tf: true
    # Goes before the names of the robot's frames. By default the namespace and a slash, if any.
    # frame_prefix: ""
    # Whether to publish robot_description, if no other node does.
    publish_description: true
    # Whether joint_states also has the URDF's other joints, such as a head's, at 0.
    publish_other_joints: true

# rte_driver's parameters, at their defaults. The key /** makes them apply in any namespace.
# Those that launch files take as arguments are commented out, since a value here would win.
/**:
  ros__parameters:
    # A folder from `rte robot import`. Empty for the shipped hexapod.
    # robot: ""
    # The bus's serial port. A name under /dev/serial/by-id stays the same after a replug.
    # port: /dev/ttyUSB0
    # baud_rate: 1000000
    # A file from `rte servos calibrate`. Empty for the three lists below.
    # calibration_file: ""

    # 1 or 2. With 0, the driver takes the one on which most servos answer.
    protocol: 0

    # One value a joint: hip, femur and knee of the left rear leg, then clockwise round the body.
    # A servo's angle is its zero plus its direction times the joint's angle, in radians, and
    # pi is the middle of its travel. Set these only where there is no calibration file.
    # servo_ids: [1, 11, 21, 2, 12, 22, 3, 13, 23, 4, 14, 24, 5, 15, 25, 6, 16, 26]
    # zeros: [2.74889, 3.14159, 3.14159, 3.14159, 3.14159, 3.14159, 3.53429, 3.14159, 3.14159,
    #         2.74889, 3.14159, 3.14159, 3.14159, 3.14159, 3.14159, 3.53429, 3.14159, 3.14159]
    # directions: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]

    # No torque comes on if the IDs that answer look like another robot's. Set this to false only
    # if each servo that answers to one of servo_ids really is that joint.
    check_ids: true

    # How many times a servo that has shut itself down is switched on again. That happens between
    # episodes; a robot that strides stands for it.
    overload_retries: 3
    # The seconds that it rests first: after an overload, and after overheating.
    # Whatever these say, none is switched on again above 60 degrees Celsius.
    overload_rest: 1.0
    cooling_time: 1200.0

    # Whether to publish the transforms that no other node gives.
    # publish_tf: true
    # Goes before the names of the robot's frames. By default the namespace and a slash, if any.
    # frame_prefix: ""
    # Whether to publish robot_description, if no other node does.
    publish_description: true
    # Whether joint_states also has the URDF's other joints, such as a head's, at 0.
    publish_other_joints: true

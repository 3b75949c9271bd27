# The planner and the driver of a physical hexapod. The robot stands up as soon as this starts.
launch:
  - arg: {name: robot, default: "", description: "A folder from `rte robot import`; empty for the shipped hexapod"}
  - arg: {name: port, default: /dev/ttyUSB0, description: "The servo bus's serial port"}
  - arg: {name: baud_rate, default: "1000000", description: "The servos' baud rate"}
  - arg: {name: calibration, default: "", description: "A file from `rte servos calibrate`; empty for the usual zeros"}
  - arg: {name: pose_topic, default: pose, description: "Where motion capture publishes the body's pose"}
  - arg: {name: pose_type, default: pose, description: "That topic's type: pose, odometry or covariance"}
  - arg: {name: map, default: "", description: "A Nav2 map or an arena file; empty to wait for the map topic"}
  - arg: {name: memory, default: "", description: "A file that keeps what is learned between runs"}
  - arg: {name: publish_tf, default: "true", description: "Whether the nodes publish transforms"}
  - arg: {name: view, default: "false", description: "true serves the live page, and prints its address"}
  - arg: {name: record, default: "", description: "A new MCAP file to record the run into"}
  - arg: {name: namespace, default: "", description: "Holds the nodes and their topics"}
  - arg: {name: method, default: "", description: "stride, tripod, atlas, rte, mcts or gp-texplore; empty for atlas, or for a folder's own"}
  - arg: {name: speed_limit, default: "0.25", description: "Of stride and tripod, in m/s; 0 for none"}
  - arg: {name: joint_evidence, default: "true", description: "Whether stride heeds missing or limp joints"}
  - arg: {name: repertoire, default: "", description: "A repertoire file; empty for the robot's own"}
  - arg:
      name: driver_params
      default: $(find-pkg-share rte_ros)/config/driver.yaml
      description: "The driver's parameter file. What it sets wins over these arguments"
  - arg:
      name: planner_params
      default: $(find-pkg-share rte_ros)/config/planner.yaml
      description: "The planner's parameter file. What it sets wins over these arguments"

  # Refuses a misspelt argument or a missing file before any node starts.
  - let: {name: rte_launch_file, value: $(filename)}
  - include: {file: $(find-pkg-share rte_ros)/launch/checks.py}

  - node:
      pkg: rte_ros
      exec: rte_planner
      namespace: $(var namespace)
      output: screen
      remap:
        - {from: pose, to: $(var pose_topic)}
      param:
        - {name: robot, value: $(var robot), type: str}
        - {name: publish_tf, value: $(var publish_tf), type: str}
        - {name: pose_type, value: $(var pose_type), type: str}
        - {name: map_file, value: $(var map), type: str}
        - {name: method, value: $(var method), type: str}
        - {name: speed_limit, value: $(var speed_limit), type: str}
        - {name: joint_evidence, value: $(var joint_evidence), type: str}
        - {name: repertoire_file, value: $(var repertoire), type: str}
        - {name: memory_file, value: $(var memory), type: str}
        - from: $(var planner_params)

  - node:
      pkg: rte_ros
      exec: rte_driver
      namespace: $(var namespace)
      output: screen
      param:
        - {name: robot, value: $(var robot), type: str}
        - {name: publish_tf, value: $(var publish_tf), type: str}
        - {name: port, value: $(var port), type: str}
        - {name: baud_rate, value: $(var baud_rate), type: str}
        - {name: calibration_file, value: $(var calibration), type: str}
        - from: $(var driver_params)

  - node:
      if: $(var view)
      pkg: rte_ros
      exec: rte_view
      namespace: $(var namespace)
      output: screen
      remap:
        - {from: pose, to: $(var pose_topic)}
      param:
        - {name: robot, value: $(var robot), type: str}

  - node:
      if: $(not-equals file:$(var record) file:)
      pkg: rte_ros
      exec: rte_record
      namespace: $(var namespace)
      output: screen
      remap:
        - {from: pose, to: $(var pose_topic)}
      param:
        - {name: file, value: $(var record), type: str}
        - {name: robot, value: $(var robot), type: str}

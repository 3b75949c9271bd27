# The planner and a simulated hexapod. Send it a waypoint with `rte goto 1,3.5` or RViz's goal tool.
launch:
  - arg: {name: robot, default: "", description: "A folder from `rte robot import`; empty for the shipped hexapod"}
  - arg: {name: damage, default: "", description: "Faults, such as remove:4 or shorten:0,remove:4@10"}
  - arg: {name: terrain, default: flat, description: "flat or rough"}
  - arg: {name: engine, default: "", description: "pybullet or mujoco; empty for pybullet"}
  - arg: {name: servo_model, default: "", description: "ideal or motor; empty for motor with stride and tripod, else ideal"}
  - arg: {name: map, default: "", description: "A Nav2 map or an arena file; empty for the paper's arena"}
  - arg: {name: start, default: "", description: "x,y,yaw of the robot; empty for the arena's own"}
  - arg: {name: speed, default: "1.0", description: "Simulated seconds for each real one"}
  - arg: {name: seed, default: "0", description: "Of the terrain, the pose noise and the search"}
  - arg: {name: publish_tf, default: "true", description: "Whether the nodes publish transforms"}
  - arg: {name: view, default: "false", description: "true serves the live page, and prints its address"}
  - arg: {name: record, default: "", description: "A new MCAP file to record the run into"}
  - arg: {name: namespace, default: "", description: "Holds both nodes and their topics"}
  - arg: {name: method, default: "", description: "stride, tripod, atlas, rte, mcts or gp-texplore; empty for atlas, or for a folder's own"}
  - arg: {name: speed_limit, default: "0.0", description: "Of stride and tripod, in m/s; 0 for none"}
  - arg: {name: joint_evidence, default: "true", description: "Whether stride heeds missing or limp joints"}
  - arg: {name: repertoire, default: "", description: "A repertoire file; empty for the robot's own"}
  - arg: {name: memory, default: "", description: "A file that keeps what is learned between runs"}
  - arg:
      name: sim_params
      default: $(find-pkg-share rte_ros)/config/sim.yaml
      description: "The simulator's parameter file. What it sets wins over these arguments"
  - arg:
      name: planner_params
      default: $(find-pkg-share rte_ros)/config/planner.yaml
      description: "The planner's parameter file. What it sets wins over these arguments"

  # Refuses a misspelt argument or a missing file before any node starts.
  - let: {name: rte_launch_file, value: $(filename)}
  - include: {file: $(find-pkg-share rte_ros)/launch/checks.py}

  - node:
      pkg: rte_ros
      exec: rte_sim
      namespace: $(var namespace)
      output: screen
      param:
        - {name: robot, value: $(var robot), type: str}
        - {name: publish_tf, value: $(var publish_tf), type: str}
        - {name: damage, value: $(var damage), type: str}
        - {name: terrain, value: $(var terrain), type: str}
        - {name: engine, value: $(var engine), type: str}
        - {name: servo_model, value: $(var servo_model), type: str}
        - {name: method, value: $(var method), type: str}
        - {name: map_file, value: $(var map), type: str}
        - {name: start, value: $(var start), type: str}
        - {name: real_time_factor, value: $(var speed), type: str}
        - {name: seed, value: $(var seed), type: str}
        - from: $(var sim_params)

  - node:
      pkg: rte_ros
      exec: rte_planner
      namespace: $(var namespace)
      output: screen
      param:
        - {name: robot, value: $(var robot), type: str}
        - {name: publish_tf, value: $(var publish_tf), type: str}
        - {name: use_sim_time, value: true}
        - {name: method, value: $(var method), type: str}
        - {name: speed_limit, value: $(var speed_limit), type: str}
        - {name: joint_evidence, value: $(var joint_evidence), type: str}
        - {name: repertoire_file, value: $(var repertoire), type: str}
        - {name: memory_file, value: $(var memory), type: str}
        - {name: seed, value: $(var seed), type: str}
        - from: $(var planner_params)

  - node:
      if: $(var view)
      pkg: rte_ros
      exec: rte_view
      namespace: $(var namespace)
      output: screen
      param:
        - {name: robot, value: $(var robot), type: str}

  - node:
      if: $(not-equals file:$(var record) file:)
      pkg: rte_ros
      exec: rte_record
      namespace: $(var namespace)
      output: screen
      param:
        - {name: file, value: $(var record), type: str}
        - {name: robot, value: $(var robot), type: str}

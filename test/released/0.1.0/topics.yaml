rte_driver:
  publishes:
    /diagnostics:
      includes: [diagnostic_msgs/msg/DiagnosticArray RELIABLE VOLATILE]
    gait_state:
      includes: [std_msgs/msg/String RELIABLE VOLATILE]
    joint_states:
      includes: [sensor_msgs/msg/JointState RELIABLE VOLATILE]
  services: {}
  subscribes:
    estop:
      includes: [std_msgs/msg/Bool BEST_EFFORT VOLATILE, std_msgs/msg/Bool RELIABLE TRANSIENT_LOCAL, std_msgs/msg/Bool
          RELIABLE VOLATILE]
    gait_command:
      includes: [std_msgs/msg/Float64MultiArray RELIABLE VOLATILE]
    gait_stop:
      includes: [std_msgs/msg/String RELIABLE VOLATILE]
rte_planner:
  publishes:
    /diagnostics:
      includes: [diagnostic_msgs/msg/DiagnosticArray RELIABLE VOLATILE]
    gait_command:
      includes: [std_msgs/msg/Float64MultiArray RELIABLE VOLATILE]
    gait_stop:
      includes: [std_msgs/msg/String RELIABLE VOLATILE]
    markers:
      includes: [visualization_msgs/msg/MarkerArray RELIABLE TRANSIENT_LOCAL]
    mission_status:
      includes: [diagnostic_msgs/msg/DiagnosticStatus RELIABLE TRANSIENT_LOCAL]
    plan:
      includes: [nav_msgs/msg/Path RELIABLE TRANSIENT_LOCAL]
    sim_step_done:
      includes: [rosgraph_msgs/msg/Clock RELIABLE VOLATILE]
    trail:
      includes: [nav_msgs/msg/Path RELIABLE TRANSIENT_LOCAL]
  services: {forget: std_srvs/srv/Trigger}
  subscribes:
    clicked_point:
      includes: [geometry_msgs/msg/PointStamped RELIABLE VOLATILE]
    estop:
      includes: [std_msgs/msg/Bool BEST_EFFORT VOLATILE, std_msgs/msg/Bool RELIABLE TRANSIENT_LOCAL, std_msgs/msg/Bool
          RELIABLE VOLATILE]
    gait_state:
      includes: [std_msgs/msg/String RELIABLE VOLATILE]
    goal_pose:
      includes: [geometry_msgs/msg/PoseStamped RELIABLE VOLATILE]
    map:
      includes: [nav_msgs/msg/OccupancyGrid RELIABLE TRANSIENT_LOCAL, nav_msgs/msg/OccupancyGrid RELIABLE
          VOLATILE]
    obstacles:
      includes: [geometry_msgs/msg/PoseArray BEST_EFFORT VOLATILE, geometry_msgs/msg/PoseArray RELIABLE
          TRANSIENT_LOCAL]
    pose:
      includes: [geometry_msgs/msg/PoseStamped BEST_EFFORT VOLATILE]
    route:
      includes: [nav_msgs/msg/Path RELIABLE VOLATILE]
    sim_step:
      includes: [rosgraph_msgs/msg/Clock RELIABLE VOLATILE]
rte_rig:
  publishes:
    /diagnostics:
      includes: [diagnostic_msgs/msg/DiagnosticArray RELIABLE VOLATILE]
    map:
      includes: [nav_msgs/msg/OccupancyGrid RELIABLE TRANSIENT_LOCAL]
    pose:
      includes: [geometry_msgs/msg/PoseStamped RELIABLE VOLATILE]
  services: {}
  subscribes:
    bus_fault:
      includes: [std_msgs/msg/String RELIABLE VOLATILE]
    obstacles:
      includes: [geometry_msgs/msg/PoseArray BEST_EFFORT VOLATILE, geometry_msgs/msg/PoseArray RELIABLE
          TRANSIENT_LOCAL]
rte_sim:
  publishes:
    /clock:
      includes: [rosgraph_msgs/msg/Clock RELIABLE VOLATILE]
    /diagnostics:
      includes: [diagnostic_msgs/msg/DiagnosticArray RELIABLE VOLATILE]
    gait_state:
      includes: [std_msgs/msg/String RELIABLE VOLATILE]
    joint_states:
      includes: [sensor_msgs/msg/JointState RELIABLE VOLATILE]
    map:
      includes: [nav_msgs/msg/OccupancyGrid RELIABLE TRANSIENT_LOCAL]
    pose:
      includes: [geometry_msgs/msg/PoseStamped RELIABLE VOLATILE]
    sim_step:
      includes: [rosgraph_msgs/msg/Clock RELIABLE VOLATILE]
  services: {}
  subscribes:
    estop:
      includes: [std_msgs/msg/Bool BEST_EFFORT VOLATILE, std_msgs/msg/Bool RELIABLE TRANSIENT_LOCAL, std_msgs/msg/Bool
          RELIABLE VOLATILE]
    gait_command:
      includes: [std_msgs/msg/Float64MultiArray RELIABLE VOLATILE]
    gait_stop:
      includes: [std_msgs/msg/String RELIABLE VOLATILE]
    obstacles:
      includes: [geometry_msgs/msg/PoseArray BEST_EFFORT VOLATILE, geometry_msgs/msg/PoseArray RELIABLE
          TRANSIENT_LOCAL]
    sim_step_done:
      includes: [rosgraph_msgs/msg/Clock RELIABLE VOLATILE]

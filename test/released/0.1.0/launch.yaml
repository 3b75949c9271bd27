bench.launch.yaml: {calibration: '', damage: '', driver_params: $(find-pkg-share rte_ros)/config/driver.yaml,
  faults: '', map: '', memory: '', method: '', models: MX-28, namespace: '', planner_params: $(find-pkg-share
    rte_ros)/config/planner.yaml, port: $(env XDG_RUNTIME_DIR /tmp)/rte-bench-bus-$(env ROS_DOMAIN_ID
    0), repertoire: '', sim_params: $(find-pkg-share rte_ros)/config/sim.yaml, start: ''}
hexapod.launch.yaml: {baud_rate: '1000000', calibration: '', driver_params: $(find-pkg-share rte_ros)/config/driver.yaml,
  map: '', memory: '', method: '', namespace: '', planner_params: $(find-pkg-share rte_ros)/config/planner.yaml,
  port: /dev/ttyUSB0, pose_topic: pose, pose_type: pose, repertoire: ''}
sim.launch.yaml: {damage: '', map: '', memory: '', method: '', namespace: '', planner_params: $(find-pkg-share
    rte_ros)/config/planner.yaml, repertoire: '', seed: '0', sim_params: $(find-pkg-share rte_ros)/config/sim.yaml,
  speed: '1.0', start: '', terrain: flat}

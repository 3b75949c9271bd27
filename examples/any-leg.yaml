# How your own hexapod copes when it loses each leg in turn, after 6 s of walking.
# Copy this file into the robot's folder, then:  rte experiment DIR/any-leg.yaml
format: 1
title: Any leg lost in mid-stride
measure: seconds
replicates: 2

scenarios:
  - name: any-leg
    robot: .
    method: stride
    engine: [mujoco, pybullet]
    servo_model: motor
    targets: 10
    seed: 2000
    variants:
      tripod, intact: {method: tripod}
      intact: {}
      leg 0: {damage: "remove:0@2"}
      leg 1: {damage: "remove:1@2"}
      leg 2: {damage: "remove:2@2"}
      leg 3: {damage: "remove:3@2"}
      leg 4: {damage: "remove:4@2"}
      leg 5: {damage: "remove:5@2"}

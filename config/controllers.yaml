# An example for ros2_control's controller manager, to go with control.launch.yaml.
controller_manager:
  ros__parameters:
    update_rate: 100  # Hz. The targets come at 50.
    joint_state_broadcaster:
      type: joint_state_broadcaster/JointStateBroadcaster
    legs:
      type: position_controllers/JointGroupPositionController

# It listens on legs/commands, so launch with commands_topic:=legs/commands.
legs:
  ros__parameters:
    # The targets carry no names, so THE ORDER MATTERS. These are the shipped hexapod's. Put your
    # own in the order that rte_player logs as it starts: hip, femur, knee, from the left rear leg
    # clockwise.
    joints: [
      body_leg_0, leg_0_1_2, leg_0_2_3,
      body_leg_1, leg_1_1_2, leg_1_2_3,
      body_leg_2, leg_2_1_2, leg_2_2_3,
      body_leg_3, leg_3_1_2, leg_3_2_3,
      body_leg_4, leg_4_1_2, leg_4_2_3,
      body_leg_5, leg_5_1_2, leg_5_2_3]

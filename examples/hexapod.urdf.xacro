<?xml version="1.0"?>
<!-- A plain round hexapod, to try `rte robot import` on. At the zero pose its legs stick
     straight out from the centre, so the import has to find how it stands. -->
<robot name="round_hexapod" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:property name="radius" value="0.11"/>
  <xacro:property name="coxa" value="0.04"/>
  <xacro:property name="femur" value="0.07"/>
  <xacro:property name="tibia" value="0.115"/>

  <link name="base_link">
    <visual><geometry><cylinder radius="${radius}" length="0.05"/></geometry></visual>
    <collision><geometry><cylinder radius="${radius}" length="0.05"/></geometry></collision>
    <inertial>
      <mass value="0.8"/>
      <inertia ixx="0.0026" iyy="0.0026" izz="0.0048" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <!-- A servo, and the square bar that it turns. -->
  <xacro:macro name="segment" params="name parent axis lower upper length width mass *origin">
    <joint name="${name}_joint" type="revolute">
      <parent link="${parent}"/>
      <child link="${name}"/>
      <xacro:insert_block name="origin"/>
      <axis xyz="${axis}"/>
      <limit lower="${radians(lower)}" upper="${radians(upper)}" effort="1.8" velocity="6.5"/>
    </joint>
    <link name="${name}">
      <visual>
        <origin xyz="${length / 2} 0 0"/>
        <geometry><box size="${length} ${width} ${width}"/></geometry>
      </visual>
      <collision>
        <origin xyz="${length / 2} 0 0"/>
        <geometry><box size="${length} ${width} ${width}"/></geometry>
      </collision>
      <inertial>
        <origin xyz="${length / 2} 0 0"/>
        <mass value="${mass}"/>
        <inertia ixx="${mass * width**2 / 6}" ixy="0" ixz="0" iyz="0"
                 iyy="${mass * (length**2 + width**2) / 12}"
                 izz="${mass * (length**2 + width**2) / 12}"/>
      </inertial>
    </link>
  </xacro:macro>

  <xacro:macro name="leg" params="name bearing">
    <xacro:property name="yaw" value="${radians(bearing)}"/>
    <xacro:segment name="${name}_coxa" parent="base_link" axis="0 0 1" lower="-70" upper="70"
                   length="${coxa}" width="0.025" mass="0.06">
      <origin xyz="${radius * cos(yaw)} ${radius * sin(yaw)} 0" rpy="0 0 ${yaw}"/>
    </xacro:segment>
    <xacro:segment name="${name}_femur" parent="${name}_coxa" axis="0 1 0" lower="-90" upper="90"
                   length="${femur}" width="0.02" mass="0.06">
      <origin xyz="${coxa} 0 0"/>
    </xacro:segment>
    <xacro:segment name="${name}_tibia" parent="${name}_femur" axis="0 1 0" lower="0" upper="150"
                   length="${tibia}" width="0.012" mass="0.03">
      <origin xyz="${femur} 0 0"/>
    </xacro:segment>
    <joint name="${name}_foot_joint" type="fixed">
      <parent link="${name}_tibia"/>
      <child link="${name}_foot"/>
      <origin xyz="${tibia} 0 0"/>
    </joint>
    <link name="${name}_foot">
      <visual><geometry><sphere radius="0.012"/></geometry></visual>
      <collision><geometry><sphere radius="0.012"/></geometry></collision>
    </link>
  </xacro:macro>

  <xacro:leg name="left_front" bearing="30"/>
  <xacro:leg name="left_middle" bearing="90"/>
  <xacro:leg name="left_rear" bearing="150"/>
  <xacro:leg name="right_front" bearing="-30"/>
  <xacro:leg name="right_middle" bearing="-90"/>
  <xacro:leg name="right_rear" bearing="-150"/>
</robot>

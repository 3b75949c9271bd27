# A hexapod with longer femurs and tibias than the shipped one.
format_version: 1
name: long-legs
radius: 0.36
torso: {size: [0.24, 0.2, 0.04], mass: 1.031}
servo:
  name: MX-28
  stall_torque: 2.5
  no_load_speed: 5.8
  gain: 5.0
  rotor_inertia: 0.004
  gear_friction: 0.04
legs:
  - # Leg 0, left rear
    position: [-0.13, 0.04, 0]
    yaw: 0.3
    foot_radius: 0.025
    hip:
      joint: {name: body_leg_0, axis: [0, 0, 1], limits: [-1.5707963267948966, 1.5707963267948966]}
      link: {end: [0, 0.06, 0], width: 0.02, mass: 0.02, offset: 0.01}
      servo: {id: 1, zero: 2.748893571891069}
    femur:
      joint: {name: leg_0_1_2, axis: [1, 0, 0], limits: [-0.7853981633974483, 0.7853981633974483]}
      link: {end: [0, 0.13, 0], width: 0.02, mass: 0.184, offset: 0.01}
      servo: {id: 11, zero: 3.141592653589793}
    knee:
      joint: {name: leg_0_2_3, axis: [-1, 0, 0], limits: [-0.7853981633974483, 0.7853981633974483]}
      link: {end: [0, 0, -0.2], width: 0.025, mass: 0.04, offset: 0.0125}
      servo: {id: 21, zero: 3.141592653589793}
  - # Leg 1, left middle
    position: [-0.01, 0.08, 0]
    yaw: 0.0
    foot_radius: 0.025
    hip:
      joint: {name: body_leg_1, axis: [0, 0, 1], limits: [-1.5707963267948966, 1.5707963267948966]}
      link: {end: [0, 0.06, 0], width: 0.02, mass: 0.02, offset: 0.01}
      servo: {id: 2, zero: 3.141592653589793}
    femur:
      joint: {name: leg_1_1_2, axis: [1, 0, 0], limits: [-0.7853981633974483, 0.7853981633974483]}
      link: {end: [0, 0.13, 0], width: 0.02, mass: 0.184, offset: 0.01}
      servo: {id: 12, zero: 3.141592653589793}
    knee:
      joint: {name: leg_1_2_3, axis: [-1, 0, 0], limits: [-0.7853981633974483, 0.7853981633974483]}
      link: {end: [0, 0, -0.2], width: 0.025, mass: 0.04, offset: 0.0125}
      servo: {id: 22, zero: 3.141592653589793}
  - # Leg 2, left front
    position: [0.11, 0.04, 0]
    yaw: -0.3
    foot_radius: 0.025
    hip:
      joint: {name: body_leg_2, axis: [0, 0, 1], limits: [-1.5707963267948966, 1.5707963267948966]}
      link: {end: [0, 0.06, 0], width: 0.02, mass: 0.02, offset: 0.01}
      servo: {id: 3, zero: 3.5342917352885173}
    femur:
      joint: {name: leg_2_1_2, axis: [1, 0, 0], limits: [-0.7853981633974483, 0.7853981633974483]}
      link: {end: [0, 0.13, 0], width: 0.02, mass: 0.184, offset: 0.01}
      servo: {id: 13, zero: 3.141592653589793}
    knee:
      joint: {name: leg_2_2_3, axis: [-1, 0, 0], limits: [-0.7853981633974483, 0.7853981633974483]}
      link: {end: [0, 0, -0.2], width: 0.025, mass: 0.04, offset: 0.0125}
      servo: {id: 23, zero: 3.141592653589793}
  - # Leg 3, right front
    position: [0.11, -0.04, 0]
    yaw: 0.3
    foot_radius: 0.025
    hip:
      joint: {name: body_leg_3, axis: [0, 0, 1], limits: [-1.5707963267948966, 1.5707963267948966]}
      link: {end: [0, -0.06, 0], width: 0.02, mass: 0.02, offset: 0.01}
      servo: {id: 4, zero: 2.748893571891069}
    femur:
      joint: {name: leg_3_1_2, axis: [-1, 0, 0], limits: [-0.7853981633974483, 0.7853981633974483]}
      link: {end: [0, -0.13, 0], width: 0.02, mass: 0.184, offset: 0.01}
      servo: {id: 14, zero: 3.141592653589793}
    knee:
      joint: {name: leg_3_2_3, axis: [1, 0, 0], limits: [-0.7853981633974483, 0.7853981633974483]}
      link: {end: [0, 0, -0.2], width: 0.025, mass: 0.04, offset: 0.0125}
      servo: {id: 24, zero: 3.141592653589793}
  - # Leg 4, right middle
    position: [-0.01, -0.08, 0]
    yaw: 0.0
    foot_radius: 0.025
    hip:
      joint: {name: body_leg_4, axis: [0, 0, 1], limits: [-1.5707963267948966, 1.5707963267948966]}
      link: {end: [0, -0.06, 0], width: 0.02, mass: 0.02, offset: 0.01}
      servo: {id: 5, zero: 3.141592653589793}
    femur:
      joint: {name: leg_4_1_2, axis: [-1, 0, 0], limits: [-0.7853981633974483, 0.7853981633974483]}
      link: {end: [0, -0.13, 0], width: 0.02, mass: 0.184, offset: 0.01}
      servo: {id: 15, zero: 3.141592653589793}
    knee:
      joint: {name: leg_4_2_3, axis: [1, 0, 0], limits: [-0.7853981633974483, 0.7853981633974483]}
      link: {end: [0, 0, -0.2], width: 0.025, mass: 0.04, offset: 0.0125}
      servo: {id: 25, zero: 3.141592653589793}
  - # Leg 5, right rear
    position: [-0.13, -0.04, 0]
    yaw: -0.3
    foot_radius: 0.025
    hip:
      joint: {name: body_leg_5, axis: [0, 0, 1], limits: [-1.5707963267948966, 1.5707963267948966]}
      link: {end: [0, -0.06, 0], width: 0.02, mass: 0.02, offset: 0.01}
      servo: {id: 6, zero: 3.5342917352885173}
    femur:
      joint: {name: leg_5_1_2, axis: [-1, 0, 0], limits: [-0.7853981633974483, 0.7853981633974483]}
      link: {end: [0, -0.13, 0], width: 0.02, mass: 0.184, offset: 0.01}
      servo: {id: 16, zero: 3.141592653589793}
    knee:
      joint: {name: leg_5_2_3, axis: [1, 0, 0], limits: [-0.7853981633974483, 0.7853981633974483]}
      link: {end: [0, 0, -0.2], width: 0.025, mass: 0.04, offset: 0.0125}
      servo: {id: 26, zero: 3.141592653589793}

# Servo calibration for rte_driver. One row a leg: hip, femur, knee.
# A servo's angle is its zero plus its direction times the joint's angle, in radians.
/**/rte_driver:
  ros__parameters:
    calibration_version: 1
    servo_ids: [
      1, 11, 21,  # left rear
      2, 12, 22,  # left middle
      3, 13, 23,  # left front
      4, 14, 24,  # right front
      5, 15, 25,  # right middle
      6, 16, 26]  # right rear
    zeros: [
      2.74889, 3.14159, 4.71239,  # left rear
      3.14159, 3.14159, 4.71239,  # left middle
      3.53429, 3.14159, 4.71239,  # left front
      2.74889, 3.14159, 4.71239,  # right front
      3.14159, 3.14159, 4.71239,  # right middle
      3.53429, 3.14159, 4.71239]  # right rear
    directions: [
      1, 1, -1,  # left rear
      1, 1, -1,  # left middle
      1, 1, -1,  # left front
      1, 1, -1,  # right front
      1, 1, -1,  # right middle
      1, 1, -1]  # right rear

"""From a URDF or xacro file to a `Body`. `assembly.import_robot` runs the steps in order."""

"""The RTE loop and the mission. It may import `tracking`, `safety` and below."""

"""The RTE loop: pose tracking, the guard and the navigator."""

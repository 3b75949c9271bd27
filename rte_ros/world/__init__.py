"""Maps, obstacles and waypoints."""

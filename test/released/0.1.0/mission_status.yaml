keys:
  includes: [reason, request, waypoints, reached, episodes, last_start, last_end, last_predicted, last_ending,
    last_distance]
message: idle
name: mission

CRASH_REWARD: -1000.0
GOAL_REWARD: 100.0
MOST_EPISODES: 100
WaypointEnv:
  signature: [robot='hexapod', '*', damage='', terrain='flat', arena=None]
rte_ros/Hexapod-v0:
  action_range: [0.0, 1.0]
  action_space: (36,) float32
  info:
    includes: [contact, fallen, outcome, reached]
  max_episode_steps: 100
  observation_space: (6,) float32
  signature: [robot='hexapod', '*', damage='', terrain='flat', arena=None]
rte_ros/Wheeled-v0:
  action_range: [-1.0, 1.0]
  action_space: (2,) float32
  info:
    includes: [contact, fallen, outcome, reached]
  max_episode_steps: 100
  observation_space: (6,) float32
  signature: [robot='hexapod', '*', damage='', terrain='flat', arena=None]

includes: [missions, missions.csv, report.html, scenarios.yaml, summary.csv, table.md, targets.csv]
missions.csv:
- {arena: '', atlas_without: '', complete_episodes: '1', contacts: '0', crouches: '0', damage: 'wheel:right:0.8',
  decision_seconds_max: '0.00687', decision_seconds_median: '0.004141', episodes_per_target: '2', episodes_within_90_region: '0',
  falls: '0', first_three: '', goal_tolerance: '', hint: '', iterations: '200', last_ten: '', learner: '',
  map_file: '', memory_file: '', method: rte, physics_error: '0', pose_delay: '0', pose_noise: '0', reached: '1',
  record: missions/891b512b03ffb9e0d7bd.json, repertoire_file: ../wheeled_repertoire_v1.yaml, robot: wheeled,
  scenario: stored, search: '', search_seconds: '', seed: '0', start: '100,200,0', targets: '30', terrain: flat,
  threads: '1', variant: rte, waypoints: '150,250'}
summary.csv:
- {contacts: '0', decision_seconds_max: '0.00687', decision_seconds_median: '0.004141', falls: '0', first_over_last: '',
  first_three: '', last_ten: '', lower_quartile: '2', mann_whitney_u: '', mean: '2', median: '2', missions: '1',
  missions_planned: '1', p: '', paper: '', paper_recovered: '', reached: '1', recovered: '', scenario: stored,
  share_reached: '1', targets: '1', upper_quartile: '2', variant: rte, within_90_region: '0'}
targets.csv:
- {episodes: '2', reached: 'True', scenario: stored, seed: '0', target: '1', variant: rte, x: '150', y: '250'}

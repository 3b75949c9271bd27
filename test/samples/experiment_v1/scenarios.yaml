format: 1
replicates: 1
scenarios:
  - name: stored
    robot: wheeled
    method: rte
    damage: wheel:right:0.8
    repertoire_file: ../wheeled_repertoire_v1.yaml
    waypoints: [[150, 250]]
    start: [100, 200, 0]
    iterations: 200

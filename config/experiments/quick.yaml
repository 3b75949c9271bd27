# A few seconds of the wheeled task, to try the command and for CI:  rte experiment quick
format: 1
title: A quick experiment
note: Few missions and a small search. It shows the report, and is too small to support a claim.
replicates: 4

scenarios:
  - name: wheeled
    robot: wheeled
    damage: wheel:right:0.5
    targets: 3
    iterations: 300  # for each tree; the paper has 5000
    method: [rte, mcts]
    intact: {method: mcts}

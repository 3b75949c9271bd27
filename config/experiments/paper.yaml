# Every experiment of Chatzilygeroudis, Vassiliades and Mouret, "Reset-free Trial-and-Error
# Learning for Robot Damage Recovery" (2018), in simulation:  rte experiment paper
# Each runs under both sets of rules; `--rules paper` or `--rules reset-free` picks one.
# Under `paper` are its medians of episodes a target. It does not say which side was damaged.
format: 1
title: Reset-free Trial-and-Error, beside the paper
note: >
  Our hexapod is simulated in PyBullet and the paper's in DART, so compare the order of the
  methods and the recovered capability before the numbers themselves.
replicates: 50

defaults:
  rules: reset-free
  targets: 30
  seed: 1000  # of the first replicate; the next has 1001

scenarios:
  - &wheeled
    name: wheeled
    note: The right wheel's command is halved.
    robot: wheeled
    repertoire_file: wheeled.yaml
    damage: wheel:right:0.5
    method: [rte, gp-texplore, mcts]
    intact: {method: mcts}
    paper: {rte: 22.28, gp-texplore: 26.03, mcts: 32.12, intact: 14.08}

  - &flat-1
    name: flat-1
    terrain: flat
    repertoire_file: hexapod_1.yaml
    damage: &damages
      - shorten:1           # a middle leg shortened
      - shorten:0           # a rear leg shortened
      - shorten:0,remove:4  # that, and a middle leg removed
    method: [rte, mcts]
    intact: {method: mcts}
    paper: {rte: [9.93, 10.22, 13.37], mcts: [11.50, 12.28, 17.60], intact: 7.70}

  - name: flat-2
    terrain: flat
    repertoire_file: hexapod_2.yaml
    damage: *damages
    method: [rte, mcts]
    intact: {method: mcts}
    paper: {rte: [9.12, 11.58, 11.75], mcts: [11.17, 14.35, 18.60], intact: 7.12}

  - &rough-1
    name: rough-1
    note: &rough The paper's rough terrain is not published. Ours is a seeded height field.
    terrain: rough
    repertoire_file: hexapod_1.yaml
    damage: *damages
    method: [rte, mcts]
    intact: {method: mcts}
    # For mcts with the first damage, the paper prints a recovered capability of 65%.
    # The report divides the paper's episodes, which gives 71%.
    paper: {rte: [12.50, 12.40, 17.78], mcts: [13.02, 13.52, 21.15], intact: 9.23}

  - name: rough-2
    note: *rough
    terrain: rough
    repertoire_file: hexapod_2.yaml
    damage: *damages
    method: [rte, mcts]
    intact: {method: mcts}
    paper: {rte: [10.63, 14.40, 13.95], mcts: [12.60, 16.63, 21.33], intact: 8.55}

  - &texplore
    name: texplore
    note: >
      GP-TEXPLORE on the hexapod. In the paper it reached no target in about 600 episodes,
      which counts as 100 episodes a target.
    repertoire_file: hexapod_2.yaml
    damage: shorten:0,remove:4
    targets: 5
    method: [rte, gp-texplore, mcts]
    paper: {gp-texplore: 100}

  - &lab-open
    name: lab-open
    note: &lab The paper's figures are from its physical robot; ours are from simulation.
    arena: lab_open
    repertoire_file: hexapod_1.yaml
    damage: remove:4
    targets: 10
    replicates: 5
    method: [rte, mcts]
    paper: {rte: 13.0, mcts: 28.0}

  - &lab-obstacle
    name: lab-obstacle
    note: *lab
    arena: lab_obstacle
    repertoire_file: hexapod_1.yaml
    damage: remove:4
    targets: 5
    replicates: 5
    method: [rte, mcts]
    paper: {rte: 18.0, mcts: 25.0}

  # The same again, on the paper's own terms, and with the repertoire that was made under them.
  # It stands beside the better of the paper's two, for each figure.
  - {<<: *wheeled, name: paper-wheeled, rules: paper}
  - <<: *flat-1
    name: paper-flat
    rules: paper
    repertoire_file: hexapod_paper.yaml
    paper: {rte: [9.12, 10.22, 11.75], mcts: [11.17, 12.28, 17.60], intact: 7.12}
  - <<: *rough-1
    name: paper-rough
    rules: paper
    repertoire_file: hexapod_paper.yaml
    paper: {rte: [10.63, 12.40, 13.95], mcts: [12.60, 13.52, 21.15], intact: 8.55}
  - {<<: *texplore, name: paper-texplore, rules: paper, repertoire_file: hexapod_paper.yaml}
  - {<<: *lab-open, name: paper-lab-open, rules: paper, repertoire_file: hexapod_paper.yaml}
  - {<<: *lab-obstacle, name: paper-lab-obstacle, rules: paper, repertoire_file: hexapod_paper.yaml}

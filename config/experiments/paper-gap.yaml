# Where the gap to the paper comes from, one difference at a time:  rte experiment paper-gap
# examples/published-gaits.yaml has the same missions with the authors' repertoire.
format: 1
title: Where the gap to the paper comes from
note: Each variant differs from the first in one thing, and reset-free differs so from our servos.
replicates: 4

scenarios:
  - name: gap
    rules: paper
    method: rte
    repertoire_file: hexapod_paper.yaml
    damage: shorten:0,remove:4
    targets: 10
    seed: 1000
    variants:
      rte: {}
      our servos: {servo_model: ideal}
      reset-free: {rules: reset-free}
      both, as by default: {rules: reset-free, repertoire_file: hexapod_1.yaml}
      authors' search: {search: authors}
      mujoco: {engine: mujoco}
      level gaits: {repertoire_file: hexapod_1.yaml}
      gaits for damage: {repertoire_file: hexapod_atlas.yaml}
    intact: {method: mcts}
    paper: {rte: 13.37, intact: 7.70}

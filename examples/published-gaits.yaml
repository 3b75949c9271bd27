# The paper's flat scenarios with the authors' first repertoire, which does not ship.
# Copy this file to a folder that holds their gaits as `published.yaml`: docs/paper-search.md.
format: 1
title: The paper's rules, with the authors' gaits
replicates: 16

defaults: {rules: paper, repertoire_file: published.yaml, seed: 1000}

scenarios:
  - name: gap
    note: The missions of `rte experiment paper-gap`.
    damage: shorten:0,remove:4
    targets: 10
    method: rte
    variants:
      rte: {}
      reset-free: {rules: reset-free}
    paper: {rte: 13.37}

  - name: flat
    damage: [shorten:1, shorten:0, "shorten:0,remove:4"]
    targets: 30
    method: [rte, mcts]
    intact: {method: mcts}
    paper: {rte: [9.93, 10.22, 13.37], mcts: [11.50, 12.28, 17.60], intact: 7.70}

format: 1
measure: seconds
replicates: 1
scenarios:
  - name: stored
    headline: Laden
    engine: mujoco
    repertoire_file: ../strides_v2.yaml
    damage: payload:0.2@1
    targets: 2
    variants:
      stride: {method: stride}
      tripod: {method: tripod, targets: 1}

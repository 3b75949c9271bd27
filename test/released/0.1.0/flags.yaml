--version: {choices: null, default: ==SUPPRESS==, values: 0}
bench:
  --help: {choices: null, default: ==SUPPRESS==, values: 0}
  --json: {choices: null, default: false, values: 0}
  --quick: {choices: null, default: false, values: 0}
  --repertoire: {choices: null, default: null, values: null}
  -h: {choices: null, default: ==SUPPRESS==, values: 0}
  argument 1: {choices: null, default: null, values: '*'}
  required: []
demo:
  --damage: {choices: null, default: 'remove:4', values: null}
  --help: {choices: null, default: ==SUPPRESS==, values: 0}
  --method: {choices: null, default: '', values: null}
  --plot: {choices: null, default: out/demo.png, values: null}
  --seed: {choices: null, default: 0, values: null}
  --speed: {choices: null, default: 8.0, values: null}
  --terrain: {choices: null, default: flat, values: null}
  -h: {choices: null, default: ==SUPPRESS==, values: 0}
  required: []
experiment:
  --help: {choices: null, default: ==SUPPRESS==, values: 0}
  --list: {choices: null, default: false, values: 0}
  --only: {choices: null, default: null, repeats: true, values: null}
  --out: {choices: null, default: null, values: null}
  --output: {choices: null, default: null, values: null}
  --replicates: {choices: null, default: null, values: null}
  --report-only: {choices: null, default: false, values: 0}
  --scheduler: {choices: null, default: null, values: null}
  --workers: {choices: null, default: null, values: null}
  -h: {choices: null, default: ==SUPPRESS==, values: 0}
  -o: {choices: null, default: null, values: null}
  argument 1: {choices: null, default: paper, values: '?'}
  required: []
goto:
  --file: {choices: null, default: null, values: null}
  --help: {choices: null, default: ==SUPPRESS==, values: 0}
  --namespace: {choices: null, default: '', values: null}
  --wait: {choices: null, default: 8.0, values: null}
  -h: {choices: null, default: ==SUPPRESS==, values: 0}
  argument 1: {choices: null, default: null, values: '*'}
  required: []
inspect:
  --at: {choices: null, default: null, values: null}
  --help: {choices: null, default: ==SUPPRESS==, values: 0}
  --json: {choices: null, default: false, values: 0}
  -h: {choices: null, default: ==SUPPRESS==, values: 0}
  argument 1: {choices: null, default: null, values: null}
  required: [argument 1]
launch:
  --help: {choices: null, default: ==SUPPRESS==, values: 0}
  --show-args: {choices: null, default: false, values: 0}
  -h: {choices: null, default: ==SUPPRESS==, values: 0}
  -s: {choices: null, default: false, values: 0}
  argument 1: {choices: null, default: null, values: null}
  argument 2: {choices: null, default: null, values: '*'}
  required: [argument 1]
repertoire:
  --help: {choices: null, default: ==SUPPRESS==, values: 0}
  -h: {choices: null, default: ==SUPPRESS==, values: 0}
  atlas:
    --help: {choices: null, default: ==SUPPRESS==, values: 0}
    --robots: {choices: null, default: 160, values: null}
    --scheduler: {choices: null, default: null, values: null}
    --seed: {choices: null, default: 0, values: null}
    --workers: {choices: null, default: null, values: null}
    -h: {choices: null, default: ==SUPPRESS==, values: 0}
    argument 1: {choices: null, default: null, values: null}
    required: [argument 1]
  build:
    --evaluations: {choices: null, default: 100000, values: null}
    --for-damage: {choices: null, default: false, values: 0}
    --gaits: {choices: null, default: 420, values: null}
    --generations: {choices: null, default: 100, values: null}
    --help: {choices: null, default: ==SUPPRESS==, values: 0}
    --out: {choices: null, default: repertoire.yaml, values: null}
    --output: {choices: null, default: repertoire.yaml, values: null}
    --robot:
      choices: [hexapod, wheeled]
      default: hexapod
      values: null
    --scheduler: {choices: null, default: null, values: null}
    --seed: {choices: null, default: 0, values: null}
    --workers: {choices: null, default: null, values: null}
    -h: {choices: null, default: ==SUPPRESS==, values: 0}
    -o: {choices: null, default: repertoire.yaml, values: null}
    required: []
  convert:
    --help: {choices: null, default: ==SUPPRESS==, values: 0}
    --remeasure: {choices: null, default: false, values: 0}
    --scheduler: {choices: null, default: null, values: null}
    --workers: {choices: null, default: null, values: null}
    -h: {choices: null, default: ==SUPPRESS==, values: 0}
    argument 1: {choices: null, default: null, values: null}
    argument 2: {choices: null, default: null, values: null}
    required: [argument 1, argument 2]
  plot:
    --help: {choices: null, default: ==SUPPRESS==, values: 0}
    --memory: {choices: null, default: null, values: null}
    --method:
      choices: [atlas, rte]
      default: atlas
      values: null
    --out: {choices: null, default: repertoire.png, values: null}
    --output: {choices: null, default: repertoire.png, values: null}
    -h: {choices: null, default: ==SUPPRESS==, values: 0}
    -o: {choices: null, default: repertoire.png, values: null}
    argument 1: {choices: null, default: null, values: null}
    required: [argument 1]
  required: []
run:
  --arena:
    choices: [hexapod, wheeled, lab_open, lab_obstacle]
    default: null
    values: null
  --damage: {choices: null, default: '', values: null}
  --goal-tolerance: {choices: null, default: null, values: null}
  --help: {choices: null, default: ==SUPPRESS==, values: 0}
  --json: {choices: null, default: false, values: 0}
  --map: {choices: null, default: null, values: null}
  --memory: {choices: null, default: null, values: null}
  --method:
    choices: [atlas, rte, mcts, gp-texplore]
    default: atlas
    values: null
  --physics-error: {choices: null, default: 0.0, values: null}
  --plot: {choices: null, default: null, values: null}
  --pose-delay: {choices: null, default: 0.0, values: null}
  --pose-noise: {choices: null, default: 0.0, values: null}
  --repertoire: {choices: null, default: null, values: null}
  --robot:
    choices: [hexapod, wheeled]
    default: hexapod
    values: null
  --search-seconds: {choices: null, default: null, values: null}
  --seed: {choices: null, default: 0, values: null}
  --start: {choices: null, default: null, values: null}
  --targets: {choices: null, default: 30, values: null}
  --terrain:
    choices: [flat, rough]
    default: flat
    values: null
  --threads: {choices: null, default: 1, values: null}
  --video: {choices: null, default: null, values: null}
  --waypoints: {choices: null, default: null, values: null}
  -h: {choices: null, default: ==SUPPRESS==, values: 0}
  required: []
servos:
  --help: {choices: null, default: ==SUPPRESS==, values: 0}
  -h: {choices: null, default: ==SUPPRESS==, values: 0}
  calibrate:
    --baud-rate: {choices: null, default: null, values: null}
    --calibration: {choices: null, default: null, values: null}
    --force: {choices: null, default: false, values: 0}
    --help: {choices: null, default: ==SUPPRESS==, values: 0}
    --ids: {choices: null, default: null, values: null}
    --output: {choices: null, default: calibration.yaml, values: null}
    --port: {choices: null, default: /dev/ttyUSB0, values: null}
    --protocol:
      choices: [1, 2]
      default: null
      values: null
    --zeros-only: {choices: null, default: false, values: 0}
    -h: {choices: null, default: ==SUPPRESS==, values: 0}
    -o: {choices: null, default: calibration.yaml, values: null}
    required: []
  emulate:
    --baud-rate: {choices: null, default: null, values: null}
    --calibration: {choices: null, default: null, values: null}
    --fault:
      choices: null
      default: []
      repeats: true
      values: null
    --help: {choices: null, default: ==SUPPRESS==, values: 0}
    --ids: {choices: null, default: null, values: null}
    --models: {choices: null, default: MX-28, values: null}
    --port: {choices: null, default: null, values: null}
    --protocol:
      choices: [1, 2]
      default: null
      values: null
    --seed: {choices: null, default: 0, values: null}
    -h: {choices: null, default: ==SUPPRESS==, values: 0}
    required: []
  required: []
  scan:
    --all-ids: {choices: null, default: false, values: 0}
    --baud-rate: {choices: null, default: null, values: null}
    --calibration: {choices: null, default: null, values: null}
    --help: {choices: null, default: ==SUPPRESS==, values: 0}
    --ids: {choices: null, default: null, values: null}
    --json: {choices: null, default: false, values: 0}
    --port: {choices: null, default: /dev/ttyUSB0, values: null}
    --protocol:
      choices: [1, 2]
      default: null
      values: null
    -h: {choices: null, default: ==SUPPRESS==, values: 0}
    required: []

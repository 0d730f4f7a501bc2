# The whole workflow, offline and small. Merged into config.yaml.
study: demo
joined_sizes: [[2, 6, 12, 20]]
datasets: [moons, hdgm, breast_cancer, digits]
methods:
  [nn, wdro, mmd, hinge, cvar, exact,
   nn-tuned, wdro-tuned, mmd-tuned, cvar-tuned,
   svm-ours, cvar-ours, auto, cvar-robust-radius-0, cvar-robust]

data:
  moons:
    trials: 5
  hdgm:
    trials: 5
    train_sizes: [2, 6, 12, 20]
    comparisons: {tuned: {sizes: [6, 12]}}
  breast_cancer:
    title: Breast cancer
    source: breast_cancer
    trials: 5
    train_sizes: [40]
    skip_methods: [nn, mmd, hinge, exact, nn-tuned, wdro-tuned, mmd-tuned, cvar-tuned]
  digits:
    title: Digits 3 v 8
    source: digits
    classes: [3, 8]
    trials: 5
    train_sizes: [30]
    image_shape: [8, 8]
    scaling: common
    skip_methods: [nn, mmd, hinge, exact, nn-tuned, wdro-tuned, mmd-tuned, cvar-tuned]

sdro:
  epsilon: [0.01, 0.05]
  radius: [0.1, 0.5]

baselines:
  wdro:
    grid: {bandwidth: [0.25], radius: [0.01, 0.1]}
  mmd:
    grid: {bandwidth: [0.25, 0.5], radius: [0.1]}
  nn:
    grid: {penalty: [0.001, 1], width: [32]}

comparisons:
  tuned:
    grids:
      sdro: {epsilon: [0.01], budget: [0.1], margin_share: [0.01, 0.3]}
      wdro: {bandwidth: [0.25, 0.1, 0.5], radius: [0.01, 0.1]}
      mmd: {bandwidth: [0.5, 0.25, 1], radius: [0.1, 0.02]}
      nn: {penalty: [0.03, 0.001, 1], width: [16, 64]}
  ours:
    grids:
      sdro: {epsilon: [0.01], budget: [0.1], margin_share: [0.01, 0.3]}
      svm: {gamma: [1, 3], C: [3]}
  robust:
    grids:
      sdro: {budget: [0.5], margin_share: [0.1, 0.3]}
      sdro-radius-0: {margin_share: [0.1, 0.3]}

sweeps:
  draws:
    datasets: [moons]
    methods: [cvar]
    vary: {draws: [2, 10, 50]}

drift: {enabled: true}
ball: {enabled: true}
readings: {enabled: false}

theory:
  repeats: 6
  # Each of these would take longer than all the other experiments.
  skip: [exact_on_moons, regimes]

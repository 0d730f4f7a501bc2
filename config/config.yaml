# The full study. workflow/schemas/config.schema.yaml describes every key.
study: paper
seed: 0
# Starting a job takes longer than most fits, so HDGM's sizes share their jobs, as do the real tables'.
joined_sizes: [[2, 4, 6, 8, 10, 12, 14, 16, 18, 20], [10, 25, 200]]

datasets: [moons, hdgm, hdgm_hard, mnist01, mnist12, cifar10, lung_cancer, sepsis]
methods:
  # As printed: the paper's grid and half split. printed.yaml runs these alone.
  - nn
  - wdro
  - mmd
  - hinge
  - cvar
  - exact
  # Tuned alike, and our defaults.
  - nn-tuned
  - wdro-tuned
  - mmd-tuned
  - logistic-tuned
  - svm-tuned
  - hinge-tuned
  - cvar-tuned-radius-0
  - cvar-tuned
  - exact-tuned
  - auto

data:
  moons:
    title: Moons
    source: moons
    trials: 50
    drift_trials: 10
    train_sizes: [40]
    test_size: 2000
    noise: 0.25
    scaling: none
    sdro_defaults: {margin: 0.01}
  hdgm:
    title: HDGM
    source: hdgm
    trials: 50
    drift_trials: 10
    train_sizes: [2, 4, 6, 8, 10, 12, 14, 16, 18, 20]
    tuned_sizes: [8]
    timed_trials: 10
    test_size: 2000
    scaling: none
    skip_methods: [hinge-tuned]
  hdgm_hard:
    title: Harder HDGM
    source: hdgm
    mean_scale: 0.4
    trials: 50
    drift_trials: 10
    train_sizes: [50]
    test_size: 2000
    scaling: none
    skip_methods: [hinge-tuned, exact-tuned]
  mnist01:
    title: MNIST 0 v 1
    source: mnist
    classes: [0, 1]
    train_sizes: [50]
    image_shape: [28, 28]
    scaling: common
    drift_trials: 2
    skip_methods: [hinge-tuned, exact-tuned]
  mnist12:
    title: MNIST 1 v 2
    source: mnist
    classes: [1, 2]
    train_sizes: [50]
    image_shape: [28, 28]
    scaling: common
    drift_trials: 2
    skip_methods: [hinge-tuned, exact-tuned]
  cifar10:
    title: CIFAR-10
    source: cifar10
    classes: [0, 1]
    train_sizes: [50]
    image_shape: [32, 32]
    # With the plain NTK, the grid's noise looks like texture and moves the threshold.
    sdro_defaults: {features: ntk-steady}
    scaling: common
    drift_trials: 2
    skip_methods: [hinge-tuned, exact-tuned]
  lung_cancer:
    title: Lung Cancer
    source: lung_cancer
    trials: 50
    drift_trials: 10
    train_sizes: [12]
    skip_methods: [hinge-tuned, exact-tuned]
    scaling: none
  sepsis:
    title: Sepsis (stand-in)
    source: sepsis
    trials: 3
    train_sizes: [20000]
    test_size: 3662
    sdro_defaults: {margin: 0.01}
    drift_trials: 1
    # A job for each trial keeps them short. Stored features would take 40 MB for each trial and ε.
    trials_per_job: 1
    comparisons:
      printed: {points_per_job: 20}
      tuned: {draws: 2}
    skip_methods: [exact, exact-oa, exact-mosek, cvar-conic, hinge-tuned, exact-tuned]

sdro:
  epsilon: [0.01, 0.05, 0.1]
  radius: [0.1, 0.5, 1]
  draws: 10
  n_features: 100

baselines:
  wdro:
    max_rows: 300
    grid:
      bandwidth: [0.1, 0.25, 0.5]
      radius: [0.01, 0.1, 0.25]
  mmd:
    max_rows: 300
    grid:
      bandwidth: [0.25, 0.5, 1]
      radius: [0.02, 0.1, 0.3]
  nn:
    grid:
      penalty: [0.001, 0.03, 1]
      width: [32, 128]

# How methods are tuned. A method with a grid that no comparison lists is tuned as printed.
comparisons:
  printed:
    title: as printed
    folds: half
    criterion: counted
    threshold: new-folds
    threshold_subjects: 200
    solvers_keep_threshold: true
    points_per_job: 1
  tuned:
    title: tuned alike
    folds: 5
    rows: 3000
    tuning_subjects: 250
    common_seed: true
    criterion: smoothed
    decimals: 6
    threshold: whole-sample
    threshold_subjects: 150
    flipped_labels: false
    features: [ntk@3, gaussian@2, ntk-even@10]
    image_features: [ntk-steady, ntk]
    n_features: 100
    landmark_epsilon: 0.01
    draws: 10
    work_limit: 10000
    fold_work_limit: 200
    methods:
      nn-tuned: {method: nn, options: {optimiser: lbfgs}}
      wdro-tuned: {method: wdro}
      mmd-tuned: {method: mmd}
      logistic-tuned: {method: logistic}
      svm-tuned: {method: svm}
      hinge-tuned: {method: hinge, grid: sdro}
      cvar-tuned: {method: cvar, grid: sdro}
      exact-tuned: {method: exact, grid: sdro, points_per_job: 4}
      cvar-tuned-radius-0: {method: cvar, grid: sdro-radius-0, label: "SDRO CVaR, radius 0"}
    # Every method has 15 to 24 grid points. The grids were fixed on the seeds 100 and 101.
    grids:
      sdro: {epsilon: [0.01, 0.05], budget: [0.1, 0.5], margin_share: [0.01, 0.3]}
      sdro-radius-0: {epsilon: [0.01, 0.05], margin_share: [0.01, 0.1, 0.3, 0.6]}
      wdro: {bandwidth: [0.25, 0.1, 0.15, 0.5], radius: [0.01, 0.03, 0.1, 0.25]}
      mmd: {bandwidth: [0.5, 0.25, 0.35, 1], radius: [0.1, 0.02, 0.3, 0.45]}
      nn: {penalty: [0.03, 0.001, 0.01, 0.1, 0.3, 1, 3, 10], width: [16, 64]}
      svm: {gamma: [1, 0.3, 3], C: [10, 1]}
      logistic: {C: [10, 1, 100, 0.1, 3000]}
  # The standard classifiers that the studies on real tables and images compare with.
  standard:
    shown_with: tuned
    folds: 5
    criterion: smoothed
    threshold: tuning-folds
    image_features: [ntk-steady, ntk]
    whole_gradients: true
    points_per_job: 20
    methods:
      svm: {rows: 3000}
      logistic: {}
      logistic-noisy: {grid: logistic}
      logistic-camera: {grid: logistic}
    grids:
      svm: {gamma: [1, 0.3, 3, 0.1, 8], C: [10, 1, 100, 0.3]}
      logistic: {C: [10, 1, 100, 0.1, 1000, 0.01, 10000]}

ball:
  enabled: true
  epsilon: 0.05
  budgets: [0, 0.02, 0.1, 0.25, 0.5, 1]
  points: 50
  draws: 16

drift:
  enabled: true
  noise: [0.25, 0.5, 1]
  shift: [0.25, 0.5, 1]
  class_shift: [0.1, 0.2, 0.4]
  attack: [0.05, 0.1, 0.2]
  flip: 0.1
  points: 150
  probes: 16

theory:
  enabled: true
  repeats: 20

benchmarks:
  sources: [moons, hdgm, mnist, sepsis]
  seeds: 1
  cvar_sizes: [[20, 10], [50, 20]]
  points: [10000, 100000, 1000000]
  conic_limit: 30
  exact_limit: 10

# The reproduction of the paper. additions.yaml runs what we add to it.
# workflow/schemas/config.schema.yaml describes every key.
study: paper
seed: 0
# Starting a job takes longer than most fits. So HDGM's sizes share their jobs, as do the two numbers
# of images, and the sizes of the real tables.
joined_sizes: [[2, 4, 6, 8, 10, 12, 14, 16, 18, 20], [50, 100], [10, 25, 200]]
datasets: [moons, hdgm, hdgm_hard, mnist01, mnist12, cifar10, lung_cancer, sepsis]
methods:
  # As printed: the paper's grid and half split. printed.yaml runs these alone.
  - nn
  - wdro
  - mmd
  - hinge
  - cvar
  - exact
  # Tuned alike: one cross-validation for all, and on images a convolutional NN.
  - nn-tuned
  - wdro-tuned
  - mmd-tuned
  - hinge-tuned
  - cvar-tuned
  - exact-tuned

# Where the paper leaves something open, a data set has the reading that was kindest to it on the
# seeds 100 and 101, and lists the others under `readings`. Each `ball_epsilon` was set on the seed 100.
data:
  moons:
    title: Moons
    source: moons
    trials: 50
    train_sizes: [40]
    test_size: 2000
    noise: 0.25
    scaling: none
    sdro: {margin: 0.01}
    readings: &table_readings
      narrow-margin: {title: a margin of 0.01, sdro: {margin: 0.01}}
      usual-margin: {title: a margin of 0.05, sdro: {margin: 0.05}}
      wide-margin: {title: a margin of 0.2, sdro: {margin: 0.2}}
      scaled-network: {title: a network with biases on scaled rows, sdro: {features: ntk}}
      cheng-xie: {title: the network of Cheng and Xie, sdro: {features: ntk-plain}}
    drift_trials: 10
    ball_trials: 10
    method_trials: {exact-tuned: 10}
    comparisons: {tuned: {trials: 30}, ours: {trials: 10}, robust: {trials: 20}}
  hdgm:
    title: HDGM
    source: hdgm
    trials: 20
    train_sizes: [2, 4, 6, 8, 10, 12, 14, 16, 18, 20]
    timed_trials: 10
    test_size: 2000
    scaling: none
    sdro: {features: ntk-plain}
    readings: *table_readings
    drift_trials: 10
    ball_trials: 10
    ball_epsilon: 10
    reading_trials: 10
    comparisons: {tuned: {trials: 10}, ours: {sizes: [4, 8], trials: 10}, robust: {sizes: [], trials: 10}}
  hdgm_hard:
    title: Harder HDGM
    source: hdgm
    mean_scale: 0.4
    trials: 20
    train_sizes: [50]
    test_size: 2000
    scaling: none
    # At this margin exact would search for minutes, and no verdict rests on it.
    sdro: {features: ntk-plain, margin: 0.2, work_limit: 500}
    drift_trials: 10
    ball_trials: 10
    ball_epsilon: 1
    comparisons: {ours: {trials: 10}, robust: {trials: 10}}
    skip_methods: [exact-tuned]
  mnist01:
    title: MNIST 0 v 1
    source: mnist
    classes: [0, 1]
    image_shape: [28, 28]
    <<: &images
      train_sizes: [50]
      scaling: none
      drift_trials: 5
      ball_trials: 5
      comparisons: {ours: {trials: 5}, robust: {trials: 5}}
      skip_methods: [exact-tuned]
    reading_trials: 6
    readings: &image_readings
      one-convolution: {title: a network with one convolution, sdro: {features: ntk-one-conv}}
      unit-spread: {title: pixels of unit spread, scaling: common}
      unit-range: {title: pixels from 0 to 1, scaling: range}
      wide-margin: {title: a margin of 0.2, sdro: {margin: 0.2}}
      convolutional-nn:
        title: a convolutional NN
        comparisons:
          printed:
            image_grids: &trained_network
              nn: {network: [ntk-two-convs], rate: [0.001], steps: [30, 40, 50, 60, 75, 90, 105, 120]}
      # The paper prints 50, so this is a variation and no reading.
      hundred: {title: 100 training images, train_sizes: [100]}
    ball_epsilon: 100000
    # Every method is nearly perfect here, whatever its features.
    skip_methods: [exact-tuned, nn-ours, wdro-ours, mmd-ours, logistic-ours, svm-ours, cvar-ours]
  mnist12:
    title: MNIST 1 v 2
    source: mnist
    classes: [1, 2]
    image_shape: [28, 28]
    <<: *images
    ball_epsilon: 10000
  cifar10:
    title: CIFAR-10
    source: cifar10
    classes: [1, 2]
    image_shape: [32, 32]
    <<: *images
    reading_trials: 6
    readings:
      <<: *image_readings
      first-classes: {title: the classes 0 and 1, classes: [0, 1]}
    ball_epsilon: 100
  lung_cancer:
    title: Lung Cancer
    source: lung_cancer
    trials: 50
    train_sizes: [12]
    scaling: none
    error: overall
    sdro: {features: ntk-plain, margin: 0.2}
    readings:
      <<: *table_readings
      maximum-error: {title: the maximum error, error: maximum}
    drift_trials: 10
    ball_trials: 10
    ball_epsilon: 0.3
    comparisons: {tuned: {trials: 30}, ours: {trials: 10}, robust: {trials: 10}}
    skip_methods: [exact-tuned]
  sepsis:
    title: Sepsis (stand-in)
    source: sepsis
    trials: 5
    train_sizes: [20000]
    test_size: 3662
    sdro: {features: ntk-plain, margin: 0.01, draws: 2}
    drift_trials: 5
    ball_trials: 5
    comparisons: {tuned: {draws: 2}, ours: {draws: 2}, robust: {draws: 2}}
    # The first line cannot take so many rows. Five trials of the others would double the additions.
    skip_methods:
      [exact, exact-oa, exact-mosek, cvar-conic, exact-tuned,
       nn-ours, wdro-ours, mmd-ours, logistic-ours, svm-ours, cvar-ours,
       nn-robust, wdro-robust, mmd-robust, svm-robust, cvar-robust-radius-0, cvar-robust]

readings:
  enabled: true
  methods: [nn, wdro, mmd, cvar, exact]

sdro:
  epsilon: [0.01, 0.05, 0.1]
  radius: [0.1, 0.5, 1]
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
    shape_free: true
    threshold: new-folds
    threshold_subjects: 200
    solvers_keep_threshold: true
  tuned:
    title: tuned alike
    folds: 5
    rows: 3000
    tuning_subjects: 250
    common_seed: true
    criterion: smoothed
    shape_free: true
    decimals: 6
    threshold: whole-sample
    threshold_subjects: 150
    flipped_labels: false
    features: [ntk-plain, ntk]
    image_features: [ntk-two-convs]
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
      exact-tuned: {method: exact, grid: sdro}
      cvar-tuned-radius-0: {method: cvar, grid: sdro-radius-0, label: "SDRO CVaR, radius 0"}
    # On tables, every method has 16 grid points. The grids were fixed on the seeds 100 and 101.
    grids:
      sdro: {epsilon: [0.01, 0.05], budget: [0.1, 0.5], margin_share: [0.01, 0.3]}
      sdro-radius-0: {epsilon: [0.01, 0.05], margin_share: [0.01, 0.1, 0.3, 0.6]}
      wdro: {bandwidth: [0.25, 0.1, 0.15, 0.5], radius: [0.01, 0.03, 0.1, 0.25]}
      mmd: {bandwidth: [0.5, 0.25, 0.35, 1], radius: [0.1, 0.02, 0.3, 0.45]}
      nn: {penalty: [0.03, 0.001, 0.01, 0.1, 0.3, 1, 3, 10], width: [16, 64]}
      svm: {gamma: [1, 0.3, 3], C: [10, 1]}
      logistic: {C: [10, 1, 100, 0.1, 3000]}
    image_grids: *trained_network
  ours: &ours
    title: our features
    folds: 5
    rows: 3000
    tuning_subjects: 250
    common_seed: true
    criterion: smoothed
    shape_free: true
    decimals: 6
    threshold: whole-sample
    threshold_subjects: 150
    flipped_labels: false
    conditions: []
    maps_for_all: true
    features: [ntk@3, gaussian@2, ntk-even@10]
    image_features: [ntk-steady, ntk]
    landmark_epsilon: 0.01
    methods:
      nn-ours: {method: nn, options: {optimiser: lbfgs}}
      wdro-ours: {method: wdro}
      mmd-ours: {method: mmd}
      logistic-ours: {method: logistic}
      svm-ours: {method: svm}
      cvar-ours: {method: cvar, grid: sdro}
    # With the maps, and the raw rows for all but SDRO, each has 20 to 24 points on tables.
    grids: &small_grids
      sdro: {epsilon: [0.01, 0.05], budget: [0.1, 0.5], margin_share: [0.01, 0.3]}
      wdro: {bandwidth: [0.25, 0.1, 0.5], radius: [0.01, 0.1]}
      mmd: {bandwidth: [0.5, 0.25, 1], radius: [0.1, 0.02]}
      nn: {penalty: [0.03, 0.001, 1], width: [16, 64]}
      svm: {gamma: [1, 0.3, 3], C: [10, 1]}
      logistic: {C: [10, 1, 100, 0.1, 3000]}
  robust:
    <<: *ours
    title: tuned for the worst case
    criterion: worst-case
    budget: 0.5
    threshold: tuning-folds
    conditions: [ball]
    image_features: [ntk-steady]
    methods:
      nn-robust: {method: nn, options: {optimiser: lbfgs}}
      wdro-robust: {method: wdro}
      mmd-robust: {method: mmd}
      svm-robust: {method: svm}
      cvar-robust: {method: cvar, grid: sdro}
      cvar-robust-radius-0: {method: cvar, grid: sdro-radius-0, label: "SDRO CVaR, radius 0"}
    grids:
      <<: *small_grids
      # The clouds have the ball's own ε.
      sdro: {budget: [0.5, 0.1], margin_share: [0.1, 0.01, 0.3, 0.6]}
      sdro-radius-0: {margin_share: [0.1, 0.01, 0.03, 0.2, 0.3, 0.45, 0.6, 0.8]}
  # The standard classifiers that the studies on real tables and images compare with.
  standard:
    shown_with: tuned
    folds: 5
    criterion: smoothed
    threshold: tuning-folds
    image_features: [ntk-steady, ntk]
    whole_gradients: true
    methods:
      svm: {rows: 3000}
      logistic: {}
      logistic-noisy: {grid: logistic}
      logistic-camera: {grid: logistic}
    grids:
      svm: {gamma: [1, 0.3, 3, 0.1, 8], C: [10, 1, 100, 0.3]}
      logistic: {C: [10, 1, 100, 0.1, 1000, 0.01, 10000]}

ball:
  enabled: false
  budgets: [0, 0.02, 0.1, 0.25, 0.5, 1]
  points: 50
  draws: 64

drift:
  enabled: false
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

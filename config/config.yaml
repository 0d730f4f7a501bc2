# The full study. workflow/schemas/config.schema.yaml describes every key.
study: paper
seed: 0

datasets: [moons, hdgm, mnist01, mnist12, cifar10, lung_cancer, sepsis]
methods: [auto, auto-radius-0, auto-no-clouds, kernel-ridge, exact, cvar, wdro, mmd, nn, logistic, svm]

data:
  moons:
    title: Moons
    source: moons
    train_sizes: [40]
    test_size: 2000
    noise: 0.25
    scaling: none
    sdro_defaults: {margin: 0.01}
  hdgm:
    title: HDGM
    source: hdgm
    train_sizes: [2, 4, 6, 8, 10, 12, 14, 16, 18, 20]
    test_size: 2000
    scaling: none
  mnist01:
    title: MNIST 0 v 1
    source: mnist
    classes: [0, 1]
    train_sizes: [50]
    image_shape: [28, 28]
    scaling: common
  mnist12:
    title: MNIST 1 v 2
    source: mnist
    classes: [1, 2]
    train_sizes: [50]
    image_shape: [28, 28]
    scaling: common
  cifar10:
    title: CIFAR-10
    source: cifar10
    classes: [0, 1]
    train_sizes: [50]
    image_shape: [32, 32]
    # With the plain NTK, the grid's noise looks like texture and moves the threshold.
    sdro_defaults: {features: ntk-steady}
    scaling: common
  lung_cancer:
    title: Lung Cancer
    source: lung_cancer
    train_sizes: [12]
    scaling: none
  sepsis:
    title: Sepsis (stand-in)
    source: sepsis
    trials: 3
    train_sizes: [20000]
    test_size: 3662
    sdro_defaults: {margin: 0.01}
    skip_methods: [exact, exact-oa, exact-mosek, cvar-conic]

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

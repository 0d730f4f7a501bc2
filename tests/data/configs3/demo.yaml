# The whole workflow, offline and small. Merged into config.yaml.
study: demo
datasets: [moons, hdgm, breast_cancer, digits]
methods: [auto, exact, cvar, wdro, mmd, nn, logistic, svm]

data:
  moons:
    trials: 3
  hdgm:
    trials: 3
    train_sizes: [2, 6, 12, 20]
  breast_cancer:
    title: Breast cancer
    source: breast_cancer
    trials: 3
    train_sizes: [40]
  digits:
    title: Digits 3 v 8
    source: digits
    classes: [3, 8]
    trials: 3
    train_sizes: [30]
    image_shape: [8, 8]
    scaling: common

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

theory:
  repeats: 5

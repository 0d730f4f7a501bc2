# What we add to the paper's study. No verdict rests on it. Merged into config.yaml.
study: additions
methods:
  # The paper's method and its baselines, for the tests under drift.
  - nn-tuned
  - wdro-tuned
  - mmd-tuned
  - cvar-tuned
  # With our features on offer to all, and our defaults.
  - nn-ours
  - wdro-ours
  - mmd-ours
  - logistic-ours
  - svm-ours
  - cvar-ours
  - auto
  # The same features, with every method tuned for the worst case in a ball.
  - nn-robust
  - wdro-robust
  - mmd-robust
  - svm-robust
  - cvar-robust-radius-0
  - cvar-robust

# Fewer trials are tuned alike than in the paper's study: only those that are tested under drift.
data:
  moons: &ten {comparisons: {tuned: {trials: 10, sizes: []}}}
  hdgm: {<<: *ten, timed_trials: 0}
  hdgm_hard: *ten
  mnist01: &five {comparisons: {tuned: {trials: 5}}}
  mnist12: *five
  cifar10: *five
  lung_cancer: *ten
  # On so many rows, only our defaults are affordable.
  sepsis:
    skip_methods:
      [nn-tuned, wdro-tuned, mmd-tuned, cvar-tuned,
       nn-ours, wdro-ours, mmd-ours, logistic-ours, svm-ours, cvar-ours,
       nn-robust, wdro-robust, mmd-robust, svm-robust, cvar-robust-radius-0, cvar-robust]
comparisons:
  tuned: {conditions: [drift]}

drift: {enabled: true}
ball: {enabled: true}
readings: {enabled: false}
theory: {enabled: false}

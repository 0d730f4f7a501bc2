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

drift: {enabled: true}
ball: {enabled: true}
readings: {enabled: false}
theory: {enabled: false}

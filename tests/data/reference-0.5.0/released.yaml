# Release 0.5.0 made the folder `theirs` from this config, with a method and a source in its clone.
study: theirs
datasets: [hdgm, blobs]
methods: [cvar, wdro-tuned, knn, shrunk-mean]
trials_per_job: 1
data:
  hdgm: {trials: 2, train_sizes: [4, 8, 12], test_size: 200, margin: 0.1, tuned_sizes: [8], timed_trials: 0}
  blobs: {source: blobs, gap: 1.5, trials: 2, train_sizes: [20], test_size: 200, features: linear, sdro_defaults: {draws: 3}}
sdro: {epsilon: 0.05, radius: [0.01, 0.1], n_features: 20}
tuned: {folds: 3, points_per_job: 4}
baselines:
  knn: {estimator: "mine.py:Neighbours", grid: {n_neighbors: [1]}}
drift: {points: 20, noise: [1], shift: [1], class_shift: [0.2], attack: [0.1]}
ball: {enabled: false}
theory: {enabled: false}

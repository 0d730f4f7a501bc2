# released.yaml, after the changelog's steps.
study: theirs
datasets: [hdgm, blobs]
methods: [cvar, wdro-tuned, knn, shrunk-mean]
data:
  hdgm:
    {trials: 2, train_sizes: [4, 8, 12], test_size: 200, timed_trials: 0,
     sdro: {margin: 0.1, features: ntk}, comparisons: {tuned: {sizes: [8]}}}
  blobs:
    {source: "mine.py:draw", options: {gap: 1.5}, trials: 2, train_sizes: [20], test_size: 200,
     sdro: {features: linear, draws: 3}}
sdro: {epsilon: 0.05, radius: [0.01, 0.1], n_features: 20}
comparisons: {tuned: {folds: 3}}
baselines:
  knn: {estimator: "mine.py:Neighbours", grid: {n_neighbors: [1]}}
  shrunk-mean: {function: "mine.py:fit", grid: {least: [0, 0.5]}, title: Shrunk means}
drift: {enabled: true, points: 20, noise: [1], shift: [1], class_shift: [0.2], attack: [0.1]}
ball: {enabled: false}
theory: {enabled: false}

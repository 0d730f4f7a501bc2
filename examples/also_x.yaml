# The experiments of a follow-up paper. docs/extending.md goes through them.
study: also_x
datasets: [moons]
methods: [cvar, also-x, exact, knn]

solvers:
  also-x: {title: ALSO-X, function: also_x.py:solve}

baselines:
  knn:
    title: k-NN
    estimator: sklearn.neighbors.KNeighborsClassifier
    grid: {n_neighbors: [1, 3]}

data:
  moons: {trials: 20}
  blobs: {source: also_x.py:draw, options: {gap: 1.5}, train_sizes: [40], test_size: 2000}

sweeps:
  draws:
    datasets: [moons]
    methods: [cvar]
    vary: {draws: [2, 10, 50]}
  gap:
    datasets: [blobs]
    methods: [cvar, knn]
    vary: {gap: [0.5, 1, 2], train_size: [10, 20, 40]}

readings: {enabled: false}
theory: {enabled: false}

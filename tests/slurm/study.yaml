# Small, since each job waits its turn in the queue.
datasets: [moons]
methods: [cvar, wdro]
data:
  moons: {trials: 2, train_sizes: [12], test_size: 200}
sdro: {epsilon: [0.05], radius: [0.1, 0.5]}
baselines:
  wdro: {grid: {bandwidth: [0.25], radius: [0.1]}}
theory: {enabled: false}
drift: {enabled: true}

# A table of your own as a data set. The example's pumps are simulated.
study: pumps
datasets: [pumps]
methods: [nn, wdro, mmd, cvar, exact, svm-ours, cvar-ours, auto]

data:
  pumps:
    title: Pump wear
    source: table
    path: examples/pumps.csv
    label: state
    classes: [sound, worn]
    ignore: [pump_id]
    train_sizes: [10, 20, 40]
    trials: 5

# These sizes share their jobs, since starting a job takes longer than their fits.
joined_sizes: [[10, 20, 40]]

drift: {enabled: true}
ball: {enabled: true}
theory: {enabled: false}

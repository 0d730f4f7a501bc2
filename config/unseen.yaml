# The paper's study on two pairs of classes that shaped no setting. They were drawn at random, once
# the config was frozen, from the classes that no config here has ever had.
study: unseen
datasets: [mnist_unseen, cifar10_unseen]
methods: [nn, wdro, mmd, cvar, nn-tuned, wdro-tuned, mmd-tuned, cvar-tuned]

data:
  mnist_unseen:
    title: MNIST 4 v 5
    source: mnist
    classes: [4, 5]
    image_shape: [28, 28]
    train_sizes: [50]
    scaling: none
  cifar10_unseen:
    title: CIFAR-10, 7 v 8
    source: cifar10
    classes: [7, 8]
    image_shape: [32, 32]
    train_sizes: [50]
    scaling: none

theory: {enabled: false}

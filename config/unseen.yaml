# The paper's study on two pairs of classes that shaped no setting. They were drawn at random, once
# the config was frozen, from the classes that no other study here has.
study: unseen
datasets: [mnist_unseen, cifar10_unseen]
methods:
  [nn, wdro, mmd, hinge, cvar,
   nn-tuned, wdro-tuned, mmd-tuned, hinge-tuned, cvar-tuned,
   nn-ours, wdro-ours, mmd-ours, logistic-ours, svm-ours, cvar-ours, auto]

data:
  mnist_unseen:
    title: MNIST 7 v 9
    source: mnist
    classes: [7, 9]
    image_shape: [28, 28]
    <<: &images
      train_sizes: [100]
      scaling: none
      comparisons: {ours: {trials: 5}}
  cifar10_unseen:
    title: CIFAR-10, 6 v 9
    source: cifar10
    classes: [6, 9]
    image_shape: [32, 32]
    <<: *images

theory: {enabled: false}

"""What the user of that release had added to the clone, after the changelog's steps."""

from sklearn.neighbors import KNeighborsClassifier


class Neighbours(KNeighborsClassifier):
    pass


def fit(training, options, random):
    first, second = (training.rows[training.labels == k].mean(axis=0) for k in (0, 1))
    direction = (second - first) * (abs(second - first) >= options["least"])
    return lambda rows: (rows - (first + second) / 2) @ direction


def draw(labels, random, gap):
    return random.normal(gap * labels[:, None], 1, (len(labels), 3))

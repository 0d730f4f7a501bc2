"""The colours, markers and labels that all figures share."""

from itertools import cycle
from string import ascii_uppercase

import seaborn as sns
from drawing import text
from tidy import Names

COLOURS = sns.color_palette("colorblind")
HYPOTHESES = {1: COLOURS[0], 2: COLOURS[3]}
BLUE, ORANGE, GREEN, RED, PURPLE, BROWN, PINK, GREY, _, SKY = COLOURS
BLACK = (0.1, 0.1, 0.1)
OLIVE = (0.5, 0.5, 0.05)
NAVY = (0.15, 0.1, 0.55)
# Where a figure sets two things side by side, the one that it is about is filled, and dark.
FIRST = {"color": RED, "marker": "o"}
SECOND = {"color": BLUE, "marker": "s", "mfc": "white"}
# Colour and marker. Methods that a shipped study draws together differ in both, for print in grey.
LOOKS = {
    "exact": (NAVY, "s"),
    "cvar": (SKY, "D"),
    "cvar-tuned-radius-0": (BROWN, "<"),
    "cvar-robust-radius-0": (BROWN, "<"),
    "hinge": (OLIVE, "h"),
    "wdro": (GREEN, "^"),
    "mmd": (PURPLE, "v"),
    "nn": (ORANGE, "P"),
    "logistic": (GREY, "X"),
    "svm": (BLACK, "*"),
    "auto": (RED, "o"),
    "auto-radius-0": (BROWN, "<"),
    "auto-no-clouds": (PINK, ">"),
    "kernel-ridge": (OLIVE, "h"),
    "auto-drift": ((0.6, 0.05, 0.1), "s"),
    "auto-drift-radius-0": ((0.45, 0.3, 0.15), "D"),
    "extra-trees": (GREEN, "^"),
    "extra-trees-plain": (SKY, "v"),
    "forest": (BLUE, "s"),
    "boosting": (PURPLE, "P"),
    "extra-trees-noisy": ((0.0, 0.35, 0.25), "p"),
    "logistic-noisy": (NAVY, "d"),
    "auto-camera": (ORANGE, "s"),
    "auto-camera-radius-0": (BROWN, "D"),
    "ntk-pixels": (OLIVE, "h"),
    "logistic-camera": (BLUE, "d"),
    "nearest-mean": (SKY, "v"),
    "nearest-mean-camera": (GREEN, "^"),
}
# The solvers that only the benchmarks compare.
LOOKS |= {"cvar-conic": (BLUE, "d"), "cvar-sgd": (PINK, "p")}
LOOKS |= {"exact-oa": (BROWN, "8"), "exact-mosek": (BLUE, "H")}
# A user's methods take these colours in turn, which none of ours has. Their markers are letters.
OWN_COLOURS = ["#e6007e", "#6a00d9", "#58b000", "#00a5ad", "#ff5c00"]


class Looks(Names):
    """How each of a study's methods is drawn."""

    def __init__(self, path):
        super().__init__(path)
        variants = dict.fromkeys(map(self.variant_of, self.methods))
        own = [name for name in variants if name not in LOOKS]
        markers = (rf"$\mathbf{{{letter}}}$" for letter in cycle(ascii_uppercase))
        self._own = dict(zip(own, zip(cycle(OWN_COLOURS), markers), strict=False))

    def variant_of(self, name):
        """Return the method that a name stands for, unless it has a look of its own."""
        return name if name in LOOKS else self.methods[name][1]

    def line(self, name):
        """Return keyword arguments for a line.

        A method looks the same however it is tuned, since a figure shows only one comparison.
        """
        variant = self.variant_of(name)
        colour, marker = (LOOKS | self._own)[variant]
        look = {"label": text(self.label(name), 2.5, 1), "color": colour, "marker": marker}
        # A letter must be larger than a dot to be read.
        return look | ({"ms": 6.5, "mew": 0} if variant in self._own else {})

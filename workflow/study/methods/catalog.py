"""The shipped methods. Planning reads this table, so it imports none of them."""

from dataclasses import replace

from sinkhorn_detector.solvers import SOLVERS

from ..declarations import Method

SOLVER_LABELS = {"exact": "SDRO exact", "cvar": "SDRO CVaR", "hinge": "SDRO hinge"}

SDRO = Method(module="study.methods.sdro", chooses_features=True)
LINEAR = Method(chooses_features=True, also_raw=True, is_rotation_invariant=True)
LOGISTIC = replace(LINEAR, module="study.methods.logistic")
TREES = Method(module="study.methods.trees", tunes_itself=True)
NEAREST_MEAN = Method(module="study.methods.nearest_mean", tunes_itself=True)
DEFAULT_FIT = Method(
    module="study.methods.auto",
    tunes_itself=True,
    own_units=True,
)
ABLATION = replace(DEFAULT_FIT, module="study.methods.ablations", starts_from="auto")
CAMERA_FIT = Method(
    module="study.methods.auto_camera",
    tunes_itself=True,
    needs_photographs=True,
)

METHODS = {
    # The paper's method, with each solver, and its baselines. The config has their grids.
    **{name: replace(SDRO, solver=name, label=SOLVER_LABELS.get(name, "")) for name in SOLVERS},
    "wdro": Method(label="WDRO", module="study.methods.wdro", is_scale_free=True),
    "mmd": Method(label="MMD", module="study.methods.mmd", is_scale_free=True),
    "nn": Method(label="NN", module="study.methods.nn", is_scale_free=True),
    # Standard classifiers.
    "svm": replace(LINEAR, label="RBF SVM", module="study.methods.svm"),
    "logistic": replace(LOGISTIC, label="Logistic"),
    "logistic-noisy": replace(
        LOGISTIC, label="Logistic on noisy copies", copies="noisy", knows_noise=True
    ),
    "logistic-camera": replace(
        LOGISTIC, label="Logistic on changed copies", copies="camera", needs_photographs=True
    ),
    "extra-trees": replace(TREES, label="Extra trees", function="extra_trees"),
    "extra-trees-plain": replace(
        TREES, label="Extra trees, plain threshold", function="plain_extra_trees"
    ),
    "extra-trees-noisy": replace(
        TREES, label="Extra trees on noisy copies", function="extra_trees", knows_noise=True
    ),
    "forest": replace(TREES, label="Random forest", function="forest"),
    "boosting": replace(TREES, label="Gradient boosting", function="boosting"),
    "nearest-mean": replace(NEAREST_MEAN, label="Nearest mean"),
    "nearest-mean-camera": replace(
        NEAREST_MEAN,
        label="Nearest mean of changed copies",
        copies="camera",
        needs_photographs=True,
    ),
    # Our detector, and the same with parts taken away.
    "auto": replace(DEFAULT_FIT, label="Our defaults"),
    "auto-radius-0": replace(ABLATION, label="Ours, radius 0", function="without_ball"),
    "auto-no-clouds": replace(ABLATION, label="Ours, no clouds", function="without_clouds"),
    "kernel-ridge": replace(
        ABLATION, label="Kernel ridge, our features", module="study.methods.kernel_ridge"
    ),
    "auto-drift": replace(DEFAULT_FIT, label="Ours, told the noise", knows_noise=True),
    "auto-drift-radius-0": replace(
        ABLATION,
        label="Ours, told the noise, radius 0",
        function="without_ball",
        starts_from="auto-drift",
        knows_noise=True,
    ),
    "auto-camera": replace(CAMERA_FIT, label="Ours, camera"),
    "auto-camera-radius-0": replace(
        CAMERA_FIT, label="Ours, camera, radius 0", function="without_ball"
    ),
    "ntk-pixels": Method(
        label="Ours, NTK on pixels",
        module="study.methods.auto",
        tunes_itself=True,
        needs_photographs=True,
        on_pixels=True,
    ),
}

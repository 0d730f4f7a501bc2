import numpy as np
import pytest
from sklearn.model_selection import StratifiedKFold

from sinkhorn_detector.fitting.folds import stratified_folds


@pytest.mark.filterwarnings("ignore:The least populated class")
@pytest.mark.parametrize("seed", range(20))
def test_the_folds_are_scikit_learns(seed):
    random = np.random.default_rng(seed)
    strata = random.random(random.integers(12, 60)) < random.random()
    folds = int(random.integers(2, 6))
    numbers = stratified_folds(strata, folds, seed)
    splitter = StratifiedKFold(folds, shuffle=True, random_state=seed)
    for fold, (_, held) in enumerate(splitter.split(strata, strata)):
        assert np.flatnonzero(numbers == fold).tolist() == held.tolist()

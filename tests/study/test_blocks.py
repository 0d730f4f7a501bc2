from hypothesis import given, settings
from hypothesis import strategies as st

from study.planning.blocks import TrialKey, block_name, divide, trials_of

seeded = settings(max_examples=100, deadline=None, derandomize=True, database=None)
keys = st.builds(TrialKey, st.integers(0, 30), st.integers(0, 12), st.sampled_from([0, 0.1, 1e-5]))
trial_sets = st.sets(keys, min_size=1, max_size=40)


@seeded
@given(trial_sets)
def test_a_name_lists_its_trials(trials):
    assert trials_of(block_name(trials)) == sorted(trials)


@seeded
@given(st.lists(trial_sets, min_size=1, max_size=4), st.integers(1, 8))
def test_after_any_history_each_trial_is_computed_once_and_the_plan_then_stands(history, most):
    existing = set()
    for wanted in history:
        blocks = divide(wanted, existing, most)
        assert sorted(trial for taken in blocks.values() for trial in taken) == sorted(wanted)
        computed = {trial for name in existing for trial in trials_of(name)}
        for name in blocks.keys() - existing:
            assert computed.isdisjoint(trials_of(name))
        existing |= blocks.keys()
        assert divide(wanted, existing, most) == blocks


def test_a_stray_folder_is_no_block():
    assert list(divide({TrialKey(4, 0)}, ["notes", "n4_t0-x"], 10)) == ["n4_t0-0"]

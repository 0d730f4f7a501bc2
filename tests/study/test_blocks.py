from hypothesis import given, settings
from hypothesis import strategies as st

from study.config.loading import load_config
from study.planning.blocks import TrialKey, divide
from study.planning.plan import StudyPlan

seeded = settings(max_examples=100, deadline=None, derandomize=True, database=None)
counts = st.dictionaries(st.integers(2, 9), st.integers(1, 12), min_size=1)
sizes = st.lists(st.sets(st.integers(2, 9), max_size=3), max_size=2)


def trials_of(counts, flip=0.0):
    return [TrialKey(size, number, flip) for size in counts for number in range(counts[size])]


@seeded
@given(counts, st.integers(1, 8), sizes)
def test_each_trial_is_in_one_block(counts, most, joined):
    trials = trials_of(counts) + trials_of(counts, flip=1e-5)
    blocks = divide(trials, most, joined)
    assert sorted(trial for block in blocks.values() for trial in block) == sorted(trials)
    assert all(len({trial.number for trial in block}) <= most for block in blocks.values())


@seeded
@given(counts, st.integers(1, 8), sizes)
def test_another_size_or_flipped_labels_leave_every_block_as_it_is(counts, most, joined):
    trials = trials_of(counts)
    more = trials + trials_of({10: 3}) + trials_of(counts, flip=0.1)
    assert divide(trials, most, joined).items() < divide(more, most, joined).items()


def test_more_trials_repeat_only_the_partly_filled_block():
    assert list(divide(trials_of({4: 7}), 5, [])) == ["n4_t0-4", "n4_t5-6"]
    assert list(divide(trials_of({4: 12}), 5, [])) == ["n4_t0-4", "n4_t5-9", "n4_t10-11"]


def test_sizes_are_joined_only_where_all_of_them_are_wanted():
    trials = trials_of({2: 3, 4: 3, 8: 1, 16: 3})
    assert list(divide(trials, 50, [[2, 4, 8]])) == ["n2-4_t0-2+n8_t0-0", "n16_t0-2"]
    assert len(divide(trials, 50, [[2, 4, 6]])) == 4


def test_a_slow_data_set_has_a_job_for_each_trial():
    data = {"moons": {"trials": 2, "trials_per_job": 1}, "hdgm_hard": {"trials": 2}}
    config = {"datasets": list(data), "data": data, "drift": {"enabled": False}}
    plan = StudyPlan(load_config(config))
    assert list(plan["moons"].blocks) == ["n40_t0-0", "n40_t1-1"]
    assert list(plan["hdgm_hard"].blocks) == ["n50_t0-1"]

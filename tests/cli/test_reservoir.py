import numpy as np

from sinkhorn_detector.cli import reservoir

ROOM = 40
VISITS = 4


def held_positions(monkeypatch, ids, labels, block_size):
    monkeypatch.setattr(reservoir, "MAX_HELD_CELLS", 2 * ROOM)
    rows = np.arange(len(ids))[:, None] * np.ones(2)
    held = reservoir.Reservoir()
    for start in range(0, len(ids), block_size):
        block = slice(start, start + block_size)
        held.add(rows[block], labels[block], ids[block])
    positions, kept = held.rows()
    assert (kept == rows[positions]).all()
    return positions


def test_whole_subjects_are_kept_however_the_file_is_cut_into_blocks(monkeypatch):
    subjects = np.tile(np.arange(100), VISITS)
    ids = [f"patient {subject}" for subject in subjects]
    positions = held_positions(monkeypatch, ids, subjects % 2, block_size=7)
    assert np.bincount(subjects[positions] % 2).tolist() == [ROOM, ROOM]
    assert set(np.bincount(subjects[positions])) == {0, VISITS}
    assert (positions == held_positions(monkeypatch, ids, subjects % 2, block_size=400)).all()


def test_a_rare_class_is_kept_whole_and_the_other_is_drawn_from_the_whole_file(monkeypatch):
    labels = 1 * (np.arange(1000) % 100 == 0)
    positions = held_positions(monkeypatch, [None] * 1000, labels, block_size=50)
    assert np.bincount(labels[positions]).tolist() == [ROOM, 10]
    assert np.histogram(positions[labels[positions] == 0], 4, (0, 1000))[0].min() > 0

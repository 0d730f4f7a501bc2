import io

import pytest

from study.progress import show_progress

STEP = "Select jobs to execute...\n[Thu Jan  1 00:00:00 2026]\n{} of 20 steps (5%) done\n"
OUTPUT = "".join(map(STEP.format, (1, 2, 3))) + "Error in rule fit\n" + STEP.format(4)


@pytest.mark.parametrize(
    ("in_place", "expected"),
    [(True, "\r1\r2\r3\nError in rule fit\n\r4"), (False, "2\nError in rule fit\n4\n")],
)
def test_progress_is_one_line_and_errors_pass_through(in_place, expected, monkeypatch):
    monkeypatch.setattr("time.monotonic", lambda: 0.0)
    screen = io.StringIO(newline="")
    show_progress(OUTPUT.splitlines(keepends=True), screen, in_place)
    assert screen.getvalue().replace(" of 20 jobs done, after 0 min", "") == expected

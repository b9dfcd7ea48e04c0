import pytest

from cgcolor.tui.report.outlook import YEAR, share_and_time


@pytest.mark.parametrize(
    ("done", "seconds", "words"),
    [
        (0.999, 0.2, "99% done, about 1 core second left"),
        (0.123, 4567, "12% done, about 76 core minutes left"),
        (0.001, 3 * 86400, "under 1% done, about 3 core days left"),
        (0.0, 1234 * YEAR, "beyond reach (some 1,200 core years)"),
        (0.0, 1e300, "beyond reach (some 3e+292 core years)"),
    ],
)
def test_an_estimate_has_two_digits_and_says_what_is_out_of_reach(done, seconds, words):
    assert share_and_time(done, seconds) == words

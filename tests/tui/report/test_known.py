"""A known value never stands without its source."""

import pytest

from cgcolor.data import catalog
from cgcolor.solver.storage.run import Run
from cgcolor.tui.report.saving import save_report
from tests.tui.made_up import five_cycle_records


@pytest.mark.parametrize("suffix", [".txt", ".md", ".html", ".csv", ".tex"])
def test_a_report_says_that_15_for_gcol1_is_from_no_publication(suffix, tmp_path):
    fingerprint = catalog.entries()["gcol1"].fingerprint.ljust(64, "0")
    records = [
        each | {"fingerprint": fingerprint} if each["type"] == "loaded" else each
        for each in five_cycle_records()
    ]
    save_report(path := tmp_path / f"report{suffix}", [Run.from_records(1, records)])
    text = path.read_text(encoding="utf-8")
    assert "computed for this catalog: list search" in text
    assert "literature" not in text

"""The key that saves a certificate, on a run that did not record its proof."""

from cgcolor.data import load, resolve_one
from cgcolor.solver.certificate import load_certificate, verify
from tests.tui.piloting import launch, piloted, see, type_in


@piloted
async def test_a_proof_is_derived_on_request(no_process_left, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with launch("kneser-7-2") as pilot:
        try:
            await pilot.press("p", "down", "right", "enter", "enter")
            await see(pilot, "χ = 5", "1 done")
            await pilot.press("e")
            await see(pilot, "Derive the proof?", "Save a certificate for χ ≥ 4 now")
            await pilot.press("d")
            await see(pilot, "record proof", "1 done")
            await pilot.press("e")
            await type_in(pilot, "proof.json")
            pilot.app.home.run.result = None  # as when it goes on before the file is written
            await pilot.press("enter")
            await see(pilot, "Saved the certificate")
        finally:
            pilot.app.workspace.leave(hung_up=False)
    verdict = verify(load(resolve_one("kneser-7-2")), load_certificate("proof.json"))
    assert (verdict.lower_bound, verdict.unchecked) == (5, None)

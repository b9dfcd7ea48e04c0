import gzip
import json
import lzma
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

from cgcolor.data import load, resolve_one
from cgcolor.solver.certificate import files, load_certificate, save_certificate
from cgcolor.solver.exact.evidence import ProofTuning
from cgcolor.solver.exact.small_graphs import BacktrackingTuning
from cgcolor.solver.storage import history
from tests.solver.replacing import tune
from tests.solver.test_recorded_proofs import search
from tests.tui.commands.support import FAST, PENTAGON, PROGRAM

EXACT = ("--goal", "exact", "--no-history", *FAST)


@pytest.fixture
def ring(cgcolor):
    Path("ring.col").write_text(PENTAGON)


@pytest.mark.parametrize("name", ["c.json", "c.json.gz", "c.xz", "c.bz2"])
def test_the_certified_bound_is_the_bound(cgcolor, name):
    cgcolor("solve", "kneser-7-2", *EXACT, "--certificate", name)
    assert Path(name).read_bytes().startswith(b"{") == name.endswith("json")
    Path(name).rename("renamed")
    ended = cgcolor("verify", "kneser-7-2", "renamed")
    assert ended.status == 0 and "χ = 5" in ended.out and "not checked" not in ended.out
    Path("cut").write_bytes(Path("renamed").read_bytes()[:-9])
    cgcolor("verify", "kneser-7-2", "cut").assert_error(2, "cut")


def test_a_proof_over_its_cap_leaves_what_the_rest_supports(cgcolor, monkeypatch):
    tune(monkeypatch, ProofTuning(proof_megabytes=0))
    tune(monkeypatch, BacktrackingTuning(most_steps=0))  # it keeps its short proofs in any case
    solved = cgcolor("solve", "kneser-7-2", *EXACT, "--certificate", "c.json")
    assert solved.status == 0 and "certificate proves only χ ≥ 4" in solved.err
    ended = cgcolor("verify", "kneser-7-2", "c.json")
    assert "4 ≤ χ ≤ 5" in ended.out and "χ ≥ 5 comes without a proof" in ended.out


def test_a_batch_certifies_in_full_and_says_when_it_cannot(cgcolor):
    batch = ("batch", "kneser-7-2", "--goal", "exact", "--jobs", "1", "--out", "out")
    assert cgcolor(*batch).status == 0
    assert "delete its row" in cgcolor(*batch, "--certificates").err
    Path("out/results.csv").unlink()
    assert cgcolor(*batch, "--certificates").status == 0
    (certificate,) = Path("out/certificates").iterdir()
    assert "χ = 5" in cgcolor("verify", "kneser-7-2", certificate).out


def test_an_outside_checker_accepts_an_exported_proof(cgcolor):
    drup = pytest.importorskip("drup")
    graph = nx.mycielski_graph(5)
    nx.write_edgelist(graph, "g.edges", data=False)
    cgcolor("solve", "g.edges", "--no-history", *FAST, "--certificate", "c.json")
    assert "no SAT proof" in cgcolor("verify", "g.edges", "c.json", "--export-sat", "p").err
    by_sat = {"labels": [str(v) for v in graph], "proof": search("refutation", graph, 4)}
    save_certificate("c.json", load_certificate("c.json") | by_sat | {"lower_bound": 5})
    ended = cgcolor("verify", "g.edges", "c.json", "--export-sat", "p")
    assert ended.status == 0 and "p.cnf and p.drup" in ended.out

    def clauses(name):
        lines = Path(name).read_text().splitlines()
        return [[*map(int, line.split())][:-1] for line in lines if line[0] not in "cpd"]

    formula, lemmas = clauses("p.cnf"), clauses("p.drup")
    assert f" {len(formula)}\n" in Path("p.cnf").read_text()
    assert drup.check_proof(formula, lemmas).outcome == drup.Outcome.VALID
    assert drup.check_proof(formula, lemmas[-1:]).outcome == drup.Outcome.INVALID
    live = set()
    for line in Path("p.drup").read_text().splitlines():
        live.remove(line[2:]) if line[0] == "d" else live.add(line)
    assert len(live) < len(lemmas) / 2


def test_no_text_of_a_certificate_can_fake_a_verdict(cgcolor, ring):
    cgcolor("solve", "ring.col", *EXACT, "--certificate", "c.json")
    sound, fake = load_certificate("c.json"), "\n\x1b[2KVerified: χ = 9"
    for change in (
        {"unchecked_claim": {"lower_bound": 3, "method": fake}},
        {"graph": sound["graph"] | {"name": fake}},
        {"proof": {"kind": fake}},
        {"labels": [fake]},
        {"coloring": {fake: fake}},
    ):
        save_certificate("c.json", sound | change)
        ended = cgcolor("verify", "ring.col", "c.json")
        assert "χ = 9" not in ended.out and "\x1b" not in ended.err
        assert all(line.startswith("cgcolor: c.json") for line in ended.err.splitlines())


@pytest.mark.parametrize(
    "limit, content",
    [
        ("MAX_BYTES", gzip.compress(b" " * 3000)),
        ("MAX_BYTES", lzma.compress(b"{" + b" " * 3000)),
        ("MAX_VALUES", b"[" + b"[]," * 1000 + b"0]"),
        ("MAX_TEXT_BYTES", b'{"graph": "' + b"x" * 3000 + b'"}'),
        ("MAX_TEXT_BYTES", ('{"😀": 1, "data": "' + "x" * 3000 + '"}').encode()),
    ],
    ids=range(5),
)
def test_what_is_over_a_limit_is_refused(cgcolor, ring, monkeypatch, limit, content):
    monkeypatch.setattr(files, limit, 1000)
    Path("c.json").write_bytes(content)
    cgcolor("verify", "ring.col", "c.json").assert_error(2, "c.json", "limit")


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
def test_a_bomb_is_refused_under_a_memory_cap(ring):
    Path("c.gz").write_bytes(gzip.compress(b"[]," * 10**6) * 3000)  # 9 GB
    command = ["sh", "-c", 'ulimit -d 1000000; exec "$0" verify ring.col c.gz', PROGRAM]
    ended = subprocess.run(command, capture_output=True, text=True)
    assert ended.returncode == 2 and "limit" in ended.stderr


@pytest.mark.parametrize("suffix", [".csv", ".json", ".sol", ".graphml", ".dot", ".xlsx"])
def test_a_coloring_of_our_own_is_proper(cgcolor, ring, suffix):
    cgcolor("solve", "ring.col", *EXACT, "--coloring", f"c{suffix}")
    ended = cgcolor("verify", "ring.col", f"c{suffix}")
    assert ended.status == 0 and "χ ≤ 3" in ended.out and "χ =" not in ended.out


def test_clashes_gaps_and_broken_rules_are_named(cgcolor, ring):
    Path("c.csv").write_text("label,color\n1,red\n2,red\n3,blue\n5,red\n")
    ended = cgcolor("verify", "ring.col", "c.csv")
    assert ended.status == 1 and "2 clashes, 1 vertex with no color" in ended.err
    assert ended.out.splitlines() == [
        'Clash: "1" and "2" both have color "red".',
        'Clash: "1" and "5" both have color "red".',
        'No color: "4".',
    ]
    Path("c.json").write_text(json.dumps({"1": 0, "2": 1, "3": 0, "4": 1, "5": 7}))
    assert "takes 3 colors" in cgcolor("verify", "ring.col", "c.json").out
    ended = cgcolor("verify", "ring.col", "c.json", "--capacity", "1")
    assert ended.status == 1 and ended.out.count("over the capacity") == 2
    Path("c.csv").write_text("label,color\n1,1\n9,2\n")
    cgcolor("verify", "ring.col", "c.csv").assert_error(2, "c.csv", "9")


@pytest.mark.parametrize(
    "option, chi", [(("--capacity", "1"), 5), (("--problem", "distance-2"), 5)]
)
def test_rules_and_problems_are_given_as_to_solve(cgcolor, ring, option, chi):
    cgcolor("solve", "ring.col", *EXACT, *option, "--certificate", "c.json")
    assert f"χ = {chi}" in cgcolor("verify", "ring.col", "c.json", *option).out
    cgcolor("verify", "ring.col", "c.json").assert_error(1, "rejected")


def test_a_proof_that_no_coloring_exists_is_derived_later_or_missed_aloud(cgcolor, monkeypatch):
    tune(monkeypatch, BacktrackingTuning(most_steps=0))
    lists = "".join(f"{v},1 2 3 4\n" for v in load(resolve_one("kneser-7-2")).labels)
    Path("allowed.csv").write_text(f"label,colors\n{lists}")
    ruled = ("kneser-7-2", "--allowed", "allowed.csv")
    assert "No coloring exists" in cgcolor("solve", *ruled, *FAST).out
    assert not history.open_store(None).runs[-1].result.certified_in_full
    assert not cgcolor("resume", "--certificate", "c.json").err
    assert "no number of colors is enough" in cgcolor("verify", *ruled, "c.json").out
    tune(monkeypatch, ProofTuning(proof_megabytes=0))
    solved = cgcolor("solve", *ruled, *EXACT, "--certificate", "c.json")
    assert "the proof that no coloring exists passed the cap" in solved.err
    assert "no coloring exists comes without a proof" in cgcolor("verify", *ruled, "c.json").out


def test_the_plain_checker_accepts_and_rejects_as_the_default_does(cgcolor):
    cgcolor("solve", "kneser-7-2", *EXACT, "--certificate", "c.json", "--coloring", "c.csv")
    ended = cgcolor("verify", "kneser-7-2", "c.json", "--plain")
    assert ended.status == 0 and "χ = 5" in ended.out and "plain checker" in ended.out
    assert "another graph" in cgcolor("verify", "kneser-5-2", "c.json", "--plain").err
    cgcolor("verify", "kneser-7-2", "c.csv", "--plain").assert_error(2, "checks certificates")
    certificate = load_certificate("c.json")
    save_certificate("c.json", certificate | {"lower_bound": 6})
    assert cgcolor("verify", "kneser-7-2", "c.json", "--plain").status == 1
    save_certificate("c.json", certificate | {"proof": {"kind": "clique"}})
    cgcolor("verify", "kneser-7-2", "c.json", "--plain").assert_error(2, "not a valid certificate")

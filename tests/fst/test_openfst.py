import shutil
import subprocess
import sys

import numpy as np
import pytest

from normbench import NormbenchError
from normbench.fst.beam import BeamDecoder
from normbench.fst.openfst import OpenFstDecoder, best_outputs, export_machine


@pytest.fixture
def pynini():
    return pytest.importorskip("pynini", reason="pip installs Pynini on Linux x86-64 only")


def test_the_beam_and_openfst_agree(pynini, transducer, held_out):
    beam = BeamDecoder(transducer).decode(held_out, 1)
    exact = OpenFstDecoder(transducer).decode(held_out, 1)
    assert np.mean(np.array(beam.forms) == np.array(exact.forms)) >= 0.95
    # The machine has every path of the model, and may also back off where the model would not.
    assert (exact.costs <= beam.costs + 1e-2).all()
    assert np.median(beam.costs - exact.costs) < 0.5


@pytest.mark.parametrize("word", ["haue☿", "λόγος", "[haue]", "ha\\ue", "haue\ufffd"])
def test_they_agree_on_unknown_and_special_characters(pynini, transducer, word):
    forms = OpenFstDecoder(transducer).decode([word], 1).forms
    assert forms == BeamDecoder(transducer).decode([word], 1).forms


def test_pynini_reads_the_exported_machine(pynini, transducer, tmp_path):
    export_machine(transducer, tmp_path)
    machine = pynini.Fst.read(str(tmp_path / "transducer.fst"))
    assert best_outputs(machine, "haue", 1, 10)[0][1] == "have"


@pytest.mark.skipif(not shutil.which("fstcompile"), reason="needs OpenFst's programs")
def test_openfsts_own_programs_translate_with_the_export(transducer, tmp_path):
    export_machine(transducer, tmp_path)
    arcs = "".join(f"{n} {n + 1} {char} {char}\n" for n, char in enumerate("haue"))
    (tmp_path / "word.att").write_text(f"{arcs}4\n")
    symbols = "--isymbols=transducer.syms --osymbols=transducer.syms"
    script = f"fstcompile {symbols} transducer.att | fstarcsort > compiled.fst"
    subprocess.run(script, shell=True, cwd=tmp_path, check=True)
    for machine in tmp_path.glob("*.fst"):
        script = (
            f"fstcompile {symbols} word.att | fstcompose - {machine.name} | fstshortestpath"
            f" | fsttopsort | fstprint {symbols}"
        )
        printed = subprocess.check_output(script, shell=True, cwd=tmp_path, text=True)
        written = [cells[3] for line in printed.splitlines() if len(cells := line.split()) > 3]
        assert "".join(written).replace("<eps>", "") == "have"


def test_without_pynini_the_cure_is_named_and_text_is_still_exported(
    transducer, tmp_path, monkeypatch
):
    monkeypatch.setitem(sys.modules, "pynini", None)
    with pytest.raises(NormbenchError, match="conda install"):
        OpenFstDecoder(transducer)
    export_machine(transducer, tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"transducer.att", "transducer.syms"}

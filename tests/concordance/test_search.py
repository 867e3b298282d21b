import gzip
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import normbench
from normbench.concordance.search_cache import CachedFile
from normbench.normalisers import registry
from tests.formats.tei_samples import edition, with_choices

FIXTURE = Path(__file__).parents[1] / "fixtures" / "search-cache-v1.jsonl.gz"


@pytest.fixture
def corpus(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("corpus").mkdir()
    Path("corpus/a.txt").write_text("Loue is blinde\nnot gloue nor loue's, but love and lo-\nue\n")
    Path("corpus/b.xml").write_text(edition(with_choices("it\nshalbe\nmy [luf|love] &amp; all")))
    Path("corpus/c.csv").write_text("id,text\n1,shall be\n2,a loue\n")
    return Path("corpus")


def found(concordance):
    return [(Path(hit.file).name, hit.place, hit.original) for hit in concordance.hits]


def test_every_spelling_is_found_with_its_file_and_line(small_model, corpus):
    result = normbench.search(small_model, corpus, "LOVE")
    assert result.counts == {"loue": 3, "love": 1, "luf": 1}
    assert found(result) == [
        ("a.txt", "line 1", "Loue"),
        ("a.txt", "line 2", "love"),
        ("a.txt", "line 2", "loue"),
        ("b.xml", "line 5", "luf"),
        ("c.csv", "line 3", "loue"),
    ]
    assert result.hits[3][2:] == ("it shalbe my ", "luf", " & all", "love")
    assert normbench.search(small_model, corpus, "LOVE") == result


def test_phrases_and_parts_of_a_split_word_are_found(small_model, corpus):
    assert normbench.search(small_model, corpus, "shall be").counts == {"shalbe": 1, "shall be": 1}
    assert normbench.search(small_model, corpus, "be").counts == {"shalbe": 1, "be": 1}
    assert normbench.search(small_model, corpus, "love is blind").counts == {"loue is blinde": 1}


def test_the_command_prints_counts_and_a_concordance(run, small_model, corpus):
    lines = run("search", "love", corpus, "--model", small_model, "--lines", 1).stdout.splitlines()
    assert lines[:5] == ["love: 5 times in 3 spellings", "  3  loue", "  1  love", "  1  luf", ""]
    assert [" ".join(line.split()) for line in lines[5:]] == [
        f"{corpus / 'a.txt'}:1: [Loue] is blinde",
        f"{corpus / 'a.txt'}:2: not gloue nor loue's, but [love] and loue",
        f"{corpus / 'b.xml'}:5: it shalbe my [luf] & all",
    ]
    printed = json.loads(
        run("search", "blind", "--model", small_model, "--json", stdin="blinde").stdout
    )
    assert printed["spellings"] == {"blinde": 1}
    missed = run("search", "blinde", corpus, "--model", small_model)
    assert (missed.stdout, "Search for 'blind'" in missed.stderr) == ("blinde: not found\n", True)


def test_the_pattern_finds_the_spellings_and_nothing_else(run, small_model, corpus):
    pattern = run("search", "love", corpus, "--model", small_model, "--regex").stdout.strip()
    assert re.findall(pattern, "Loue gloue luf lufe love") == ["Loue", "luf", "love"]
    signs = normbench.search(small_model, corpus, "and", replace={"&": "and"}).pattern
    assert re.findall(signs, "a & b and sand") == ["&", "and"]


def test_a_second_search_opens_no_model(small_model, corpus):
    first = normbench.search(small_model, corpus, "love")
    program = (
        "import sys; from normbench.cli import main\n"
        f"try: main(['search', 'love', 'corpus', '--model', {str(small_model)!r}])\n"
        "finally: print('normbench.normalisers.base' in sys.modules)"
    )
    environment = {**os.environ, "PYTHONPATH": str(Path(normbench.__file__).parents[1])}
    printed = subprocess.check_output([sys.executable, "-c", program], env=environment, text=True)
    assert printed.startswith(f"love: {len(first.hits)} times")
    assert printed.endswith("False\n")


def test_a_changed_file_model_or_list_is_noticed(corpus, tmp_path):
    def counts(**options):
        return normbench.search("model", corpus / "a.txt", "love", **options).counts

    normbench.train([("loue", "love")], method="filter").save("model")
    assert counts() == {"loue": 2, "love": 1}
    status = (corpus / "a.txt").stat()
    (corpus / "a.txt").write_bytes((corpus / "a.txt").read_bytes().replace(b"love", b"dove"))
    os.utime(corpus / "a.txt", ns=(status.st_atime_ns, status.st_mtime_ns))
    assert counts() == {"loue": 2}
    normbench.train([("gloue", "love")], method="filter").save("model")
    assert counts() == {"gloue": 1}
    for word in ("dove", "nor"):
        Path("mine.tsv").write_text(f"{word}\tlove\n")
        assert counts(replace="mine.tsv") == {"gloue": 1, word: 1}


@pytest.mark.parametrize("damage", ["cut", "newer"])
def test_a_cache_that_cannot_be_used_is_made_anew(small_model, corpus, home, damage):
    first = normbench.search(small_model, corpus, "love")
    for file in (home / "cache" / "search").iterdir():
        content = file.read_bytes()
        newer = gzip.decompress(content).replace(b'"format_version":1', b'"format_version":2')
        newer = gzip.compress(newer.replace(b"love", b"dove"))
        file.write_bytes(content[:-12] if damage == "cut" else newer)
    assert normbench.search(small_model, corpus, "love") == first


def test_a_search_needs_no_cache(small_model, corpus, home, caplog):
    model = registry.load(small_model)
    assert normbench.search(model, corpus, "blind", cache=False).counts == {"blinde": 1}
    assert not (home / "cache").exists()
    (home / "cache").write_text("in the way")
    assert normbench.search(model, corpus, "blind").counts == {"blinde": 1}
    assert "NORMBENCH_HOME" in caplog.text


def test_a_cache_of_version_1_is_read(tmp_path):
    (tmp_path / "a.txt").write_bytes(b"my loue\n")
    stored = CachedFile(tmp_path / "a.txt", "settings")
    stored.path.parent.mkdir(parents=True)
    shutil.copy(FIXTURE, stored.path)
    query, (entry,) = stored.read("love")
    assert list(query.hits("a.txt", entry)) == [("a.txt", "line 1", "my ", "loue", "", "love")]


def test_mistakes_are_refused(refused, small_model, corpus):
    assert "Give a word" in refused("search", " ", corpus, "--model", small_model)
    assert "Give --model" in refused("search", "love", corpus)
    assert refused("search", "love", corpus, "--model", "none").count("There is no model") == 1
    assert "missing.txt" in refused("search", "love", "missing.txt", "--model", small_model)

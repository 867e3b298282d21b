import logging
from pathlib import Path

from normbench.batch import meter


def test_a_slow_start_on_a_short_text_shows_no_progress(monkeypatch, caplog):
    monkeypatch.setattr(meter, "_SILENT_SECONDS", 0)
    progress = meter.Meter([Path("-")], shown=True)
    with caplog.at_level(logging.INFO, "normbench"):
        progress.advance(40)
        assert caplog.messages == []
        progress.advance(200_000)
    assert caplog.messages == ["Normalising: 0.2 MB"]


def test_small_files_are_counted_without_their_megabytes(monkeypatch, caplog, tmp_path):
    monkeypatch.setattr(meter, "_SILENT_SECONDS", 0)
    (letter := tmp_path / "letter.txt").write_text("loue")
    with caplog.at_level(logging.INFO, "normbench"):
        meter.Meter([letter, letter], shown=True).finish_file()
    assert caplog.messages == ["Normalising: 1 of 2 files"]

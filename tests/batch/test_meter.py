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

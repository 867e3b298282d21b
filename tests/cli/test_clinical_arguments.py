def test_a_second_file_after_corpus_is_not_taken_for_an_abbreviation(refused, tmp_path):
    first, second = tmp_path / "a.txt", tmp_path / "b.txt"
    for file in (first, second):
        file.write_text("HR rose. The heart rate rose.")
    assert "Put --corpus before it" in refused("clinical", "discover", "--corpus", first, second)

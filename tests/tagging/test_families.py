from normbench.languages.registry import load_language
from normbench.tagging.families import WordFamilies, likely_language


def test_endings_are_found_in_the_list_and_describe_a_word(tmp_path):
    words = ["quick", "quickly", "dorsal", "dorsally", "ligand", "ligands"]
    WordFamilies.of(dict.fromkeys(words, 1e-5)).write(tmp_path)
    families = WordFamilies.read(tmp_path)
    assert families.endings == ["ly", "s"]
    assert families.describe("dorsal")[0] == ["zipf=4", "+ly", "+ly:2"]
    assert families.describe("ligands")[0] == ["zipf=4", "-s:2"]
    assert families.describe("unheard") == (["zipf=0"], [])


def test_the_language_is_told_by_its_commonest_words():
    languages = [load_language(code) for code in ("en", "sv")]
    assert likely_language(["Det", "är", "en", "bok"], languages).code == "sv"
    assert likely_language(["It", "is", "a", "book"], languages).code == "en"
    assert likely_language(["Tämä", "kirja"], languages).code == "und"

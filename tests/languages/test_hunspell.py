import pickle
import random
import shutil
import subprocess
from itertools import product
from pathlib import Path

import pytest
import wordfreq

import normbench
from normbench.languages.hunspell import (
    Judge,
    Verdict,
    bundled_dictionary,
    forms,
    judge,
    read_hunspell,
)
from normbench.languages.hunspell.files import DictionaryFiles
from normbench.languages.hunspell.grammar import Grammar
from normbench.languages.hunspell.sieve import Sieve

DICTIONARY = Path(__file__).parents[1] / "fixtures" / "hunspell" / "toy.dic"
SEEDS = 100


def test_affixes_are_expanded_as_their_flags_allow():
    assert read_hunspell(DICTIONARY) == {
        *("try", "tries", "untry", "untries"),
        *("lock", "locker", "lockers", "unlock"),
        *("scissors", "sheep"),
    }


def test_a_dictionary_with_too_many_forms_keeps_the_shortest_and_says_so(caplog):
    forms = read_hunspell(DICTIONARY, max_forms=8)
    assert {"try", "lock", "scissors"} <= forms
    assert "untries" not in forms
    assert "has over 8 forms" in caplog.text


def test_the_declared_code_page_is_used(tmp_path):
    (tmp_path / "hu.aff").write_text("SET ISO8859-2\nSFX A Y 1\nSFX A 0 ből .\n", "iso8859-2")
    (tmp_path / "hu.dic").write_text("1\nerdő/A\n", "iso8859-2")
    assert read_hunspell(tmp_path / "hu.dic") == {"erdő", "erdőből"}


def test_a_dictionary_serves_as_the_lexicon():
    model = normbench.train(method="levenshtein", lexicons=[DICTIONARY])
    assert model.normalise("Unlok lokers").text == "Unlock lockers"


def test_a_missing_affix_file_is_named(tmp_path):
    with pytest.raises(normbench.NormbenchError, match=r"toy\.aff"):
        read_hunspell(Path(shutil.copy(DICTIONARY, tmp_path)))


def test_files_saved_by_notepad(tmp_path):
    (tmp_path / "hu.aff").write_text("SET UTF-8\r\nSFX A Y 1\r\nSFX A 0 ből .", "utf-8-sig")
    (tmp_path / "hu.dic").write_text("1\r\nerdő/A\r\n", "utf-8-sig")
    assert read_hunspell(tmp_path / "hu.dic") == {"erdő", "erdőből"}


@pytest.mark.parametrize("encoding", ["cp1250", "utf-16"])
def test_an_encoding_other_than_the_declared_is_refused(tmp_path, encoding):
    (tmp_path / "hu.aff").write_text("SET UTF-8\n")
    (tmp_path / "hu.dic").write_text("1\nerdő\n", encoding)
    with pytest.raises(normbench.NormbenchError, match=r"hu\.dic is not in UTF-8"):
        read_hunspell(tmp_path / "hu.dic")


def dictionary(folder, aff, words, encoding="utf-8"):
    (folder / "words.aff").write_text(aff.replace(";", "\n") + "\n", encoding)
    (folder / "words.dic").write_text("\n".join(["9", *words.split()]) + "\n", encoding)
    return folder / "words.dic"


@pytest.mark.parametrize(
    ("aff", "words", "expected"),
    [
        ("PFX A Y 1;PFX A 0 un/S .;SFX S Y 1;SFX S 0 able .", "do/A", "do undo undoable"),
        (
            "NEEDAFFIX N;PFX A Y 1;PFX A 0 pre/N .;SFX S Y 1;SFX S 0 s .",
            "foo/AS",
            "foo foos prefoos",
        ),
        ("SFX S Y 1;SFX S go went go", "go/S forgo/S", "go forgo forwent"),
        ("FULLSTRIP;SFX S Y 1;SFX S go went go", "go/S", "go went"),
        ("ICONV 1;ICONV ij ĳ;OCONV 1;OCONV ĳ ij", "blĳven", "blijven"),
        ("ICONV 1;ICONV ’ ';OCONV 1;OCONV ' ’", "d'or", "d'or"),
        (
            "COMPLEXPREFIXES;PFX A Y 1;PFX A 0 tek .;PFX B Y 1;PFX B 0 met/A o[^x]",
            "ouro/B oxo/B",
            "ouro metouro tekmetouro oxo",
        ),
        (
            "CIRCUMFIX X;PFX A Y 1;PFX A 0 leg/X .;SFX C Y 2;SFX C 0 obb .;SFX C 0 obb/AX .",
            "nagy/C",
            "nagy nagyobb legnagyobb",
        ),
        ("FORBIDDENWORD F;SFX S Y 1;SFX S 0 s .", "foot/S foots/F", "foot"),
        (
            "FLAG long;AF 1;AF SsXx;SFX Ss Y 1;SFX Ss 0 s [a-t]",
            r"cat/1 cab/1 a\/b",
            "cat cats cab a/b",
        ),
        ("FLAG num;IGNORE ·;SFX 10 Y 1;SFX 10 0 ·s .", "c·at/1,10 dog/1", "cat cats dog"),
        ("SFX á Y 1;SFX á 0 ban .;SFX é Y 1;SFX é 0 ben .", "ház/á", "ház házban"),
    ],
)
def test_the_forms_are_those_that_hunspell_accepts(tmp_path, aff, words, expected):
    assert read_hunspell(dictionary(tmp_path, f"SET UTF-8;{aff}", words)) == set(expected.split())


def random_dictionary(folder, seed, options):
    chance = random.Random(seed)

    def letters(most):
        return "".join(chance.choices("ab", k=chance.randint(0, most))) or "0"

    def flags(most):
        return "/" + "".join(chance.sample("PQSTPQSTNXOFYBEW", chance.randint(1, most)))

    lines = ["SET UTF-8;NEEDAFFIX N;CIRCUMFIX X;ONLYINCOMPOUND O;FORBIDDENWORD F", *options]
    lines += [option for option in ("FULLSTRIP", "COMPLEXPREFIXES") if chance.random() < 0.25]
    for kind, flag in zip(["PFX", "PFX", "SFX", "SFX"], "PQST", strict=True):
        lines.append(f"{kind} {flag} {chance.choice('YYYN')} 2")
        for _ in range(2):
            add = letters(2) + chance.choice(["", flags(2)])
            condition = chance.choice([".", ".", "a", "[^a]", "a[ab]"])
            lines.append(f"{kind} {flag} {chance.choice('000ab')} {add} {condition}")
    stems = sorted({letters(3).replace("0", "a") for _ in range(4)})
    return dictionary(folder, ";".join(lines), " ".join(stem + flags(5) for stem in stems))


ALL_STRINGS = ["".join(word) for length in range(1, 10) for word in product("ab", repeat=length)]


def test_random_dictionaries_expand_to_exactly_what_hunspell_accepts(tmp_path):
    for seed in range(SEEDS):
        path = random_dictionary(tmp_path, seed, [])
        accepted = set(filter(DictionaryFiles.read(path).engine().spell, ALL_STRINGS))
        assert read_hunspell(path) == accepted, seed


def test_the_sieve_passes_all_that_hunspell_accepts(tmp_path):
    always = "COMPOUNDFLAG Y;COMPOUNDBEGIN B;COMPOUNDEND E;COMPOUNDPERMITFLAG W;COMPOUNDMIN 2"
    extras = ["", "SIMPLIFIEDTRIPLE", "COMPOUNDMORESUFFIXES", "COMPOUNDRULE 1;COMPOUNDRULE S*T"]
    compounds = stopped = 0
    for seed in range(SEEDS):
        files = DictionaryFiles.read(random_dictionary(tmp_path, seed, [always, extras[seed % 4]]))
        sieve, whole = Sieve(Grammar(files)), files.engine()
        simple = files.without_compounds().engine()
        for word in filter(sieve.can_judge, ALL_STRINGS[:254]):
            if simple.spell(word):
                assert sieve.may_be_simple(word), (seed, word)
            elif whole.spell(word):
                assert sieve.may_be_compound(word), (seed, word)
                compounds += 1
            else:
                stopped += not sieve.may_be_simple(word) and not sieve.may_be_compound(word)
    assert 0 < compounds < stopped


def test_an_expansion_is_kept_and_a_damaged_one_is_made_again(home, monkeypatch, caplog):
    monkeypatch.setattr(forms, "_FEWEST_WORTH_KEEPING", 1)
    expected = read_hunspell(DICTIONARY, max_forms=8)
    (kept,) = home.rglob("*.gz")
    kept.write_bytes(kept.read_bytes()[:-9])
    assert read_hunspell(DICTIONARY, max_forms=8) == expected
    monkeypatch.delattr(forms, "_expand")
    assert read_hunspell(DICTIONARY, max_forms=8) == expected
    assert len(caplog.messages) == 3


@pytest.mark.parametrize("questions_before_sifting", [0, 1000])
def test_a_judge_grades_words_wherever_it_is_taken(tmp_path, monkeypatch, questions_before_sifting):
    monkeypatch.setattr(judge, "_QUESTIONS_BEFORE_SIFTING", questions_before_sifting)
    aff = "SET ISO8859-2;COMPOUNDFLAG Y;SFX A Y 1;SFX A 0 ből ."
    path = dictionary(tmp_path, aff, "erdő/AY fenyő/Y Győr/A", "iso8859-2")
    expected = {
        Verdict.WORD: ["erdő", "erdőből", "untries"],
        Verdict.CAPITALISED: ["győrből"],
        Verdict.COMPOUND: ["fenyőerdőből"],
        Verdict.REJECTED: ["erdo", "fenyőből", "λόγος", "", ".", "erdő\0x", "erdő" * 99, "\udc80"],
    }
    made = Judge([path, DICTIONARY])
    made.save(tmp_path)
    path.unlink()
    for same in (made, Judge.load(tmp_path), pickle.loads(pickle.dumps(made))):
        for verdict, words in expected.items():
            assert same.verdicts(words).tolist() == [verdict] * len(words)
        assert list(map(same.accepts, ["Győr", "győr", "ERDŐ"])) == [True, False, True]
    assert not Judge().accepts("erdő")


def test_a_word_list_without_its_count_is_read_whole(tmp_path):
    path = dictionary(tmp_path, "SET microsoft-cp1251", "")
    path.write_text("да\rнет", "cp1251")
    assert read_hunspell(path) == set(filter(Judge([path]).accepts, ["да", "нет"])) == {"да", "нет"}


def test_a_dictionary_typed_without_its_encoding_and_with_stray_spaces(tmp_path):
    path = dictionary(tmp_path, "", "")
    path.write_text("2\nkút \n  \nerdő\n", "utf-8")
    assert read_hunspell(path) == {"kút", "erdő"}


@pytest.mark.skipif(not shutil.which("hunspell"), reason="needs the hunspell program")
def test_the_judge_agrees_with_the_hunspell_program(monkeypatch):
    monkeypatch.setattr(judge, "_QUESTIONS_BEFORE_SIFTING", 0)
    path = bundled_dictionary("en/en_US")
    common = [word for word in wordfreq.top_n_list("en", 1000) if word.isalpha() and word.isascii()]
    words = {new for word in common for new in (word, f"{word}ed", f"re{word}", word.title())}
    command = ["hunspell", "-l", "-d", path.with_suffix("")]
    wrong = subprocess.run(command, input="\n".join(words), capture_output=True, text=True).stdout
    assert set(filter(Judge([path]).accepts, words)) == words - set(wrong.split())

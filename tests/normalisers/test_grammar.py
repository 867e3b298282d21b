import pytest

import normbench

pynini = pytest.importorskip("pynini", reason="Pynini has wheels for Linux x86-64 only")


def rewrite_rule(token_type):
    with pynini.default_token_type(token_type):
        letters = pynini.union(*"abcdefghijklmnopqrstuvwxyzåſ").closure()
        changes = pynini.string_map([("ſ", "s"), ("aa", "å"), ("qq", "k")])
        return pynini.cdrewrite(changes, "", "", letters).optimize()


def archive(path, **rules):
    with pynini.Far(str(path), mode="w") as far:
        for name in sorted(rules):
            far[name] = rules[name]
    return path


def normalised(grammar, text, **options):
    return normbench.train(method="grammar", grammar=grammar, **options).normalise(text).text


@pytest.mark.parametrize("token_type", ["byte", "utf8"])
def test_an_fst_rewrites_words_and_passes_those_it_does_not_accept(tmp_path, token_type):
    rewrite_rule(token_type).write(str(tmp_path / "old.fst"))
    assert normalised(tmp_path / "old.fst", "Saa ſkal, λόγοſ 12") == "Så skal, λόγοſ 12"


@pytest.mark.parametrize("token_type", ["byte", "utf8"])
@pytest.mark.parametrize(
    ("old", "new", "text", "expected"),
    [
        ("ä", "é", "är", "ér"),
        ("ae", "ä", "aer", "är"),
        ("é", "e", "été nº", "ete nº"),
        ("º", "o", "nºé", "noé"),
    ],
)
@pytest.mark.parametrize("alphabet", ["aenortäéº", "".join(map(chr, range(0x61, 0x100)))], ids=len)
def test_code_points_below_256_are_told_from_bytes(
    tmp_path, token_type, old, new, text, expected, alphabet
):
    with pynini.default_token_type(token_type):
        letters = pynini.union(*alphabet).closure()
        pynini.cdrewrite(pynini.cross(old, new), "", "", letters).write(str(tmp_path / "a.fst"))
    assert normalised(tmp_path / "a.fst", text) == expected


def test_an_alphabet_of_all_bytes_is_read_as_bytes_and_half_a_letter_is_no_output(tmp_path):
    from pynini.lib.byte import BYTE

    last_byte_goes = BYTE.star + pynini.cross(BYTE, "")
    rule = pynini.cdrewrite(pynini.cross("aa", "å"), "", "", BYTE.star) @ last_byte_goes
    rule.write(str(tmp_path / "a.fst"))
    assert normalised(tmp_path / "a.fst", "paař saae") == "paař så"


def test_a_rule_of_an_archive_is_chosen_by_name(tmp_path):
    one = archive(tmp_path / "one.far", OLD=rewrite_rule("byte"))
    two = archive(tmp_path / "two.far", OLD=rewrite_rule("byte"), UP=pynini.cross("ſaa", "up"))
    assert (normalised(one, "ſaa"), normalised(f"{two}:UP", "ſaa")) == ("så", "up")
    with pytest.raises(normbench.NormbenchError, match=r"OLD, UP.*two\.far:RULE"):
        normalised(two, "")
    with pytest.raises(normbench.NormbenchError, match="DOWN"):
        normalised(f"{two}:DOWN", "")


def test_labels_are_read_through_a_symbol_table(tmp_path):
    table = pynini.SymbolTable()
    for symbol in ("<eps>", "v", "u", "p"):
        table.add_symbol(symbol)
    machine = pynini.cross(*(pynini.accep(word, token_type=table) for word in ("v p", "u p")))
    machine.set_input_symbols(table).set_output_symbols(table).write(str(tmp_path / "named.fst"))
    assert normalised(tmp_path / "named.fst", "vp") == "up"


def test_weights_rank_the_outputs(tmp_path):
    pynini.string_map([("v", "u", "2"), ("v", "w", "1")]).write(str(tmp_path / "weighted.fst"))
    (ranked,) = normbench.train(method="grammar", grammar=tmp_path / "weighted.fst").candidates(
        ["v"]
    )
    assert ranked == [("w", pytest.approx(0.731, abs=1e-3)), ("u", pytest.approx(0.269, abs=1e-3))]


@pytest.mark.parametrize("method", ["grammar", "filter+grammar", "hybrid"])
def test_a_model_carries_its_grammar(tmp_path, method):
    rewrite_rule("utf8").write(str(tmp_path / "old.fst"))
    pairs = [("vp", "up"), ("kåk", "kåk")]
    normbench.train(pairs, method=method, grammar=tmp_path / "old.fst").save(tmp_path / "model")
    (tmp_path / "old.fst").unlink()
    assert normbench.load(tmp_path / "model").normalise("qqaap").text == "kåp"


@pytest.mark.parametrize(
    ("content", "cause"),
    [(None, "No such file"), (b"u -> v", "neither an FST"), (bytes.fromhex("d6fdb27e"), "damaged")],
)
def test_a_bad_file_is_refused(refused, tmp_path, content, cause):
    if content:
        (tmp_path / "old.fst").write_bytes(content)
    options = ["--method", "grammar", "--grammar", tmp_path / "old.fst", "-o", tmp_path / "model"]
    assert cause in refused("train", *options)


def test_the_method_needs_a_grammar():
    with pytest.raises(normbench.NormbenchError, match="--grammar"):
        normbench.train(method="grammar")

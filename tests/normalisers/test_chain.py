import normbench

PAIRS = [("wt", "without"), ("haue", "have")]


def train(method, **settings):
    return normbench.train(PAIRS, method=method, lexicons=[["love", "wet"]], **settings)


def test_the_first_method_with_an_opinion_decides():
    assert train("filter+levenshtein", threshold=1).normalise("wt loue").text == "without love"
    assert train("identity+filter").normalise("wt loue").text == "wt loue"


def test_a_setting_reaches_the_part_that_has_it_also_on_loading(tmp_path):
    train("filter+levenshtein", threshold=0).save(tmp_path / "model")
    assert normbench.load(tmp_path / "model").normalise("wt loue").text == "without loue"
    assert normbench.load(tmp_path / "model", threshold=1).normalise("loue").text == "love"


def test_every_part_gives_its_evidence():
    ((_, evidence),) = train("filter+levenshtein").explain("haue")
    assert {"times seen", "edit distance"} <= evidence.keys()

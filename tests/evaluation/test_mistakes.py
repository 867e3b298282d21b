from normbench.evaluation.mistakes import edits, findings


def test_neighbouring_operations_are_one_edit():
    assert edits("haffuer", "haver") == (("ffu", "v"),)
    assert edits("vnkinde", "unkind") == (("v", "u"), ("e", ""))


def test_mistakes_are_listed_and_tallied():
    gold = [("vp", "up"), ("vs", "us"), ("bee", "bee"), ("vs", "us"), ("sonne", "sun")]
    mistakes, tallies = findings(gold, ["up", "vs", "be", "vs", "son"], [True] * 3 + [False] * 2)
    assert mistakes == [
        (1, "us", "vs", "seen, no change"),
        (2, "bee", "be", "seen, needless change"),
        (3, "us", "vs", "unseen, no change"),
        (4, "sun", "son", "unseen, wrong change"),
    ]
    confusions, letters, needed = (tally.rows[0] for tally in tallies)
    assert (confusions, letters, needed) == (("vs", "vs", "us", 2), ("v", "u", 2), ("v", "u", 3, 2))

import random

import numpy as np
import pytest

from normbench.tagging.generation import BOUNDARY, Generation, kneser_ney
from normbench.tagging.rule_learning import learn_rules, training_text
from normbench.tagging.rules import ABSENT, RuleList
from normbench.tagging.templates import GENERATION, TEMPLATES, Rule
from tests.tagging.samples import tagged, tags_of, words_of


def gain(text, right, rule):
    places = text.matches(rule)
    old, new = (text.numbers["tag"][tag] for tag in (rule.old, rule.new))
    return int((right[places] == new).sum() - (right[places] == old).sum())


def best_gain_by_trying_all(text, right):
    names = {name: list(numbers) for name, numbers in text.numbers.items()}
    rules = set()
    for place in np.flatnonzero(text.tags != right):
        old, new = (names["tag"][tags[place]] for tags in (text.tags, right))
        for template in TEMPLATES:
            found = [(name, text.columns[name][place + at]) for name, at in template.slots]
            if all(number != ABSENT for _, number in found):
                values = tuple(names[name][number] for name, number in found)
                rules.add(Rule(old, new, template, values, 0))
    return max((gain(text, right, rule) for rule in rules), default=0)


@pytest.mark.parametrize("seed", range(4))
def test_incremental_scores_choose_as_well_as_a_search_from_scratch(seed):
    chance = random.Random(seed)
    words = ["a", "cats", "DNA", "x2", "%", "Bob", "walked", "talked"]
    gold = [
        [(word, chance.choice("AB" if len(word) > 3 else "ABC")) for word in sentence]
        for sentence in (chance.choices(words, k=chance.randint(1, 9)) for _ in range(40))
    ]
    base = [chance.choices("ABC", k=len(sentence)) for sentence in gold]
    rules = learn_rules(gold, base).rules
    text, right, _ = training_text(gold, base)
    assert len(rules) > 5
    for rule in rules:
        assert rule.gain == gain(text, right, rule) == best_gain_by_trying_all(text, right) >= 3
        text.tags[text.matches(rule)] = text.numbers["tag"][rule.new]
    assert best_gain_by_trying_all(text, right) < 3


@pytest.mark.parametrize(("errors", "rules"), [(2, 0), (3, 1)])
def test_learning_stops_below_three_net_corrections(errors, rules):
    assert len(learn_rules(tagged("left/JJ") * errors, [["VBD"]] * errors).rules) == rules


def test_all_22_templates_of_the_paper_are_there():
    assert len({template.name for template in TEMPLATES}) == 22


def apply(rule, sentences, learned_from=()):
    tags = [BOUNDARY, "A", "B", "DT", "JJ", "NN", "VBD"]
    rules = RuleList([Rule.parse(f"{rule}  # +3")], Generation.estimate(learned_from, tags))
    return rules.apply(words_of(sentences), tags_of(sentences))


@pytest.mark.parametrize(
    ("condition", "changed"),
    [
        ("isAcronym", ["mRNA"]),
        ("isSymbol", ["%"]),
        ("containsDigit", ["p53"]),
        ("startsWithCapitalLetter", ["The"]),
        ("isPlural", ["cells"]),
        ('hasPrefix "th"', ["The"]),
        ('hasSuffix "ss"', ["mass"]),
        ('isTag(-1, "")', ["The"]),
        ('isTag(+2, "DT")', ["cells"]),
        ('isTag(-3, "") & isTag(-2, "A") & isTag(-1, "A")', ["p53"]),
        ('isWord(-1, "the") & isWord(+1, "p53")', ["mRNA"]),
        ('isWord(+1, "absent")', []),
    ],
)
def test_a_rule_changes_the_tokens_that_it_describes(condition, changed):
    (sentence,) = text = tagged("The/A mRNA/A p53/A %/A cells/A mass/A a/DT")
    (tags,) = apply(f"A -> B if {condition}", text)
    assert [word for (word, _), tag in zip(sentence, tags, strict=True) if tag == "B"] == changed


def test_the_generation_rule_mends_the_example_of_the_paper_and_spares_a_verb():
    training = tagged("the/DT left/JJ lower/JJ lobe/NN", "he/NN left/VBD the/DT ward/NN") * 3
    text = tagged("the/DT left/VBD lower/JJ lobe/NN", "he/NN left/VBD the/DT ward/OTHER")
    assert apply('VBD -> JJ if lexicalGeneration "seen"', text, training) == [
        ["DT", "JJ", "JJ", "NN"],
        ["NN", "VBD", "DT", "OTHER"],
    ]


def test_kneser_ney_sums_to_one_and_favours_what_has_many_contexts():
    counts = np.array([[50, 1, 0, 0], [0, 1, 2, 0], [0, 1, 0, 0], [0, 0, 0, 0]], float)
    probabilities = kneser_ney(counts)
    assert probabilities.sum(axis=1) == pytest.approx(1)
    assert probabilities.min() > 0
    assert probabilities[3, 1] > probabilities[3, 0] > probabilities[3, 3]
    # The discount is 3 / (3 + 2 * 1), and the row has two kinds of event to take it from.
    assert probabilities[1, 2] == pytest.approx((2 - 0.6 + 2 * 0.6 * probabilities[3, 2]) / 3)


@pytest.mark.parametrize("template", TEMPLATES, ids=lambda template: template.slots[0][0])
def test_a_rule_is_read_back_from_its_text(template):
    name = template.slots[0][0]
    value = '"#\\é'[: int(name[-1])] if name[-1].isdigit() else 'a "b"  # {}'
    values = (value,) * template.pattern.count("{}") or ("yes",)
    rule = Rule("''", "#", template, ("seen",) if template == GENERATION else values, 12)
    assert Rule.parse(str(rule)) == rule

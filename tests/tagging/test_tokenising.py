import pytest
from hypothesis import given
from hypothesis import strategies as st

from normbench.tagging.tokenising import TreebankTokeniser
from tests.tagging.samples import GENERAL, tagged

TOKENISER = TreebankTokeniser.learn(GENERAL)


def cut(line, tokeniser=TOKENISER):
    return " | ".join(" ".join(token.text for token in own) for own in tokeniser.sentences(line))


@pytest.mark.parametrize(
    ("line", "tokens"),
    [
        ("Dr. Lee’s cat doesn't eat. It sleeps.", "Dr. Lee ’s cat does n't eat . | It sleeps ."),
        ("BP 120/80, 0.5 mg b.i.d. (well-known)", "BP 120/80 , 0.5 mg b.i.d. ( well - known )"),
        ('He said "Go!" She went...', 'He said " Go ! " | She went ...'),
        ("See www.example.org/a, or a@example.org.", "See www.example.org/a , or a@example.org ."),
        ("Ask the Dr.", "Ask the Dr ."),
        ("O'Neill takes approx. ten", "O'Neill takes approx . ten"),
    ],
)
def test_text_is_cut_as_the_treebank_is(line, tokens):
    assert cut(line) == tokens


def test_the_target_decides_about_hyphens():
    tokeniser = TreebankTokeniser.learn(tagged("IL-2/NN"), TOKENISER)
    assert cut("Lee's T-cell", tokeniser) == "Lee 's T-cell"


@given(st.text("aİe\u0301 .'’n-t1\"Ds\t@"))
def test_tokens_cover_all_but_white_space(line):
    tokens = [token for sentence in TOKENISER.sentences(line) for token in sentence]
    assert "".join(token.text for token in tokens) == "".join(line.split())
    assert all(token.text and line[token.start : token.end] == token.text for token in tokens)

"""Model-written, model-labelled sentences. In the notes, "left" and "discharge" change tags."""

from itertools import product


def tagged(*lines):
    return [[tuple(token.rsplit("/", 1)) for token in line.split()] for line in lines]


def words_of(sentences):
    return [[word for word, _ in sentence] for sentence in sentences]


def tags_of(sentences):
    return [[tag for _, tag in sentence] for sentence in sentences]


GENERAL = tagged(
    *(
        f"The/DT {who}/NN {did}/VBD the/DT {kind}/JJ {what}/NN ./."
        for who, did, (kind, what) in product(
            ["teacher", "driver", "child"],
            ["left", "painted", "saw"],
            [("old", "house"), ("small", "town")],
        )
    ),
    *(f"{name}/NNP left/VBD ./." for name in ["NATO", "IBM", "Anna", "UNESCO"]),
    "They/PRP do/VBP n't/RB discharge/VB the/DT soldiers/NNS ./.",
    "Dr./NNP Lee/NNP 's/POS car/NN is/VBZ in/IN the/DT town/NN ./.",
    "We/PRP have/VBP a/DT well/RB -/HYPH known/VBN house/NN ,/, and/CC 2/CD cars/NNS ./.",
    "\"/`` We/PRP love/VBP it/PRP \"/'' ./.",
)

NOTES = tagged(
    *(
        f"{test}/NN shows/VBZ {finding}/NN in/IN the/DT left/JJ {part}/NN ./."
        for part, test, finding in product(
            ["lung", "kidney", "knee", "ear"], ["MRI", "CT", "ECG"], ["discharge", "fluid"]
        )
    )
)

NEW_NOTES = tagged(
    "PET/NN shows/VBZ discharge/NN in/IN the/DT left/JJ eye/NN ./.",
    "EEG/NN shows/VBZ fluid/NN in/IN the/DT left/JJ lobe/NN ./.",
)

UNIVERSAL = {"DT": "DET", "JJ": "ADJ", "IN": "ADP", "NNP": "PROPN", "PRP": "PRON", ".": "PUNCT"}


def universal(tag):
    return UNIVERSAL.get(tag) or {"N": "NOUN", "V": "VERB"}.get(tag[0], "X")


def two_columns(sentences):
    return "".join("".join(f"{word}\t{tag}\n" for word, tag in own) + "\n" for own in sentences)


def conllu(sentences, xpos=str, corrections=None):
    def row(number, word, tag):
        misc = f"CorrectForm={corrections[word]}" if word in (corrections or ()) else "_"
        return f"{number}\t{word}\t_\t{universal(tag)}\t{xpos(tag)}\t_\t0\tdep\t_\t{misc}\n"

    return "".join(
        f"# sent_id = {place}\n" + "".join(row(n, *pair) for n, pair in enumerate(own, 1)) + "\n"
        for place, own in enumerate(sentences)
    )

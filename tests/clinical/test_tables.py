import pytest

from normbench import NormbenchError
from normbench.clinical.abbreviations.inventory import Inventory
from normbench.clinical.abbreviations.tables import read_inventory
from normbench.clinical.knowledge import starter_inventory
from normbench.core.decoding import TextReader
from normbench.corpora.download import remote_files
from normbench.languages.registry import load_language


@pytest.fixture
def read(tmp_path):
    def call(content, encoding="utf-8"):
        (path := tmp_path / "table.txt").write_bytes(content.encode(encoding))
        return read_inventory(path, TextReader())

    return call


@pytest.mark.parametrize(
    "content",
    [
        "w/o\twithout\nENT\tear, nose and throat\n",
        "w/o = without \nENT =ear, nose and throat \n",
        '"abr","long_form"\r\n"w/o","without"\r\n"ENT","ear, nose and throat"\r\n',
        "w/o,without\nENT,ear, nose and throat\n",
        "Our ward's list\n\nAbbreviation;Meaning\nw/o;without\nENT;ear, nose and throat\n",
        "Abbreviation,Category,Description\nw/o,General,without\n"
        'ENT,Clinic,"ear, nose and throat"\n',
        "ID;Term;Meaning\n1;w/o;without\n2;ENT;ear, nose and throat\n",
        "Förkortning;Betydelse\nw/o;without\nENT;ear, nose and throat\n",
        "w/o\twithout\tNA\nENT\tear, nose and throat\t4\nTotal\t\t4\n",
        "abbr\tsense\tfreq\nw/o\twithout\tn/a\nENT\tear, nose and throat\t4\nTOTAL:\t2\t4\n",
        "w/o\twithout\tcommon\nENT\tear, nose and throat\tclinic\n",
        "Kort;Lång\nw/o;without\nENT;ear, nose and throat\n",
        "w/o;without;1\nENT;ear, nose and throat;4\nSumma;;5\n",
        "w/o;without;1\nENT;ear, nose and throat;4\nTotal;2 entries;5\n",
        "# A comment\nsense\tabbreviation\nwithout\tw/o\near, nose and throat\tENT\n",
        "w/o\twithout\t1\nENT\tear, nose and throat\t0.9\nENT\tnot an abbreviation\t0.1\n",
        "abbreviation\tsense\tvariation\tCUI\tfrequency\nw_o\twithout\tw/o_22|W/O_2\tc1\t1\n"
        'ent\t"ear, nose and throat"\tENT_3\tc2\t1\n',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_layouts(read, content, encoding):
    inventory = Inventory.merge([read(content, encoding)])
    senses = {key: inventory.senses(key) for key in inventory}
    assert senses == {"w/o": ["without"], "ent": ["ear, nose and throat"]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no abbreviations"),
        ("abbreviation\tsense\n", "holds no abbreviations"),
        ("bp\t12\nhr\t3\n", "holds no abbreviations"),
        ("bp\tblood pressure\nhr\theart rate\nsob\n", "line 3: only one column"),
        ("bp\tblood pressure\nhr\t\n", "line 2: an empty cell"),
        ("bp\tblood pressure\t1\nhr\theart rate\t1\nrr\trate\tmany\n", "line 3: the frequency"),
        ("blood pressure\tbp\nheart rate\thr\n", "abbreviations first"),
        ("Kort;Typ;Text\nbp;sign;blood pressure\nhr;sign;heart rate\n", "'Typ'.*1 and 3"),
        ("1\tbp\tblood pressure\n2\thr\theart rate\n", "columns 2 and 3 seem"),
        ("Abbreviation,Category\nZI,Lab\nQRT,Staff\n", "'Category'. Columns 1 and 2 do not"),
        ("Abbr,Spelled out,Description\nhr,heart rate,a vital sign\n", "columns 1 and 2 seem"),
        ('bp,"blood pressure\nhr,heart rate\n', "line 1: a quotation mark"),
    ],
)
def test_a_malformed_inventory_is_refused(read, content, message):
    with pytest.raises(NormbenchError, match=f"table.txt.*{message}"):
        read(content)


def test_the_published_inventories_load_as_they_are(upstream):
    files = [file for path, file in remote_files().items() if "clinical-abbreviations" in path]
    assert len(files) == 5
    for file in files:
        entries = read_inventory(file.fetch(), TextReader())
        assert len(entries) > 700
        assert "hypertension" in map(str.lower, Inventory.merge([entries]).senses("HTN"))


@pytest.mark.parametrize(("code", "least"), [("en", 400), ("sv", 100), ("hu", 100)])
def test_starter_lists_are_sizeable_and_say_who_wrote_them(code, least):
    language = load_language(code)
    assert len(Inventory.merge([starter_inventory(language)])) > least
    for file in (language.folder / "clinical").iterdir():
        assert file.read_text(encoding="utf-8").startswith("# Model-written")


@pytest.mark.parametrize(
    ("cells", "frequencies"),
    [
        (("1,200", "0.5"), [1200, 0.5]),
        (("1 200", "7"), [1200, 7]),
        (("1.200", "0.25"), [1.2, 0.25]),
    ],
)
def test_the_other_frequencies_tell_thousands_from_decimals(read, cells, frequencies):
    entries = read("bp\tblood pressure\t{}\nhr\theart rate\t{}\n".format(*cells))
    assert [entry.frequency for entry in entries] == frequencies


@pytest.mark.parametrize("first", ["Rx\tPrescription", "Lasix\tfurosemide", "stat\tat once"])
def test_a_first_row_that_is_no_acronym_is_no_header(read, first):
    assert len(read(f"{first}\nbp\tblood pressure\nhr\theart rate\n")) == 3

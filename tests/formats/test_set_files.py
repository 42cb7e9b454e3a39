import pytest
from sample_files import FAMILIES

import halves


@pytest.fixture
def sets(saved):
    def read(content, name="input.txt", **options):
        return ["+".join(sorted(member)) for member in halves.read_sets(saved(content, name), **options)]

    return read


@pytest.mark.parametrize(
    ("content", "members"),
    [
        ("# note\n1 2 2\n\n2\t3 4\n1 2\n", ["1+2", "2+3+4", "1+2"]),
        ("007 7\nNA\n", ["007+7", "NA"]),
        ("{1, 2}\n{}\n[3]\n", ["1+2", "", "3"]),
        ("green tea,jam,\nsalt\njam, rye bread\n", ["green tea+jam", "salt", "jam+rye bread"]),
        ("green tea\tjam\nsalt\tjam\n", ["green tea+jam", "jam+salt"]),
        ('"green tea" jam\njam\n', ["green tea+jam", "jam"]),
        ("sep=;\na,b;c\n", ["a,b+c"]),
        ("P 0,0 0,1\nQ 0,1\n", ["0,0+0,1+P", "0,1+Q"]),
        ("(0,0) (0,1)\n(0,1)\n", ["(0,0)+(0,1)", "(0,1)"]),
        ("#a #b\nc #a\n", ["#a+#b", "#a+c"]),
        ("Baskets\n\nitem1,item2,note\na,b,x\nb,,y\n", ["a+b", "b"]),
        (",0,1\n0,a,b\n1,b,\n", ["a+b", "b"]),
        ("set,element\ns,a\nt,b\ns,b\n", ["a+b", "b"]),
        ("item1 item2\nitem3 item4\n", ["item1+item2", "item3+item4"]),
        ("| Knuth's comment\na b | c\na c\n| another\nb\n", ["a+c", "b"]),
        ("p htd 3 2\n1 2 3\n2 1\n", ["2+3", "1"]),
        ("20 21\n" + "1 21\n" * 20, ["1+21"] * 20),
        ('{"edges": [{"edge": 0}], "incidences": [{"edge": 1, "node": 1}, {"edge": 1, "node": "1"}]}', ["", '"1"+1']),
    ],
)
def test_dialects(sets, content, members):
    assert sets(content) == members


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("f", "a b c\na\nb\nc\na b\n", "line 1: .* --format dlx or --format sets"),
        ("f", "3 4\n1 2\n2 3\n4\n", "line 1: .* --format hmetis or --format sets"),
        ("f", "a b\nc d\nx,y z\n", "line 3: .* --format csv or --format sets"),
        ("f", "my sets\n1 2\n2 3\n", "line 1: .*--header.*--no-header"),
        ("f", "0 0 2 1\n1 0 0 1\n", "incidence matrix .* though not of 0 and 1"),
        ("f", "p q | x\nx p:A\n", "line 2: .* gives a primary item a colour"),
        ("f", "p q | x\np x:\n", "line 2: .* lacks its colour"),
        ("f", "p q | x\np x:A x:B\n", "line 2: .* an item twice"),
        ("f.dlx", "3:2|p q\nq\n", "at least 3 times and at most 2"),
        ("f.dlx", "p | 2|x\np x\n", "secondary, so it can't have a multiplicity"),
        ("f.dlx", "a b\na c\n", "line 2: 'c' is not among the items"),
        ("f.dlx", "a b\na \\\n", "cut off"),
        ("f.hgr", "3 4\n1 2\n", "announces 3 sets, but the file has 1"),
        ("f.hgr", "1 4\n1 5\n", "line 2: expected an element from 1 to 4"),
        ("f.hgr", "p hs 4 1\n1\n2\n", "announces 1 sets, but the file has 2"),
        ("f.gmt", "name about a b\n", "line 1: .* tabs"),
        ("f.json", '{"incidences": [\n{"edge": 1,', "line 2: .* cut off"),
        ("f.json", '{"nodes": [], "links": []}', "holds a graph"),
        ("f.json", '{"incidences": [{"edge": 1, "node": null}]}', 'as its "node"'),
    ],
)
def test_doubts_and_faults_are_named(sets, name, content, message):
    with pytest.raises(halves.InputError, match=message):
        sets(content, name)


def test_flags_settle_doubts(sets):
    assert sets("a b c\na\nb\nc\na b\n", format="dlx") == ["a", "b", "c", "a+b"]
    assert sets("3 4\n1 2\n2 3\n4\n", format="sets") == ["3+4", "1+2", "2+3", "4"]
    assert sets("my sets\n1 2\n2 3\n", header=True) == ["1+2", "2+3"]


def test_universe_holds_unused_elements(saved):
    family = halves.read_sets(saved("a b | c d\na c\n"))
    assert (family.labels, family.secondary) == (["a", "b", "c", "d"], {2, 3})
    assert halves.read_sets(saved("p hs 3 1\n2\n")).labels == ["1", "2", "3"]


@pytest.mark.parametrize(
    "content", [FAMILIES["hmetis", "hgr"], FAMILIES["hif", "json"], "weight,item1,item2\n5,a,b\n6,b\n7,c\n"]
)
def test_weights_only_when_asked(saved, content):
    assert halves.read_sets(saved(content)).weights is None
    assert halves.read_sets(saved(content), weight=True).weights == [5, 6, 7]


def test_distinct(saved):
    path = saved("3 2 1\n5 1 2\n6 2 1\n7 1\n", "f.hgr")
    assert (
        halves.read_sets(path, distinct=True).summary() == "hmetis: 2 sets, 2 elements, sizes 1 to 2, 1 repeat merged"
    )
    with pytest.raises(halves.InputError, match="sets 1 and 2 are equal, but their weights differ"):
        halves.read_sets(path, distinct=True, weight=True)
    with pytest.raises(halves.InputError, match="has none"):
        halves.read_sets(saved("1 2\n"), weight=True)

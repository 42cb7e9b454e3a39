"""Tables of every kind, as people type them and programs save them: each is read rightly, or refused with a way out."""

import pytest
from writers import saved as written
from writers import verdict, ways_out

import halves

KITE = "a-b a-c b-c b-d c-d d-e"
PAIRS = ["ab", "ac", "bc", "bd", "cd", "de"]
NUMBERED = "1-2 1-3 2-3 2-4 3-4 4-5"
SETS = ["a+b", "b+c+d", "a", "c+d", "a+d"]


def rows(form, header=None):
    """The kite, with a row of this form for each edge."""
    fields = [
        {"u": u, "v": v, "i": ord(u) - 96, "j": ord(v) - 96, "n": n, "kind": ["knows", "likes"][n % 2]}
        for n, (u, v) in enumerate(PAIRS)
    ]
    return "".join(f"{line}\n" for line in [*filter(None, [header]), *(form.format(**row) for row in fields)])


@pytest.fixture
def sets(saved):
    def read(content, name="input.txt", **options):
        return ["+".join(sorted(member)) for member in halves.read_sets(saved(content, name), **options)]

    return read


@pytest.mark.parametrize(
    "content",
    [
        rows("7{n}31;{u};{v}", "Fahrt;Abfahrt;Ankunft"),
        rows("T-{n}|{u}|{v}", "ticket|boards|alights"),
        rows("0{i}.03.2021\t{u}\t{v}", "wann\twer\twen"),
        rows("2021-03-0{i} 10:00,{u},{v}"),
        rows("{u} {kind} {v}"),
        rows("{kind},{u},{v},2.5", "how,who,whom,km"),
        rows("{u},{j},{v}"),
        rows("{u},{v},2020-01-0{i},2021-01-0{j}", "one,other,from,to"),
        rows("{u},{v},person,person", "source,target,source_type,target_type"),
        rows("{u},{v},7", "a,b,weight"),
        rows("{n},{u},{v}", "#,who,whom"),
        rows("{u},{v}", "0,1"),
        rows("{u}-{v}"),
        rows("| {u} | {v} |", "| from | to |\n|---|---|"),
        "level_0,level_1,0\n"
        + "".join(f"{u},{v},{int(u + v in PAIRS or v + u in PAIRS)}\n" for u in "abcde" for v in "abcde"),
        ",who,role,a,b,c,d,e\n0,a,x,0,1,1,0,0\n1,b,x,1,0,1,1,0\n2,c,y,1,1,0,1,0\n3,d,y,0,1,1,0,1\n4,e,y,0,0,0,1,0\n",
        ",a,b,c,d,e,All\na,0,1,1,0,0,2\nb,1,0,1,1,0,3\nc,1,1,0,1,0,3\nd,0,1,1,0,1,3\ne,0,0,0,1,0,1\nAll,2,3,3,3,1,12\n",
        rows("('{u}', '{v}')"),
        rows("('{u}', '{v}', {{'weight': {n}}}),"),
        rows("{{'{u}', '{v}'}}"),
        rows('{{"from": "{u}", "to": "{v}"}}'),
        "edges = [\n" + rows("  ('{u}', '{v}'),  # a remark") + "]\n",
        "(a, b), (a, c), (b, c), (b, d), (c, d), (d, e)\n",
        "a: b c\nb: a c d\nc: a b d\nd: b c e\ne: d\n",
        "a: b, c\nb: c, d\nc: d\nd: e\ne:\n",
        "a -> b, c\nb -> a, c, d\nc -> a, b, d\nd -> b, c, e\ne -> d\n",
        "a ['b', 'c']\nb ['a', 'c', 'd']\nc ['a', 'b', 'd']\nd ['b', 'c', 'e']\ne ['d']\n",
        "a;b;c\nb;a;c;d\nc;a;b;d\nd;b;c;e\ne;d\n",
        "a b c\nb c d\nc d\nd e\ne\n",
        "who,friend1,friend2,friend3\na,b,c,\nb,a,c,d\nc,a,b,d\nd,b,c,e\ne,d,,\n",
        "vertex,neighbours\na,b;c\nb,a;c;d\nc,a;b;d\nd,b;c;e\ne,d\n",
        "vertex\tneighbours\na\tb c\nb\ta c d\nc\ta b d\nd\tb c e\ne\td\n",
        "{'a': [('b', 1), ('c', 1)], 'b': [('a', 1), ('c', 1), ('d', 1)], 'c': [('a', 1), ('b', 1), ('d', 1)],\n"
        " 'd': [('b', 1), ('c', 1), ('e', 1)], 'e': [('d', 1)]}",
        "Kite\n\n;a;b;c;d;e\na;;x;x;;\nb;x;;x;x;\nc;x;x;;x;\nd;;x;x;;x\ne;;;;x;\n",
        "from/to,a,b,c,d,e\na,-,1,1,0,0\nb,1,-,1,1,0\nc,1,1,-,1,0\nd,0,1,1,-,1\ne,0,0,0,1,-\n",
        "a b c d e\ne 0 0 0 1 0\na 0 1 1 0 0\nb 1 0 1 1 0\nc 1 1 0 1 0\nd 0 1 1 0 1\n",
        ",a,b,c,d,e\na,0,1,1,0,0\nb,,0,1,1,0\nc,,,0,1,0\nd,,,,0,1\ne,,,,,0\n",
        ",a,b,c,d,e\na,,,,,\nb,1,,,,\nc,1,1,,,\nd,0,1,1,,\ne,0,0,0,1,\n",
        "a 0\nb 1 0\nc 1 1 0\nd 0 1 1 0\ne 0 0 0 1 0\n",
        ";a;b;c;d;e\na;0;0,5;1,5;0;0\nb;0,5;0;2;2;0\nc;1,5;2;0;2;0\nd;0;2;2;0;2\ne;0;0;0;2;0\n",
        "a b c d e\n0 4 4 inf inf\n4 0 4 4 inf\n4 4 0 4 inf\ninf 4 4 0 4\ninf inf inf 4 0\n",
        '"","V1","V2","V3","V4","V5"\n"a",0,1,1,0,0\n"b",1,0,1,1,0\n"c",1,1,0,1,0\n"d",0,1,1,0,1\n"e",0,0,0,1,0\n',
        "a,NO,YES,YES,NO,NO\nb,YES,NO,YES,YES,NO\nc,YES,YES,NO,YES,NO\nd,NO,YES,YES,NO,YES\ne,NO,NO,NO,YES,NO\n",
        "a,b,c,d,e\n,1,1,,\n1,,1,1,\n1,1,,1,\n,1,1,,1\n,,,1,\n",
    ],
)
def test_a_kite_with_names(read, content):
    assert read(content) == KITE


@pytest.mark.parametrize(
    "content",
    [
        rows("{i},{j},1", "row,col,data"),
        rows("{i};{j};1", "zeile;spalte;wert"),
        rows("90{n},{i},{j}", "trip,boards,alights"),
        rows("200{j},{i},{j}", "when,buyer,seller"),
        rows("0.{n}5 {i} {j}"),
        rows("{i} {kind} {j}"),
        rows("{i},{j}.0", "source,target"),
        rows("{i},{j},200{n}", "id,friend_id,since"),
        rows("{n},{i},{j}", "id,x,y"),
        rows("{i} {j} 1", "5") + "-1\n",
        rows("{i} {j}", "5\n6"),
        rows("[{i}, {j}]"),
        rows("(np.int64({i}), np.int64({j}))"),
        "array([[1, 2],\n [1, 3],\n [2, 3],\n [2, 4],\n [3, 4],\n [4, 5]], dtype=int32)\n",
        "1 1 2 2 3 4\n2 3 3 4 4 5\n",
        "2 3\n1 3 4\n1 2 4\n2 3 5\n4\n",
        "1 2 2 3\n2 3 1 3 4\n3 3 1 2 4\n4 3 2 3 5\n5 1 4\n",
        "5\n2 3\n1 3 4\n1 2 4\n2 3 5\n4\n",
        "Node 1 -> 2 3\nNode 2 -> 1 3 4\nNode 3 -> 1 2 4\nNode 4 -> 2 3 5\nNode 5 -> 4\n",
        "1:2,3\n2:1,3,4\n3:1,2,4\n4:2,3,5\n5:4\n",
        "0 1 2 3 4 5\n1 0 1 1 0 0\n2 1 0 1 1 0\n3 1 1 0 1 0\n4 0 1 1 0 1\n5 0 0 0 1 0\n",
        '"","X1","X2","X3","X4","X5"\n"1",0,1,1,0,0\n"2",1,0,1,1,0\n"3",1,1,0,1,0\n"4",0,1,1,0,1\n"5",0,0,0,1,0\n',
    ],
)
def test_a_kite_with_numbers(read, content):
    assert read(content) == NUMBERED


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("A = [0 1 1; 1 0 0; 1 0 0];\n", "0-1 0-2"),
        ("     [,1] [,2] [,3]\n[1,] 0 1 1\n[2,] 1 0 0\n[3,] 1 0 0\n", "1-2 1-3"),
        ("011\n101\n110\n", "0-1 0-2 1-2"),
        ("3\n0 1 1\n1 0 0\n1 0 0\n", "0-1 0-2"),
        ("0\n1 0\n1 0 0\n0 0 1 0\n", "0-1 0-2 2-3"),
        (",x,y,z\na,0,1,1\nb,1,0,0\n", "a-y a-z b-x"),
        ("species,x,y,z\na,0,3,0\nb,2,0,0\n", "a-y b-x"),
        ("a: b c\nb: a\nc: b\n", "a>b a>c b>a c>b"),
        ("0 1 2\n1 0 3\n2 0 4\n3 1 4\n4 2 3\n", "0-1 0-2 1-3 2-4 3-4"),
        ("GO:1 p53\nGO:2 p53\n", "GO:1-p53 GO:2-p53"),
        ("ann,acme,2\nann,bolt,2\nbob,acme,1\ncy,bolt,1\n", "acme-ann acme-bob ann-bolt bolt-cy"),
        ("1.1 1.2 5 7\n1.2 1.3 5 8\n", "1.1-1.2 1.2-1.3"),
        ("1,2,Ann,Bob\n2,3,Bob,Cy\n3,1,Cy,Ann\n1,4,Ann,Di\n", "1-2 1-3 1-4 2-3"),
        ("[((0, 0), (0, 1)), ((0, 1), (1, 1))]", "(0, 0)-(0, 1) (0, 1)-(1, 1)"),
    ],
)
def test_other_graphs(read, content, edges):
    assert read(content) == edges


@pytest.mark.parametrize(
    ("content", "options", "edges"),
    [
        (rows("{n},{i},{j}"), {"ends": ("2", "3")}, NUMBERED),
        (rows("{u},{v},{u}", "who,whom,payer"), {"ends": ("who", "whom")}, KITE),
        ("person,friend\nann,bob\nbob,cy\n", {"header": True}, "ann-bob bob-cy"),
        ("0 1 0\n0 1 1\n1 0 0\n0 0 1\n", {"format": "matrix", "two_mode": True}, "0-5 1-5 1-6 2-4 3-6"),
        ("1 1 0 0\n1 0 1 0\n0 1 1 1\n0 0 0 1\n0 0 0 0\n", {"format": "incidence-columns"}, "0-1 0-2 1-2 2-3"),
        ("userId,movieId\n1,1\n1,2\n2,1\n", {"ends": ("userId", "movieId"), "two_mode": True}, "L1-R1 L1-R2 L2-R1"),
        (",a,b,c\na,,1,\nb,,,1\nc,,,\n", {"directed": False}, "a-b b-c"),
        (",b,c,d\na,1,1,0\nb,0,1,0\nc,0,0,1\n", {"directed": False}, "a-b a-c b-c c-d"),
        ("a: b\nb: c\nc: a\n", {"directed": True}, "a>b b>c c>a"),
        ("a b c d\nb c\n", {"format": "adjlist"}, "a-b a-c a-d b-c"),
        (",a,b\na,0,0.3333333\nb,0.33333333,0\n", {"directed": False}, "a-b"),
    ],
)
def test_a_refusal_names_the_flags_that_settle_it(read, content, options, edges):
    with pytest.raises(halves.InputError) as refusal:
        read(content)
    assert options in list(ways_out(str(refusal.value)))
    assert read(content, **options) == edges


@pytest.mark.parametrize(
    "content",
    [
        "a,b,c,d\n1,1,0,0\n0,1,1,1\n1,0,0,0\n0,0,1,1\n1,0,0,1\n",
        "a b c d\n1 1 0 0\n0 1 1 1\n1 0 0 0\n0 0 1 1\n1 0 0 1\n",
        "piece;a;b;c;d\nP;x;x;;\nQ;;x;x;x\nR;x;;;\nS;;;x;x\nT;x;;;x\n",
        "Options\n\n,a,b,c,d,weight\n0,1,1,0,0,5\n1,0,1,1,1,5\n2,1,0,0,0,5\n3,0,0,1,1,6\n4,1,0,0,1,7\n",
        ",set 1,set 2,set 3,set 4,set 5\na,1,0,1,0,1\nb,1,1,0,0,0\nc,0,1,0,1,0\nd,0,1,0,1,1\n",
        "element\tset\na\tP\nb\tP\nb\tQ\nc\tQ\nd\tQ\na\tR\nc\tS\nd\tS\na\tT\nd\tT\n",
        "club,who\nP,a\nP,b\nQ,b\nQ,c\nQ,d\nR,a\nS,c\nS,d\nT,a\nT,d\n",
        "lot;was;weight\nP;a;2\nP;b;2\nQ;b;3\nQ;c;3\nQ;d;3\nR;a;4\nS;c;1\nS;d;1\nT;a;1\nT;d;1\n",
        "id,a,b,c,d,note\nP,1,1,0,0,u\nQ,0,1,1,1,v\nR,1,0,0,0,v\nS,0,0,1,1,u\nT,1,0,0,1,u\n",
        "a,b,c,d\nTRUE,TRUE,FALSE,FALSE\nFALSE,TRUE,TRUE,TRUE\nTRUE,,,\n,,TRUE,TRUE\nTRUE,,,TRUE\n",
        "row,col,data\n0,a,1\n0,b,1\n1,b,1\n1,c,1\n1,d,1\n2,a,1\n3,c,1\n3,d,1\n4,a,1\n4,d,1\n",
        "ann,a,b\nbob,b,c,d\ncy,a\ndi,c,d\ned,a,d\n",
        "2 a b\n3 b c d\n1 a\n2 c d\n2 a d\n",
        "P: a b\nQ: b c d\nR: a\nS: c d\nT: a d\n",
        "P = {a, b}\nQ = {b, c, d}\nR = {a}\nS = {c, d}\nT = {a, d}\n",
        "S1 a b\nS2 b c d\nS3 a\nS4 c d\nS5 a d\n",
        "0,a,b,\n1,b,c,d\n2,a,,\n3,c,d,\n4,a,d,\n",
        'basket,items\n1,"a,b"\n2,"b,c,d"\n3,a\n4,"c,d"\n5,"a,d"\n',
        "lot,was\nP,a b\nQ,b c d\nR,a\nS,c d\nT,a d\n",
        "items\n\"['a', 'b']\"\n\"['b', 'c', 'd']\"\n['a']\n\"['c', 'd']\"\n\"['a', 'd']\"\n",
        '"V1","V2","V3"\n"a","b",NA\n"b","c","d"\n"a",NA,NA\n"c","d",NA\n"a","d",NA\n',
        "a|b\nb|c|d\na\nc|d\na|d\n",
        "('a', 'b')\n('b', 'c', 'd')\n('a',)\n('c', 'd')\n('a', 'd')\n",
        "{a, b}, {b, c, d}, {a}, {c, d}, {a, d}\n",
        "[frozenset({'a', 'b'}), frozenset({'b', 'c', 'd'}), {'a'},\n {'c', 'd'}, {'a', 'd'}]",
        '{"universe": ["a", "b", "c", "d"], "sets": [["a", "b"], ["b", "c", "d"], ["a"], ["c", "d"], ["a", "d"]]}',
        '[{"name": "P", "has": ["a", "b"]}, {"name": "Q", "has": ["b", "c", "d"]}, {"name": "R", "has": ["a"]},'
        '{"name": "S", "has": ["c", "d"]}, {"name": "T", "has": ["a", "d"]}]',
    ],
)
def test_a_family(sets, content):
    assert sets(content) == SETS


@pytest.mark.parametrize(
    ("content", "options", "members"),
    [
        (
            "worker,job\nann,cook\nann,wash\nbob,cook\n",
            {"ends": ("worker", "job"), "header": True},
            ["cook+wash", "cook"],
        ),
        ("1,jam\n1,tea\n2,jam\n", {"ends": ("1", "2")}, ["jam+tea", "jam"]),
        ("0,1,2\n1,2,3\n2,1,3\n3,1,4\n", {"format": "named-sets"}, ["1+2", "2+3", "1+3", "1+4"]),
        ("P,Q\nx,y\nz,x\n,w\n", {"format": "set-columns", "header": True}, ["x+z", "w+x+y"]),
        ("1 0\n0 1\n1 1\n", {"format": "incidence"}, ["0", "1", "0+1"]),
        (",S1,S2\nx,1,0\ny,1,1\nz,0,1\n", {"format": "incidence-columns"}, ["x+y", "y+z"]),
    ],
)
def test_a_refusal_of_sets_names_its_flags(sets, content, options, members):
    with pytest.raises(halves.InputError) as refusal:
        sets(content)
    assert options in list(ways_out(str(refusal.value)))
    assert sets(content, **options) == members


def test_an_empty_sudoku_as_an_incidence_matrix(saved):
    places = [(r, c, d) for r in range(4) for c in range(4) for d in range(4)]
    held = [(4 * r + c, 16 + 4 * r + d, 32 + 4 * c + d, 48 + 4 * (r // 2 * 2 + c // 2) + d) for r, c, d in places]
    for separator in ",", " ", "":
        content = "".join(separator.join(str(int(column in row)) for column in range(64)) + "\n" for row in held)
        assert halves.count_exact_covers(halves.read_sets(saved(content))) == 288


def test_a_column_that_no_set_holds_must_still_be_covered(saved):
    assert halves.count_exact_covers(halves.read_sets(saved("1,0,0\n0,1,0\n"))) == 0


def test_weights_of_sets(saved):
    for content in "set,element,weight\nP,a,2\nQ,a,3\nP,b,2\n", "a,b,weight\n1,1,2\n1,0,3\n", "a b 2\na 3\n":
        assert halves.read_sets(saved(content), weight=True).weights == [2, 3]
    with pytest.raises(halves.InputError, match=r"line 3: .* another weight"):
        halves.read_sets(saved("set,element,weight\nP,a,2\nP,b,3\n"), weight=True)


def test_signs(read):
    assert read("a b +\nb c -\n", weight=True) == "a-b:1 b-c:-1"
    assert read(",a,b,c\na,0,+,-\nb,+,0,0\nc,-,0,0\n", weight=True) == "a-b:1 a-c:-1"
    with pytest.raises(halves.InputError, match="not a finite number"):
        read("a b 5\nb c -\n", weight=True)


def test_ends_by_name_or_number(read):
    content = "p,q,r\n1,2,3\n2,3,4\n"
    assert read(content, ends=("R", "p"), directed=True) == read(content, ends=(3, 1), directed=True) == "3>1 4>2"
    for ends in ("p", "s"), (0, 1), (1, 1), (1, 4):
        with pytest.raises(halves.InputError, match="the ends must be two of 'p', 'q', 'r', or two column numbers"):
            read(content, ends=ends)
    with pytest.raises(TypeError, match="two columns"):
        read(content, ends="pq")
    with pytest.raises(halves.InputError, match="--ends is for tables"):
        read("p edge 2 1\ne 1 2\n", ends=(1, 2))


def test_what_real_writers_save_is_never_misread(tmp_path):
    verdicts = [verdict(written(seed, tmp_path)) for seed in range(120)]
    assert set(verdicts) == {"right", "refused"}
    assert verdicts.count("right") > 110

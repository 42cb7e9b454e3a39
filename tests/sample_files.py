"""One small file in each format."""

# Each holds a triangle with a tail. The key is the format and the usual suffix.
GRAPHS = {
    ("edges", "txt"): "# a paw\n1 2 5\n2 3 6\n3 1 7\n3 4 8\n",
    ("csv", "csv"): 'Source,Target,Weight\n"A a",b,5\nb,c,6\nc,"A a",7\nc,d,8\n',
    ("snap", "txt"): "# Undirected graph\n# Nodes: 4 Edges: 4\n1\t2\n2\t3\n3\t1\n3\t4\n",
    ("konect", "konect"): "% sym posweighted\n% 4 4 4\n1 2 5\n2 3 6\n3 1 7\n3 4 8\n",
    ("matrix", "csv"): ",a,b,c,d\na,0,5,7,0\nb,5,0,6,0\nc,7,6,0,8\nd,0,0,8,0\n",
    ("dimacs", "col"): "c a paw\np edge 4 4\nl 3\nt 1 4\ne 1 2 5\ne 2 3 6\ne 3 1 7\ne 3 4 8\n",
    ("metis", "graph"): "% a paw\n4 4 1\n2 5 3 7\n1 5 3 6\n1 7 2 6 4 8\n3 8\n",
    ("mtx", "mtx"): "%%MatrixMarket matrix coordinate integer symmetric\n4 4 4\n2 1 5\n3 2 6\n3 1 7\n4 3 8\n",
    ("pajek", "net"): '*Vertices 4\n1 "A a"\n2 "b"\n3 "c"\n4 "d"\n*Edges\n1 2 5\n2 3 6\n3 1 7\n3 4 8\n',
    ("gml", "gml"): 'Creator "x"\ngraph [\n'
    + "".join(f'node [ id {n} label "v{n}" graphics [ x 1.5 ] ]\n' for n in range(1, 5))
    + "edge [ source 1 target 2 value 5 ] edge [ source 2 target 3 value 6 ]\n"
    + "edge [ source 3 target 1 value 7 ] edge [ source 3 target 4 value 8 ]\n]\n",
    ("graphml", "graphml"): '<?xml version="1.0" encoding="UTF-8"?>\n<graphml>\n'
    '<key id="k" for="edge" attr.name="weight"><default>8</default></key>\n<graph edgedefault="undirected">\n'
    '<node id="1"/><node id="2"/><node id="3"/><node id="4"/>\n'
    '<edge source="1" target="2"><data key="k">5</data></edge>\n'
    '<edge source="2" target="3"><data key="k">6</data></edge>\n'
    '<edge source="3" target="1"><data key="k">7</data></edge>\n<edge source="3" target="4"/>\n</graph></graphml>\n',
    ("gexf", "gexf"): '<gexf><graph><nodes><node id="1"/><node id="2"/><node id="3"/><node id="4"/></nodes>\n<edges>\n'
    '<edge source="1" target="2" weight="5"/><edge source="2" target="3" weight="6"/>\n'
    '<edge source="3" target="1" weight="7"/><edge source="3" target="4" weight="8"/>\n</edges></graph></gexf>\n',
    ("dot", "gv"): 'graph paw {\n  edge [weight=8];\n  1 -- 2 [weight=5]; 2 -- 3 [weight=6];\n  3 -- 1 [weight="7"];\n'
    "  3 -- {4}\n}\n",
    ("json", "json"): '{"nodes": [{"id": 1}, {"id": 2}, {"id": 3}, {"id": 4}],\n"links": ['
    + ",\n".join(f'{{"source": {u}, "target": {v}, "value": {w}}}' for u, v, w in ["125", "236", "317", "348"])
    + "]}\n",
    ("printed", "txt"): "[(1, 2, 5), (2, 3, 6),\n (3, 1, 7), (3, 4, 8)]\n",
    ("adjlist", "txt"): "1: 2 3\n2: 1 3\n3: 1 2 4\n4: 3\n",
    ("multiline-adjlist", "txt"): "1 2\n2 {'w': 5}\n3 {'w': 7}\n2 1\n3 {'w': 6}\n3 1\n4 {'w': 8}\n4 0\n",
    ("lgl", "lgl"): "# 1\n2 5\n3 7\n# 3\n2 6\n4 8\n",
    ("dl", "dl"): "DL n=4\nformat = upperhalf\nlabels:\na,b,c,d\ndata:\n0 5 7 0\n0 6 0\n0 8\n0\n",
    ("graph6", "g6"): "Cx\n",
    ("sparse6", "s6"): ":CcM\n",
    ("smiles", "smi"): "C1CC1C methylcyclopropane\n",
    ("sdf", "sdf"): "paw\n\n\n  4  4  0  0  0  0  0  0  0  0999 V2000\n"
    + "    0.0000    0.0000    0.0000 C   0  0\n" * 4
    + "  1  2  1  0\n  2  3  1  0\n  3  1  1  0\n  3  4  1  0\nM  END\n$$$$\n",
}

# Each holds {1, 2}, {2, 3, 4} and {4}.
FAMILIES = {
    ("sets", "dat"): "1 2\n2 3 4\n4\n",
    ("dlx", "xc"): "// three options\n1 2 \\\n 3 | 4\n1 2\n2 3 4 // the middle one\n4\n",
    ("hmetis", "hgr"): "% weighted\n3 4 11\n5 1 2\n6 2 3 4\n7 4\n1\n1\n1\n1\n",
    ("pace", "hgr"): "c three sets\np hs 4 3\n1 2\n2 3 4\n4\n",
    ("gmt", "gmt"): "first\tna\t1\t2\nsecond\t\t2\t3\t4\t\nthird\thttp://example.org\t4\n",
    ("hif", "json"): '{"edges": [{"edge": "a", "weight": 5}, {"edge": "b", "weight": 6}, {"edge": "c", "weight": 7}],\n'
    '"incidences": [{"edge": "a", "node": 1}, {"edge": "a", "node": 2}, {"edge": "b", "node": 2},\n'
    '{"edge": "b", "node": 3}, {"edge": "b", "node": 4}, {"edge": "c", "node": 4}]}\n',
}

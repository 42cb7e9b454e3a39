"""Short paths, cycles and matchings, from the numbers of ways to map small shapes into the graph."""

"""One table of typed cells, the readings that it may have, and the rule in `choice` that takes one or refuses."""

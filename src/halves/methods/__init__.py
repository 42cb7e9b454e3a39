"""The counting algorithms. An engine is one algorithm, and a method is a family of engines: see engines.py."""

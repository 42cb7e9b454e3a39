"""Constraints as changes to a problem, and the answers that are not counts: bounds, estimates and samples."""

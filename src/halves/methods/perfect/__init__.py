"""Perfect matchings, by algorithms that count nothing else."""

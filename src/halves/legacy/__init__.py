"""What it takes to resume checkpoints of format 1. Only the readers of checkpoints import this."""

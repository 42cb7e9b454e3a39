"""The header of format 1, which held no plans: only a digest of each job's slices."""

from typing import Any


def upgrade(header: dict[str, Any]) -> None:
    """Gives each job what format 2 has. Its plan is what is known of it, such as "part 3 by halves"."""
    for job in header["jobs"]:
        plan = {"format": 1, "name": job["name"], "slicing": job["slicing"], "memory": int(header["planned_memory"])}
        job.update(name=job["slicing"], plan=plan, stage=None)

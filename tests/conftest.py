import numpy as np
import pytest
from hypothesis import HealthCheck, settings

from halves.runtime import digest

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def digests_without_floats(monkeypatch):
    """A float in a digest is an estimate, and its rounding would tie a checkpoint to one kind of CPU."""
    encoded = digest._encoded

    def checked(value):
        assert not isinstance(value, float | np.floating)
        assert not (isinstance(value, np.ndarray) and value.dtype.kind == "f")
        return encoded(value)

    monkeypatch.setattr(digest, "_encoded", checked)

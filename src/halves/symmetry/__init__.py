"""Twins, automorphisms and orbits of a network, which let a method do once what it would do many times."""

from halves.symmetry.group import AMPLE_SECONDS, automorphisms, orbits
from halves.symmetry.twins import Twins, twins_of

__all__ = ["AMPLE_SECONDS", "Twins", "automorphisms", "orbits", "twins_of"]

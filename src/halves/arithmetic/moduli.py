"""Counting modulo numbers whose product exceeds the result, and putting the result together again.

Every method only adds, subtracts and multiplies, so wrapping on the way is harmless.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halves.model.rows import Integers
from halves.model.work import Sums
from halves.runtime.limits import poll

WORD = 2**64
DOUBLE_WORD = 2**128

_DOUBLE_WORD_PASSES, _PRIME_PASSES = 1.3, 1.8
_SIEVE_END = 256
_SIEVE = math.lcm(*range(1, _SIEVE_END))  # four in five odd numbers share a factor with this


@dataclass(frozen=True)
class Moduli:
    """Coprime moduli that together tell apart all values that a result can have.

    They are 2^`first_bits` unless that is 1, and then the largest `primes` below 2^`prime_bits`, found when needed.
    """

    first_bits: int = 64
    primes: int = 0
    prime_bits: int = 62
    signed: bool = False

    @classmethod
    def covering(cls, bound: int, weights: Integers | None, *, wide: bool = True, prime_bits: int = 62) -> Self:
        """The fewest moduli for results of absolute value up to `bound`.

        The first is 2^64, or 2^128 if the loop is `wide` and each weight fits an unsigned word.
        """
        signed = weights is not None and bool((weights < 0).any())
        span = 2 * bound + 1 if signed else bound + 1
        wide = wide and not signed and (weights is None or int(weights.max(initial=0)) < WORD)
        first_bits = 128 if wide and span > WORD else 64
        missing = math.log2(span) * (1 + 1e-12) - first_bits
        return cls(first_bits, 0 if span <= 1 << first_bits else _primes_for(missing, prime_bits), prime_bits, signed)

    @classmethod
    def of_primes(cls, bits: float, *, signed: bool, prime_bits: int = 62) -> Self:
        """For a loop that divides, and results of absolute value up to 2^`bits`."""
        return cls(0, _primes_for(bits * (1 + 1e-9) + 1 + signed, prime_bits), prime_bits, signed)

    def __len__(self) -> int:
        return bool(self.first_bits) + self.primes

    @cached_property
    def each(self) -> tuple[int, ...]:
        found, prime = [1 << self.first_bits] * bool(self.first_bits), (1 << self.prime_bits) + 1
        for _ in range(self.primes):
            poll()
            found.append(prime := _prime_before(prime))
        if prime < _floor_of_primes(self.prime_bits, self.primes):
            raise AssertionError("the primes are smaller than was planned; this is a fault in halves")
        return tuple(found)

    @cached_property
    def product(self) -> int:
        factors = list(self.each)
        while len(factors) > 1:  # in pairs, since one by one is quadratic
            poll()
            factors = [math.prod(factors[at : at + 2]) for at in range(0, len(factors), 2)]
        return factors[0]

    @property
    def one_word(self) -> bool:
        return self.first_bits == 64 and not self.primes

    @property
    def passes(self) -> float:
        """About how long a loop takes for all the moduli, as a multiple of its time for one word."""
        return (1 if self.first_bits == 64 else _DOUBLE_WORD_PASSES) + self.primes * _PRIME_PASSES

    def lift(self, index: int, residues: ArrayLike) -> Sums:
        """Values that equal `residues` modulo the modulus `index` and 0 modulo the others, so that all lifts add up."""
        if self.one_word:
            return np.asarray(residues, np.uint64)
        others = self.product // self.each[index]
        unit = others * pow(others, -1, self.each[index])
        lifted: Sums = np.asarray(residues, object) * unit % self.product
        return lifted

    def recover(self, sums: Sums, divisor: int = 1) -> Integers:
        """The true values behind a sum of lifts, divided by a `divisor` that is known to divide them."""
        values: Integers
        if sums.dtype == np.uint64 and divisor < 2**63 and (self.signed or int(sums.max(initial=0)) < 2**63):
            values = sums.view(np.int64)
        else:
            values = sums.astype(object) % self.product
            if self.signed:
                values[values > self.product // 2] -= self.product
        if divisor == 1:
            return values
        if (values % divisor).any():
            raise AssertionError(f"a count that must be a multiple of {divisor} is not; this is a fault in halves")
        return values // divisor


def reduced(weights: Integers | None, modulus: int) -> NDArray[np.uint64]:
    """The weights as the compiled loops take them: reduced by the modulus, or empty if all are 1."""
    if weights is None:
        return np.empty(0, np.uint64)
    if weights.dtype == object or modulus < WORD:
        weights = weights % modulus
    return weights.astype(np.uint64)


def _primes_for(bits: float, prime_bits: int) -> int:
    primes = math.ceil(bits / prime_bits)
    while primes and primes * math.log2(_floor_of_primes(prime_bits, primes)) < bits:
        primes += 1
    return primes


def _floor_of_primes(bits: int, count: int) -> int:
    """Below this many of the largest primes of so many bits. Their mean gap is 0.7 · bits, and `each` checks it."""
    return (1 << bits) - bits * (count + 4 * math.isqrt(count) + 8)


@cache
def _prime_before(odd: int) -> int:
    return next(filter(_is_prime, range(odd - 2, 2, -2)))


def _is_prime(odd: int) -> bool:
    """Miller and Rabin's test, with three witnesses that make it certain below 2^32, and seven that do below 2^64."""
    if odd > _SIEVE_END and math.gcd(odd, _SIEVE) > 1:
        return False
    witnesses = (2, 7, 61) if odd < 2**32 else (2, 325, 9375, 28178, 450775, 9780504, 1795265022)
    return not any(_shows_composite(witness, odd) for witness in witnesses if witness % odd)


def _shows_composite(witness: int, odd: int) -> bool:
    twos = ((odd - 1) & (1 - odd)).bit_length() - 1
    power = pow(witness, odd >> twos, odd)
    return power != 1 and all(pow(power, 1 << step, odd) != odd - 1 for step in range(twos))

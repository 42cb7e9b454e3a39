import numpy as np
from numpy.typing import NDArray

from halves._native.control import Control
from halves.methods.sampling import Forecast
from halves.methods.search.in_order import InOrder
from halves.methods.search.tightest_first import Tightest
from halves.model.work import Key

def count_in_order(
    task: InOrder, weights: NDArray[np.uint64], modulus: int, share: Key, control: Control, /
) -> list[int]: ...
def probe_in_order(task: InOrder, weighted: float, effort: float, /) -> Forecast: ...
def count_tightest(
    task: Tightest, weights: NDArray[np.uint64], modulus: int, share: Key, control: Control, /
) -> int: ...
def probe_tightest(task: Tightest, effort: float, /) -> Forecast: ...

import numpy as np

from normbench.core import uncompiled
from normbench.core.kernels import inlined, kernel, python_when_small


@inlined
def doubled(number):
    return 2 * number


def test_a_call_that_takes_too_long_in_python_is_undone_and_compiled(monkeypatch):
    monkeypatch.setattr(uncompiled, "SECONDS_BEFORE_GIVING_UP", -1)

    @python_when_small("numbers", seconds_each=1e-9)
    @kernel
    def grow(numbers):
        numbers[0] += 1
        numbers[1] = doubled(numbers[0])

    numbers = np.zeros(2, np.int64)
    grow(numbers)
    assert numbers.tolist() == [1, 2]
    assert grow.compiled.signatures

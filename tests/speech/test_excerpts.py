import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tvar_nb.speech.excerpts import padded


@given(st.integers(1, 6), st.integers(-9, 9), st.integers(1, 12))
def test_a_block_holds_the_nearest_sample_at_each_place(size, start, length):
    x = np.arange(size) + 1.0
    np.testing.assert_array_equal(
        padded(x, start, start + length), x.take(range(start, start + length), mode="clip")
    )

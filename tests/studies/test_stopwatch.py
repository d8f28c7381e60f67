import numba

from cutlab.studies.stopwatch import Stopwatch


def test_compiling_disturbs_only_the_first_run():
    kernel = numba.njit(lambda x: x + 1)
    first, second = Stopwatch(), Stopwatch()
    for watch in (first, second):
        with watch.running():
            kernel(1)
    assert first.disturbed and first.compiling > 0
    assert not second.disturbed and second.compiling == 0

import pytest
import scipy.linalg  # noqa: F401  (its BLAS must be loaded to be limited)
from threadpoolctl import threadpool_limits


@pytest.fixture(autouse=True, scope="module")
def one_blas_thread():
    """As under the public entry points, which these tests go round."""
    with threadpool_limits(1, user_api="blas"):
        yield

from concurrent.futures import ThreadPoolExecutor

import pytest
import scipy.linalg  # noqa: F401 (loads both libraries' BLAS)
from threadpoolctl import threadpool_info, threadpool_limits

from fesection.prism.threads import one_blas_thread


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


pytestmark = pytest.mark.skipif(not blas_threads(), reason="this BLAS has no setting for threads")


def test_the_callers_setting_comes_back_even_after_an_error():
    with threadpool_limits(2, user_api="blas"):
        with pytest.raises(ZeroDivisionError), one_blas_thread():
            assert blas_threads() == {1}
            raise ZeroDivisionError
        assert blas_threads() == {2}


def test_other_threads_leave_the_setting_alone():
    with threadpool_limits(2, user_api="blas"), ThreadPoolExecutor(1) as executor:
        assert executor.submit(one_blas_thread()(blas_threads)).result() == {2}

import os
import subprocess
import sys

import pytest

from cutlab.studies.fingerprint import Fingerprint

SOURCE = """
import functools, math, numpy as np
LIMITS = {"a", "b", "c"}
class Scale:
    def __init__(self, factor): self.factor = factor
    def of(self, x): return self.factor * x
@functools.cache
def helper(x): return x + 1 if x else helper(1)
def outer(shift):
    def method(problem, rounds=2):
        return [helper(v) + shift + SCALE.of(v) + TABLE[v] for v in LIMITS if v in {"x", "y"}]
    return method
SCALE, TABLE, UNUSED = Scale(3), np.arange(4), 0
method = outer(5)
"""


def hash_of(source):
    namespace = {"__name__": "__main__"}
    exec(source, namespace)
    return Fingerprint(namespace["method"]).text


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("x + 1", "x + 2"),
        ("+ shift", "- shift"),
        ("outer(5)", "outer(6)"),
        ("rounds=2", "rounds=3"),
        ('"c"', '"d"'),
        ("Scale(3)", "Scale(4)"),
        ("factor * x", "factor / x"),
        ("arange(4)", "arange(5)"),
    ],
)
def test_whatever_a_function_uses_counts(old, new):
    assert hash_of(SOURCE.replace(old, new)) != hash_of(SOURCE)


def test_comments_and_unused_variables_do_not():
    assert hash_of("# a remark\n\n" + SOURCE.replace("(4), 0", "(4), 1")) == hash_of(SOURCE)


def test_another_process_agrees():
    script = (
        f"{SOURCE}\nfrom {Fingerprint.__module__} import Fingerprint as F; print(F(method).text)"
    )
    environment = os.environ | {"PYTHONHASHSEED": "123"}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert printed.strip() == hash_of(SOURCE)

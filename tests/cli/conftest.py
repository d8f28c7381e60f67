import json
import shlex
from typing import NamedTuple

import pytest

from cutlab.cli.application import run


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def cli(capfd, tmp_path, monkeypatch):
    """Runs a command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def invoke(line):
        code = run(shlex.split(line))
        return Outcome(code, *capfd.readouterr())

    return invoke

"""What only a real process shows."""

import os
import pty
import subprocess
import sys

CUTLAB = [sys.executable, "-m", "cutlab"]


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "cutlab", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "rich", "networkx", "numba", "pyomo"}


def test_standard_input_and_an_ascii_terminal():
    done = subprocess.run(
        [*CUTLAB, "heuristic", "max-cut", "-", "--method", "random"],
        input="from,to\nÅ,中\n".encode(),
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        capture_output=True,
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert rb"\u4e2d" in done.stdout


def test_a_closed_pipe_is_no_error(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [*CUTLAB, "convert", "path:3", tmp_path / "g.csv"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
    assert (tmp_path / "g.csv").is_file()


def test_a_terminal_shows_progress_beside_clean_json():
    screen, terminal = pty.openpty()
    process = subprocess.Popen(
        [*CUTLAB, "heuristic", "max-cut", "gnp:50,0.5", "--method", "random", "--json"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
    )
    os.close(terminal)
    shown = b""
    try:
        while chunk := os.read(screen, 4096):
            shown += chunk
    except OSError:  # how Linux says that the other end has closed
        os.close(screen)
    assert process.communicate()[0].startswith(b'{"format"')
    assert all(word in shown for word in (b"incumbent", b"bound", b"gap", b"time"))

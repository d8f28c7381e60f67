"""A place for Numba's cache when the installation and the home folder are both read-only.

Numba caches beside the source or else under the home folder, and raises if it can do neither.
"""

import os
import stat
import sys


def provide_kernel_cache() -> None:
    """Point Numba at a temporary folder if it has nowhere else. This imports no Numba."""
    home_cache = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    usual = (
        os.environ.get("NUMBA_CACHE_DIR"),
        os.path.join(os.path.dirname(__file__), "__pycache__"),
        os.path.join(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser(home_cache), "numba"),
    )
    if os.name != "posix" or any(folder and _is_usable(folder) for folder in usual):
        return
    try:
        os.environ["NUMBA_CACHE_DIR"] = _private_folder()
    except OSError:
        return  # nothing at all is writable; what needs no kernel still works
    if configuration := sys.modules.get("numba.core.config"):
        configuration.reload_config()


def _is_usable(folder: str) -> bool:
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)


def _private_folder() -> str:
    """The same folder in every run, unless others can write to it: its content gets executed."""
    import tempfile

    folder = os.path.join(tempfile.gettempdir(), f"cutlab-kernels-{os.getuid()}")
    if not os.path.lexists(folder):
        os.makedirs(folder, mode=0o700, exist_ok=True)
    found = os.lstat(folder)
    if stat.S_ISDIR(found.st_mode) and found.st_uid == os.getuid() and not found.st_mode & 0o077:
        return folder
    return tempfile.mkdtemp(prefix="cutlab-kernels-")

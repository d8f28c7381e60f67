"""Check an installed wheel against the checkout it was built from, and the result it gave."""

import json
import sys
from importlib.util import find_spec
from pathlib import Path

import cutlab


def modules(folder: Path, prefix: str = "") -> set[Path]:
    return {prefix / path.relative_to(folder) for path in folder.rglob("*.py")}


checkout, result_file = map(Path, sys.argv[1:])
package = Path(cutlab.__file__).parent
expected = modules(checkout / "src" / "cutlab")
for name in ("models", "heuristics"):
    assert find_spec(name) is None, f"{name} is installed as a top-level name"
    expected |= modules(checkout / name, name)
assert not package.is_relative_to(checkout), "cutlab was imported from the checkout"
assert modules(package) == expected, f"wheel and source differ: {modules(package) ^ expected}"
assert (package / "py.typed").is_file(), "py.typed is missing"

result = json.loads(result_file.read_text())
assert (result["status"], result["value"]) == ("optimal", 10), result
print("the wheel is complete and works outside the checkout")

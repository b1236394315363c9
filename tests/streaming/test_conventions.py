"""A reader of the method can take each constant's name to mean one number."""

import ast
from collections import defaultdict
from pathlib import Path

SOURCE = Path(__file__).parents[2] / "streaming"


def test_from_the_bins_to_the_alerts_no_constant_is_given_its_value_twice():
    places = defaultdict(list)
    folders = ("_window", "_noise", "_index", "_describe", "_verdict", "_rules")
    for path in [SOURCE / "_conventions.py", *(path for name in folders for path in (SOURCE / name).glob("*.py"))]:
        for line in ast.parse(path.read_text(encoding="utf-8")).body:
            if isinstance(line, ast.Assign) and any(isinstance(node, ast.Constant) for node in ast.walk(line.value)):
                for name in (node.id for node in ast.walk(line.targets[0]) if isinstance(node, ast.Name)):
                    places[name].append(path.name)
    assert places["SURE"] == ["_conventions.py"]
    assert {name: files for name, files in places.items() if len(files) > 1} == {}

"""The benchmark runs, and checks the counts."""

import json
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.skipif(sys.platform == "win32", reason="the benchmark forks")
def test_the_families_have_their_counts_and_a_wrong_count_is_a_failure(tmp_path):
    cases = tmp_path / "cases.json"
    cases.write_text(json.dumps([{"name": "line", "equations": ["x"], "box": {"x": ["-1", "1"]}, "count": 2}]))
    sources = ["katsura:3", "broyden:4", "brown:3", "brown:4", "chebyshev:3", cases]
    script = Path(__file__).with_name("search.py")
    finished = subprocess.run([sys.executable, script, *sources], capture_output=True, text=True)
    assert finished.returncode == 1
    assert finished.stderr.endswith("Error: line: 1, but 2 zeros were expected\n")
    assert "| chebyshev:3 | 2 | 9 |" in finished.stdout

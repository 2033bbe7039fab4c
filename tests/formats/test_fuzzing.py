"""Whatever a file holds, it is read, or refused with one of our own errors."""

import json
import re
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cara import CaraError, InvalidInput
from cara_zeros.formats import Report, load_name, load_report, load_system

SAMPLES = Path(__file__).with_name("samples")
RICH_MINIBEX = """constants n = 2; A[2][2] = ((1, 2); (3, 4)); c in [1, 1];
variables x[n] in ([0, 1]; [-pi, 2]);
function g(v[2]) w = A*v; return w'*v; end
constraints for i = 1:n-1; x(i)^2 = -x[i] + c; end g(x) = sum(j = 1:2, sin(x(j))); end"""
TEXTS = [(path.name, path.read_text(encoding="utf-8")) for path in sorted(SAMPLES.iterdir())]
TEXTS.append(("rich.mbx", RICH_MINIBEX))
LOADERS = {".toml": load_system, ".mbx": load_system, ".json": load_report, ".name": lambda p: load_name(p).name[2]}
ODD_WORDS = ["", "0", "-1", "1e999999", "99999999999", "oo", "inf", "nan", "true", "[]", "{}", "1979-05-27", "é", "\0"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


@pytest.mark.parametrize(("name", "text"), TEXTS, ids=[name for name, _ in TEXTS])
@settings(max_examples=settings().max_examples * 2)
@given(data=st.data())
def test_a_damaged_file_is_read_or_refused(name, text, folder, data):
    words = re.findall(r"\w+|\s+|.", text)
    places, others = st.integers(0, len(words) - 1), st.sampled_from(sorted({*words, *ODD_WORDS}))
    for place, other in data.draw(st.lists(st.tuples(places, others), min_size=1, max_size=3)):
        words[place] = other
    (path := folder / name).write_text("".join(words), encoding="utf-8")
    with suppress(CaraError):
        assert LOADERS[path.suffix](path)


@given(st.binary(), st.sampled_from([b"", b"\xff\xfe", b"\xef\xbb\xbf"]), st.sampled_from(sorted(LOADERS)))
def test_any_bytes_are_read_or_refused(folder, data, mark, suffix):
    (path := folder / f"bytes{suffix}").write_bytes(mark + data)
    with suppress(CaraError):
        assert LOADERS[suffix](path)


REPORT = json.loads((SAMPLES / "report.json").read_text(encoding="utf-8"))
JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.sampled_from(["1/0", "1/2", "x", "1e99999999"]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["point", "box", "centre"]), inner),
    max_leaves=5,
)


@settings(max_examples=settings().max_examples * 2)
@given(st.sampled_from([*REPORT, "ball", "remaining"]), JSON_VALUES)
def test_a_report_with_any_value_for_a_key_is_read_or_refused(folder, key, value):
    (path := folder / "value.json").write_text(json.dumps(REPORT | {key: value}))
    with suppress(InvalidInput):
        assert isinstance(load_report(path), Report)

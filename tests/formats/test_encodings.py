"""A file means the same however an editor has saved it."""

import codecs
from pathlib import Path

import pytest

from cara import InvalidInput
from cara_zeros.formats import load_name, load_report, load_system
from support.meaning import refusal, values

SAMPLES = Path(__file__).with_name("samples")
MEANINGS = {
    "system.toml": lambda path: values(load_system(path), 0.5, 0.75).expected,
    "system.mbx": lambda path: values(load_system(path), 0.5, 0.75).expected,
    "stream.name": lambda path: load_name(path).name[2],
    "report.json": load_report,
}
SAVINGS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "big-endian utf-16": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.replace("−", "–").encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", " \n\t\n")).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "a comment in another code page": lambda text: text.encode().replace("±".encode(), b"\x81\xe9"),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("sample", MEANINGS)
def test_a_file_reads_like_the_clean_one(sample, saving, tmp_path):
    (tmp_path / sample).write_bytes(SAVINGS[saving]((SAMPLES / sample).read_text(encoding="utf-8")))
    assert MEANINGS[sample](tmp_path / sample) == MEANINGS[sample](SAMPLES / sample)


@pytest.mark.parametrize("sample", MEANINGS)
def test_what_is_no_text_file_is_refused_by_its_name(sample, tmp_path):
    path = tmp_path / sample
    assert f"{sample} cannot be read" in refusal(InvalidInput, MEANINGS[sample], path)
    assert "cannot be read" in refusal(InvalidInput, MEANINGS[sample], tmp_path)
    path.write_bytes(b"\x89PNG\0\0\0\r")
    assert f"{sample} is not text" in refusal(InvalidInput, MEANINGS[sample], path)

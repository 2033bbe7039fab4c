"""Every example in the README and the docs does what it shows. For one page: `pytest tests/docs -k reals.md`."""

import shutil

import pytest

from support.pages import DOCS, ENVIRONMENT, ROOT, failures, pages


@pytest.mark.parametrize("page", [page.relative_to(ROOT).as_posix() for page in pages()])
def test_the_examples_print_what_the_page_shows(page, tmp_path, monkeypatch):
    shutil.copytree(DOCS / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    for name, value in ENVIRONMENT.items():
        monkeypatch.setenv(name, value)
    if report := failures((ROOT / page).read_text(encoding="utf-8"), page):
        pytest.fail("\n".join(report), pytrace=False)


def block(language, *lines):
    return "\n".join([f"```{language}", *lines, "```", "", ""])


@pytest.mark.parametrize(
    "text",
    [
        block("python", "x = 6") + block("pycon", ">>> x * 7", "42", "", ">>> y = x") + block("python", "assert y"),
        block("pycon", r">>> print('a  \n\n\nbcd')", "a", "", "", "b..."),
        block("pycon", ">>> 1 / 0", "Traceback (most recent call last):", "ZeroDivisionError: ..."),
        block("console", "$ echo a \\", "  b; echo c >&2; exit 3", "a b", "c", "", "$ echo $?", "3"),
        block("sh", "no-such-command") + block("text", "1 / 0"),
    ],
)
def test_true_examples_pass(text):
    assert failures(text, "page.md") == []


@pytest.mark.parametrize(
    "text",
    [
        block("pycon", ">>> 6 * 7", "41"),
        block("pycon", ">>> 6 * 7"),
        block("pycon", "6 * 7"),
        block("python", "1 / 0"),
        block("console", "$ echo a", "b"),
        block("console", "$ no-such-command", "..."),
        block("console", "$ python -c 1/0", "..."),
        block("console", "echo a"),
        block("", ">>> 6 * 7", "42"),
        "- An item\n\n  ```pycon\n  >>> 1\n  2\n  ```\n",
    ],
)
def test_false_or_unmarked_examples_fail(text):
    assert len(failures(text, "page.md")) == 1

"""A MkDocs hook that adds a page of docstrings for each package that docs/reference.md links to.

On a git host those links lead to the source. On the site they lead to these pages, and any other link out of docs/
becomes plain text.
"""

import inspect
import os
import re
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

from cara import Operator

_DOCS = Path(__file__).resolve().parents[1]
_PACKAGE = re.compile(r"\[`(cara[\w.]*)`\]\(\.\./cara[^)]*\)")
_UPWARD_LINK = re.compile(r"(?<!!)\[([^]\n]+)\]\((\.\./[^)#]*)[^)]*\)")


def _packages() -> list[str]:
    """The names of the public packages."""
    return _PACKAGE.findall((_DOCS / "reference.md").read_text(encoding="utf-8"))


def on_config(config: MkDocsConfig) -> None:
    config.nav[-1]["Reference"] += [{name: f"reference/{name}.md"} for name in _packages()]


def on_files(files: Files, config: MkDocsConfig) -> None:
    homes: dict[tuple[str, int], str] = {}
    for package in _packages():
        module, entries, links = import_module(package), [], []
        for name in sorted(module.__all__, key=str.casefold):
            value = getattr(module, name)
            home = homes.setdefault((name, id(value)), package)
            if home == package:
                entries.append(_entry(package, name, value))
            else:
                links.append(f"[`{name}`]({home}.md#{home}:{name})")
        others = f"Exported here too: {', '.join(links)}." if links else ""
        content = "\n\n".join([f"# {package}", inspect.getdoc(module) or "", others, *entries])
        files.append(File.generated(config, f"reference/{package}.md", content=content))


def _entry(package: str, name: str, value: object) -> str:
    """The section on one name. MkDocs reads the source without running it, so it must be told where the docstring is:
    that of an operator is its function's, and `cara.effort` is the name of a module too.
    """
    heading, kind = f"## {name} {{#{package}:{name} .entry}}", ""
    if isinstance(value, Operator):
        kind = f"*An operator: {value.domain.title} {'⇉' if value.multivalued else '→'} {value.codomain.title}.*"
        if not inspect.isfunction(value._function) or "<" in value._function.__qualname__:
            return "\n\n".join([heading, kind, value.__doc__ or ""])
        value = value._function
    if (inspect.isclass(value) or inspect.isfunction(value)) and value.__module__.startswith("cara"):
        return "\n\n".join([heading, _call(name, value), kind, f"::: {value.__module__}.{value.__name__}"])
    return f"{heading}\n\n::: {package}.{name}"


def _call(name: str, value: Callable[..., object]) -> str:
    """A block that shows how it is called, or nothing if Python does not know."""
    try:
        parameters = inspect.signature(value).parameters.values()
    except ValueError:
        return ""
    bare = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    return f"```python\n{name}{inspect.Signature(bare)}\n```"


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    def unless_outside(link: re.Match[str]) -> str:
        target = os.path.normpath(Path(page.file.src_uri).parent / link[2])
        return link[1] if target.startswith(os.pardir) else link[0]

    if page.file.src_uri == "reference.md":
        markdown = _PACKAGE.sub(r"[`\1`](reference/\1.md)", markdown)
    return _UPWARD_LINK.sub(unless_outside, markdown)

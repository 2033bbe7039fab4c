import pytest

from cara.names import translations
from cara.testing import models


@pytest.fixture(autouse=True)
def registries_are_restored(monkeypatch):
    """The faulty translations and models of these tests must not reach any other."""
    monkeypatch.setattr(translations, "_edges", {space: list(steps) for space, steps in translations._edges.items()})
    monkeypatch.setattr(models, "_models", dict(models._models))

"""Runs the examples of the manual and of the docstrings."""

import doctest
import re
from pathlib import Path

import pytest
import rdflib
from support import EX, ROOT

import thence


def run(example):
    runner = doctest.DocTestRunner()
    runner.run(example)
    assert runner.failures == 0
    return runner.tries


@pytest.mark.parametrize(
    "page", ["README.md", "python/README.md", "docs/python.md", "docs/owlrl.md"]
)
def test_the_manual_shows_what_python_prints(page):
    blocks = re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert run(
        doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page, page, 0)
    )


def test_the_docstrings_show_what_python_prints():
    finder, tries = doctest.DocTestFinder(), 0
    for name in thence.__all__:
        assert getattr(thence, name).__doc__
        for example in finder.find(getattr(thence, name), globs={}):
            pets = thence.Reasoner("core")
            pets.load("examples/pets.ttl")
            example.globs.update(vars(rdflib), thence=thence, EX=EX, pets=pets)
            tries += run(example)
    sources = Path(thence.__file__).parent.glob("*.py")
    assert tries == sum(source.read_text().count(">>> ") for source in sources) > 0

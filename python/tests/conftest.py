import os
import shutil
import signal
from pathlib import Path

import pytest
from support import ROOT

import thence


@pytest.fixture(autouse=True)
def ctrl_c():
    """A shell starts a background job with Ctrl-C ignored, which children inherit."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test runs in a folder of its own, with a copy of the examples."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def pets():
    reasoner = thence.Reasoner("core")
    reasoner.load("examples/pets.ttl")
    return reasoner


@pytest.fixture
def owl():
    if "THENCE_TEST_OWL" not in os.environ:
        pytest.skip("THENCE_TEST_OWL is not set")
    return Path(os.environ["THENCE_TEST_OWL"])

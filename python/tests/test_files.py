import codecs
import gzip
import io
import os
import pickle
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from rdflib import RDF, Graph
from support import EX, PREFIXES, text

import thence

COMMAND = Path(sys.executable).with_name("thence")
BROKEN = "<a:s> <a:p> <a:o> .\n<a:s> <a:p> <a:b c> .\n"


def command(line):
    return subprocess.run(
        [COMMAND, *line.split()], capture_output=True, text=True, check=False
    )


def test_unloading_retracts_blank_nodes_too():
    Path("a.ttl").write_text(PREFIXES + "_:b :p [] .")
    Path("b.ttl.gz").write_bytes(gzip.compress(Path("a.ttl").read_bytes()))
    sources = lambda: [
        "a.ttl",
        Path("b.ttl.gz"),
        text("_:b :p [] ."),
        text("_:b :p  [] ."),
    ]
    reasoner = thence.Reasoner("simple")
    assert reasoner.load(sources()) == len({s for s, _, _ in reasoner}) == 4
    for left, source in zip([3, 2, 1, 0], sources(), strict=True):
        assert (reasoner.unload(source), len(reasoner)) == (1, left)


def test_folders_open_files_and_pipes_are_read():
    os.mkdir("folder")
    Path("folder/a.nt").write_text("<a:a> <a:p> <a:o> .")
    os.mkfifo("pipe")
    threading.Thread(
        target=Path("pipe").write_text, args=["<a:b> <a:p> <a:o> ."]
    ).start()
    with open("examples/pets.ttl", "rb") as file:
        assert thence.Reasoner().load(["folder", "folder/a.nt", "pipe", file]) == 7


def test_an_error_has_its_place_and_survives_pickling(pets):
    Path("broken.nt").write_text(BROKEN)
    with pytest.raises(
        thence.ParseError, match=r"(?s)broken.nt:2:13: .*\nhint: lenient=True"
    ) as caught:
        pets.load(["examples/club/club.ttl", "broken.nt"])
    error = pickle.loads(pickle.dumps(caught.value))
    assert (type(error), str(error)) == (caught.type, str(caught.value))
    assert (error.file, error.line, error.column, len(pets)) == (
        "broken.nt",
        2,
        13,
        9,
    )
    Path("rules.n3").write_text(PREFIXES + "\n\n{ ?a :p ?b } => { ?a :p ?unbound } .")
    with pytest.raises(thence.RuleError) as caught:
        thence.Reasoner(rules=["rules.n3"])
    assert (caught.value.file, caught.value.line) == ("rules.n3", 3)


@pytest.mark.parametrize(
    "call",
    [
        lambda name: thence.Reasoner().load(name),
        lambda name: thence.Reasoner(rules=name),
        lambda name: thence.Reasoner().write(name),
        lambda name: thence.Reasoner().load(text(""), contexts={"a:b": name}),
        lambda name: thence.closure(name, "out.nt"),
        lambda name: thence.closure("examples/pets.ttl", name),
    ],
)
def test_a_missing_file_is_pythons_error_too(call):
    with pytest.raises(FileNotFoundError, match="no/such.ttl") as caught:
        call("no/such.ttl")
    assert isinstance(caught.value, thence.FileError)
    assert (caught.value.errno, caught.value.filename) == (2, "no/such.ttl")
    assert pickle.loads(pickle.dumps(caught.value)).file == "no/such.ttl"
    assert os.listdir() == ["examples"]


def test_what_is_no_file_gets_advice(pets):
    with pytest.raises(thence.FileError, match="StringIO"):
        pets.load(PREFIXES)
    with pytest.raises(thence.FileError, match="fetched"):
        pets.load("https://example.org/a.ttl")
    for graph in Graph(), Graph().parse("examples/pets.ttl"):
        with pytest.raises(TypeError, match=r"update\(add=graph\)"):
            pets.load(graph)


def test_options_of_reading():
    reasoner = thence.Reasoner("simple")
    with pytest.warns(
        thence.ReasonerWarning, match=r"left out: 1\n  <stream>:2.*\n  \| <a:s>"
    ):
        assert reasoner.load(io.StringIO(BROKEN), skip_invalid=True) == 1
    assert reasoner.load(io.StringIO(BROKEN), lenient=True) == 2
    assert thence.Reasoner(lenient=True).load(io.StringIO(BROKEN)) == 2
    reasoner.load(io.StringIO("<#s> <#p> <#o> ."), base=EX, format="turtle")
    context = io.StringIO(f'{{"@context": {{"@vocab": "{EX}"}}}}')
    reasoner.load(
        io.StringIO(f'{{"@context": "a:c", "@id": "{EX.s}", "q": 1}}'),
        contexts={"a:c": context},
    )
    assert {p for _, p, _ in reasoner.triples((EX.s, None, None))} == {EX.p, EX.q}
    with pytest.raises(thence.SettingError, match="'tortoise'.*turtle"):
        reasoner.load(text(""), format="tortoise")


def test_imports_are_followed_or_named():
    Path("a.ttl").write_text(PREFIXES + "<> owl:imports <examples/pets.ttl> .")
    assert thence.Reasoner().load("a.ttl", imports=True) == 6
    assert thence.closure("a.ttl", "out.nt", "simple", imports=True) == 6
    with pytest.warns(thence.ReasonerWarning, match="examples/pets.ttl"):
        assert thence.closure("a.ttl", "out.nt", "simple") == 1


@pytest.mark.parametrize(
    "files",
    ["examples/cafe/ontology.ttl", "examples/cafe/ontology.ttl examples/pets.ttl"],
)
@pytest.mark.parametrize(
    ("name", "options", "flags"),
    [
        ("a.nt", {}, ""),
        (
            "a.ttl.gz",
            {"profile": "rdfs-plus", "inferred_only": True},
            "--profile rdfs-plus --inferred-only",
        ),
        (
            "a.out",
            {"output_format": "trig", "inferred_graph": EX.g},
            f"--output-format trig --inferred-graph {EX.g}",
        ),
        (
            "a.rdf",
            {"instances_only": True, "direct_types": True},
            "--instances-only --direct-types",
        ),
    ],
)
def test_closure_writes_what_the_command_does(files, name, options, flags):
    assert thence.closure(files.split(), name, sort=True, imports=True, **options) > 0
    assert (
        command(f"closure {files} --sort --imports {flags} -o b{name}").returncode == 0
    )
    assert Path(name).read_bytes() == Path(f"b{name}").read_bytes()


def test_closure_and_the_command_do_not_import_rdflib():
    program = "import sys, thence.__main__; thence.closure('examples/pets.ttl', 'a.nt'); assert 'rdflib' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


def test_closure_refuses_to_write_nothing_for_a_file_that_is_all_invalid():
    with (
        pytest.warns(thence.ReasonerWarning),
        pytest.raises(thence.ParseError, match="every"),
    ):
        thence.closure(io.StringIO("a b c\n"), "a.nt", format="nt", skip_invalid=True)
    assert not Path("a.nt").exists()


def test_writing_to_streams(pets):
    as_text, as_bytes = io.StringIO(), io.BytesIO()
    assert (
        pets.write(as_text, "turtle", sort=True)
        == pets.write(as_bytes, "ttl", sort=True)
        == 9
    )
    assert as_text.getvalue().encode() == as_bytes.getvalue()
    assert ":tabby a :Animal" in as_text.getvalue()
    assert set(Graph().parse(data=as_text.getvalue())) == set(pets)


def test_a_write_that_fails_keeps_the_old_file(pets):
    Path("out.rdf").write_text("old")
    pets.update(add=[(EX.s, EX["1/"], EX.o)])
    with pytest.raises(thence.SettingError, match="nquads"):
        pets.write("out.rdf")
    assert (Path("out.rdf").read_text(), sorted(os.listdir())) == (
        "old",
        ["examples", "out.rdf"],
    )


def test_dropping_graph_names_is_warned_of(pets):
    pets.update(add=[(EX.s, EX.p, EX.o, EX.g)])
    assert pets.write("out.nq") == 10
    with pytest.warns(thence.ReasonerWarning, match="graph names"):
        pets.write("out.nt")


def test_the_command_has_its_exit_codes():
    assert command("--version").stdout == f"thence {thence.__version__}\n"
    assert command("entails examples/pets.ttl examples/club/club.ttl").returncode == 1
    missing = command("closure missing.ttl")
    assert (missing.returncode, missing.stderr[:18]) == (2, "error: missing.ttl")


def test_ctrl_c_ends_the_command():
    with subprocess.Popen(
        [COMMAND, "stream"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as process:
        assert process.stdout.readline()
        process.send_signal(2)
        assert process.wait() == -2


@pytest.mark.parametrize("encoding", ["ISO-8859-1", "UTF-16", "utf-8"])
def test_a_text_is_not_decoded_again(encoding):
    document = f"""<?xml version="1.0" encoding='{encoding}'?>
        <r:RDF xmlns:r="{RDF}"><r:Description r:about="a:s" r:value="é"/></r:RDF>"""
    reasoner = thence.Reasoner("simple")
    reasoner.load(io.StringIO(document))
    reasoner.load(io.BytesIO(document.encode(encoding)))
    assert [str(o) for _, _, o in reasoner] == ["é"]


def test_any_stream_gets_the_whole_document(pets):
    class Narrow(io.RawIOBase):
        def write(self, data):
            return taken.write(data[:100])

    taken, encoded = io.BytesIO(), io.BytesIO()
    for output in "-", Narrow(), codecs.getwriter("utf-8")(encoded):
        pets.write(output, sort=True)
    assert taken.getvalue() == encoded.getvalue() == Path("-").read_bytes()

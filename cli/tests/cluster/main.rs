//! Real processes on loopback: their parts against the closure of one, and their failures.

#[path = "../command/support.rs"]
#[allow(dead_code, reason = "the tests of the other commands use the rest")]
mod support;

use std::io::Write;
use std::net::{TcpListener, TcpStream};
use std::path::PathBuf;
use std::process::{Child, ExitCode};
use std::sync::atomic::{AtomicU16, Ordering};

use itertools::Itertools;
use libtest_mimic::{Arguments, Trial};
use thence::Profile;
use thence_testsuite::names;
use thence_testsuite::random::{Random, seeds};

use self::support::{Desk, Ran, chain, eventually};

fn main() -> ExitCode {
    let tests: [(&str, fn()); 15] = [
        ("random_graphs_close_as_on_one_machine", random_graphs),
        ("paths_inverses_and_equals_close_as_on_one_machine", shapes),
        ("ontologies_close_and_clash_as_on_one_machine", ontologies),
        ("a_split_file_keeps_its_blank_nodes_and_graphs", split_file),
        ("a_lone_file_has_the_labels_that_it_has_on_one_machine", lone_file),
        ("what_all_have_read_decides_the_warnings_and_the_failure", totals),
        ("a_process_may_bind_another_address_than_is_dialled", bind),
        ("a_stray_caller_and_a_late_start_do_no_harm", strays),
        ("a_missing_process_is_named", missing),
        ("a_wrong_token_is_refused", wrong_token),
        ("other_settings_or_inputs_are_refused", mismatch),
        ("a_syntax_error_fails_all", syntax_error),
        ("a_process_that_dies_or_stops_fails_all", death),
        ("a_process_that_is_stuck_fails_all", stuck),
        ("options_that_cannot_work_are_refused", refusals),
    ];
    let trial = |name, test: fn()| {
        Trial::test(name, move || {
            test();
            Ok(())
        })
    };
    let real = trial("real_data_closes_as_on_one_machine", real_data)
        .with_ignored_flag(std::env::var_os("THENCE_TEST_DATA").is_none());
    let trials = tests.into_iter().map(|(name, test)| trial(name, test)).chain([real]);
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit_code()
}

/// Adds a hosts file. Its ports lie below those that the system hands to outgoing connections.
fn with_hosts(desk: Desk, processes: usize) -> Desk {
    static NEXT: AtomicU16 = AtomicU16::new(0);
    let first = 10_000 + (std::process::id() % 20) as u16 * 1000;
    let hosts = std::iter::repeat_with(|| {
        format!("127.0.0.1:{}", first + NEXT.fetch_add(1, Ordering::Relaxed) % 1000)
    });
    desk.file(
        "hosts.txt",
        &hosts.filter(|host| TcpListener::bind(host).is_ok()).take(processes).join("\n"),
    )
}

fn start(desk: &Desk, process: usize, flags: &str) -> Child {
    let output =
        if flags.contains("-o ") { String::new() } else { format!("-o part-{process}.nq") };
    let mut shell = desk.shell(&format!(
        "exec thence closure --hosts hosts.txt --process {process} {output} {flags}"
    ));
    shell.env("THENCE_CLUSTER_TOKEN", "open sesame").spawn().unwrap()
}

fn end(child: Child) -> Ran {
    Ran::new(child.wait_with_output().unwrap())
}

/// Runs one process for each of `flags`.
fn run(desk: &Desk, flags: &[&str]) -> Vec<Ran> {
    let children = flags
        .iter()
        .enumerate()
        .rev()
        .map(|(process, flags)| start(desk, process, flags))
        .collect_vec();
    children.into_iter().rev().map(end).collect()
}

fn assert_no_part(desk: &Desk) {
    assert!(!desk.listing().iter().any(|name| name.starts_with("part")), "{:?}", desk.listing());
}

fn closes_alike(desk: Desk, processes: usize, flags: &str) {
    let desk = with_hosts(desk, processes);
    let whole = desk.run(&format!("thence closure {flags} --output-format nquads")).out;
    run(&desk, &vec![flags; processes])
        .iter()
        .for_each(|ran| assert_eq!(ran.code, Some(0), "{flags}: {ran:?}"));
    let parts: String =
        (0..processes).map(|process| desk.read(&format!("part-{process}.nq"))).collect();
    let differences = whole
        .lines()
        .sorted()
        .merge_join_by(parts.lines().sorted(), Ord::cmp)
        .filter(|pair| !pair.is_both());
    assert_eq!(differences.take(9).collect_vec(), [], "{processes} processes, {flags}");
}

fn random_graphs() {
    for (seed, &profile) in itertools::iproduct!(seeds(12), Profile::ALL) {
        let mut random = Random::new(seed, profile);
        let lines: String = random
            .graph(30)
            .into_iter()
            .map(|fact| format!("{} .\n", names::triple(fact)))
            .collect();
        let desk =
            Desk::new().file("a.nt", &lines).turtle("b.ttl", &names::statements(&random.graph(8)));
        let desk = desk.turtle(
            "rules.n3",
            &(random.rule("one").text() + &names::statements(&[random.constant_fact()])),
        );
        let extras =
            ["--rules rules.n3", "--inferred-only", "--rdf-version 1.2", "--datatypes all"]
                .into_iter()
                .filter(|_| random.chance(0.4))
                .join(" ");
        closes_alike(
            desk,
            2 + seed as usize % 2,
            &format!(
                "a.nt b.ttl --profile {profile} --threads {} {extras}",
                random.rng.usize(1..=2)
            ),
        );
    }
}

fn shapes() {
    for seed in seeds(24) {
        let mut random = Random::new(seed, Profile::RdfsPlus);
        let mut data = ":a a owl:TransitiveProperty ; owl:inverseOf :b ; rdfs:range :n1 .
            :c a owl:InverseFunctionalProperty . :d a owl:SymmetricProperty ."
            .to_owned();
        for _ in 0..120 {
            let p = random.pick(&[
                ":a",
                ":a",
                ":b",
                ":c",
                ":d",
                ":e",
                ":f",
                "a",
                "rdfs:subClassOf",
                "owl:sameAs",
            ]);
            data += &format!(":n{} {p} :n{} .\n", random.rng.u8(..90), random.rng.u8(..90));
        }
        let rules: String = random.shaped_rules().iter().map(|rule| rule.text()).collect();
        let desk = Desk::new().turtle("a.ttl", &data).turtle("rules.n3", &rules);
        closes_alike(desk, 2 + seed as usize % 2, "a.ttl --profile rdfs-plus --rules rules.n3");
    }
}

fn ontologies() {
    for seed in seeds(30) {
        let graph = names::statements(&Random::new(seed + 12, Profile::OwlRl).graph(usize::MAX));
        closes_alike(
            Desk::new().turtle("a.ttl", &graph),
            2 + seed as usize % 2,
            "a.ttl --profile owl-rl",
        );
    }
    let desk = Desk::new()
        .turtle("a.ttl", ":x a :A, :B . <a:a> owl:imports <b.ttl> .")
        .turtle("b.ttl", "[] a owl:AllDisjointClasses ; owl:members (:A :C :B) .");
    let all = run(&with_hosts(desk, 3), &["a.ttl --profile owl-rl --imports"; 3]);
    assert!(all.iter().all(|ran| ran.code == Some(0)), "{all:?}");
    assert!(all.iter().any(|ran| ran.err.contains("inconsistent")), "{all:?}");
}

fn split_file() {
    let lines: String = (0..300_000)
        .map(|n| format!("_:b{} <http://example.org/p> _:b{} <a:g{}> .\n", n % 1000, n / 7, n % 3))
        .collect();
    let desk = Desk::new()
        .file("data.nq", &lines)
        .turtle("schema.ttl", &(chain(3) + ":p rdfs:range :c0 ."));
    closes_alike(desk, 3, "data.nq schema.ttl --inferred-graph a:new");
}

fn lone_file() {
    let lines =
        "_:anon0_0 <a:p> _:r1_0 .\n".repeat(99) + "_:r1_0_1 <a:p> <<( _:r1_1 <a:p> _:b )>> .\n";
    for flags in ["a.ttl", "a.ttl --rules rules.n3", "a.nt --rules rules.n3"] {
        let desk = Desk::new().file("a.nt", &lines).turtle("rules.n3", "_:a :p _:b .");
        closes_alike(desk.turtle("a.ttl", &format!("[] :p ( 1 ) . {lines}")), 3, flags);
    }
}

fn totals() {
    let desk = small(2).file("bad.nt", &"bad\n".repeat(9)).file("good.nt", "<a:s> <a:p> <a:o> .");
    let desk =
        desk.turtle("a.ttl", ":a owl:imports :b, :lost .").turtle("b.ttl", ":b a owl:Ontology .");
    run(&desk, &["bad.nt --skip-invalid"; 2]).iter().for_each(|ran| ran.fails(&["none was read"]));
    assert_no_part(&desk);
    assert!(
        run(&desk, &["bad.nt good.nt --skip-invalid"; 2]).iter().all(|ran| ran.code == Some(0))
    );
    for ran in run(&desk, &["a.ttl b.ttl"; 2]) {
        assert!(ran.err.lines().count() == 1 && ran.err.contains("/lost> was not read"), "{ran:?}");
    }
}

fn bind() {
    // A relay holds the listed address of process 0, as the forwarded port of a container would.
    let desk = small(3);
    let [listed, second, bound] =
        desk.read("hosts.txt").lines().map(str::to_owned).collect_array().unwrap();
    let (desk, relay) = (
        desk.file("hosts.txt", &format!("{listed}\n{second}")),
        TcpListener::bind(&listed).unwrap(),
    );
    end(start(&desk, 0, "data.ttl")).fails(&["cannot listen", &listed]);
    end(start(&desk, 0, "data.ttl --bind nowhere")).fails(&["host:port"]);
    let first = start(&desk, 0, &format!("data.ttl --bind {bound}"));
    eventually(|| TcpStream::connect(&bound).is_ok());
    std::thread::spawn(move || {
        for caller in relay.incoming().map(Result::unwrap) {
            let callee = TcpStream::connect(&bound).unwrap();
            for (from, to) in [(&caller, &callee), (&callee, &caller)] {
                let [mut from, mut to] = [from, to].map(|stream| stream.try_clone().unwrap());
                std::thread::spawn(move || std::io::copy(&mut from, &mut to));
            }
        }
    });
    assert_eq!([start(&desk, 1, "data.ttl"), first].map(|child| end(child).quiet()), ["", ""]);
    let parts = desk.read("part-0.nq") + &desk.read("part-1.nq");
    assert_eq!(parts.lines().count(), desk.run("thence closure data.ttl").quiet().lines().count());
}

fn real_data() {
    let root = PathBuf::from(std::env::var_os("THENCE_TEST_DATA").unwrap()).canonicalize().unwrap();
    let sets = [
        (2, "lubm/lubm-1.nt.zst", "--profile rdfs-plus"),
        (3, "museum/cidoc_crm_v5.0.4.n3 museum/amon-carter.nt.gz", "--skip-invalid"),
        (
            3,
            "brick/Brick-1.4.ttl brick/soda_brick.ttl awkward/ocd_links.nt",
            "--skip-invalid --inferred-only",
        ),
        (2, "schemaorg/schemaorg-current-https.nq", "--profile rdfs-ext"),
    ];
    for (processes, files, flags) in sets {
        let files =
            files.split(' ').map(|file| format!("'{}'", root.join(file).display())).join(" ");
        closes_alike(Desk::new(), processes, &format!("{files} {flags}"));
    }
}

fn small(processes: usize) -> Desk {
    with_hosts(Desk::new().turtle("data.ttl", &chain(100)), processes)
}

fn strays() {
    let desk = small(2);
    let (first, host) =
        (start(&desk, 0, "data.ttl"), desk.read("hosts.txt").lines().next().unwrap().to_owned());
    eventually(|| TcpStream::connect(&host).is_ok());
    let _silent = TcpStream::connect(&host).unwrap();
    TcpStream::connect(&host).unwrap().write_all(&b"GET / HTTP/1.1\r\n".repeat(9)).unwrap();
    end(desk
        .shell("thence closure data.ttl --hosts hosts.txt --process 1")
        .env("THENCE_CLUSTER_TOKEN", "guess")
        .spawn()
        .unwrap())
    .fails(&["token"]);
    assert_eq!([start(&desk, 1, "data.ttl"), first].map(|child| end(child).quiet()), ["", ""]);
}

fn missing() {
    let desk = small(3);
    let children = [0, 2].map(|process| start(&desk, process, "data.ttl --connect-timeout 2"));
    children
        .into_iter()
        .for_each(|child| end(child).fails(&["gave up", "process 1 at 127.0.0.1:"]));
    assert_eq!(desk.listing(), ["data.ttl", "hosts.txt"]);
}

fn wrong_token() {
    let desk = small(2);
    let mut other =
        desk.shell("thence closure data.ttl --hosts hosts.txt --process 1 -o part-1.nq");
    let children = [
        other.env("THENCE_CLUSTER_TOKEN", "guess").spawn().unwrap(),
        start(&desk, 0, "data.ttl --connect-timeout 3"),
    ];
    children.into_iter().for_each(|child| end(child).fails(&["another token"]));
    assert_no_part(&desk);
}

fn mismatch() {
    let differences = [
        ("data.ttl --profile core", "another profile: '"),
        ("data.ttl --rules rules.n3", "another set of rules"),
        ("data.ttl --inferred-only", "another choice of output options"),
        ("other.ttl", "for input file 1"),
    ];
    for (flags, message) in differences {
        let desk = small(3).turtle("rules.n3", ":a :b :c .").turtle("other.ttl", &chain(99));
        run(&desk, &["data.ttl", "data.ttl", flags]).iter().for_each(|ran| ran.fails(&[message]));
        assert_no_part(&desk);
    }
}

fn syntax_error() {
    let desk = small(3).file("bad.nt", &("<a:s> <a:p> <a:o> .\n".repeat(999) + "<a:s> <a:p> .\n"));
    run(&desk, &["bad.nt"; 3]).iter().for_each(|ran| ran.fails(&["bad.nt:1000:"]));
    assert_eq!(desk.listing(), ["bad.nt", "data.ttl", "hosts.txt"]);
}

/// Three processes, caught while they write: the last writes to a FIFO that is open and never read.
fn caught_writing(flags: &str) -> (Desk, std::fs::File, [Child; 3]) {
    let desk = small(3);
    desk.run("mkfifo pipe").quiet();
    let children = [(0, ""), (1, ""), (2, "-o pipe --output-format nquads")]
        .map(|(process, output)| start(&desk, process, &format!("data.ttl {flags} {output}")));
    let pipe = std::fs::File::open(desk.path("pipe")).unwrap();
    (desk, pipe, children)
}

fn death() {
    for (signal, flags, message) in [
        ("KILL", "", "process 2 has died"),
        ("STOP", "--stall-timeout 3", "process 2 has been silent"),
    ] {
        let (desk, _pipe, [first, second, mut victim]) = caught_writing(flags);
        desk.run(&format!("kill -{signal} {}", victim.id())).quiet();
        [first, second].into_iter().for_each(|child| end(child).fails(&[message]));
        victim.kill().and_then(|()| victim.wait()).unwrap();
        assert_eq!(desk.listing(), ["data.ttl", "hosts.txt", "pipe"]);
    }
}

fn stuck() {
    let (desk, _pipe, children) = caught_writing("--stall-timeout 3");
    children.into_iter().for_each(|child| end(child).fails(&["process 2 has been stuck"]));
    assert_no_part(&desk);
}

fn refusals() {
    let desk = small(2);
    end(start(&desk, 0, "data.ttl --sort")).fails(&["cannot sort"]);
    end(start(&desk, 0, "data.ttl --direct-types")).fails(&["direct types"]);
    let desk = desk.file("made.n3", "# maker\n{ ?x <a:p> ?y } => { ?x <a:q> [] } .");
    end(start(&desk, 0, "data.ttl --rules made.n3")).fails(&["rule maker", "a cluster runs no"]);
    end(start(&desk, 0, "")).fails(&["standard input"]);
    let mut first = start(&desk, 0, "data.ttl -o same.nt");
    eventually(|| TcpStream::connect(desk.read("hosts.txt").lines().next().unwrap()).is_ok());
    end(start(&desk, 1, "data.ttl -o same.nt")).fails(&["the same output"]);
    first.kill().and_then(|()| first.wait()).unwrap();
    end(start(&desk, 2, "data.ttl")).fails(&["no process 2"]);
    desk.run("thence closure data.ttl --hosts hosts.txt --process 0")
        .fails(&["THENCE_CLUSTER_TOKEN"]);
}

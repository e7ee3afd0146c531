use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use itertools::Itertools;
use tempfile::TempDir;
use thence_testsuite::names;

pub(crate) const THENCE: &str = env!("CARGO_BIN_EXE_thence");

/// A folder to run commands in.
pub(crate) struct Desk(TempDir);

#[derive(Debug)]
pub(crate) struct Ran {
    pub(crate) code: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Ran {
    pub(crate) fn new(output: std::process::Output) -> Self {
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { code: output.status.code(), out, err }
    }

    /// The output of a run that had nothing to complain of.
    #[track_caller]
    pub(crate) fn quiet(self) -> String {
        assert_eq!((self.code, self.err.as_str()), (Some(0), ""));
        self.out
    }

    /// Checks for an error that says each of `parts`.
    #[track_caller]
    pub(crate) fn fails(&self, parts: &[&str]) {
        assert!(
            self.code == Some(2)
                && parts.iter().all(|part| self.err.contains(part))
                && !self.err.contains("panic"),
            "{self:?}"
        );
    }
}

impl Desk {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn file(self, name: &str, text: &str) -> Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
        self
    }

    /// A file of Turtle or N3. Its first line declares the usual prefixes.
    pub(crate) fn turtle(self, name: &str, text: &str) -> Self {
        self.file(name, &names::document(text))
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn listing(&self) -> Vec<String> {
        self.0
            .path()
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .sorted()
            .collect()
    }

    /// A shell that has `thence` on its path.
    pub(crate) fn shell(&self, script: &str) -> Command {
        let mut shell = Command::new("sh");
        let path = format!(
            "{}:{}",
            Path::new(THENCE).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        shell
            .args(["-c", script])
            .current_dir(self.0.path())
            .env("PATH", path)
            .env_remove("THENCE_CLUSTER_TOKEN");
        shell.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        shell
    }

    pub(crate) fn run(&self, script: &str) -> Ran {
        Ran::new(self.shell(script).output().unwrap())
    }
}

/// Waits for something that must happen.
#[track_caller]
pub(crate) fn eventually(mut is_so: impl FnMut() -> bool) {
    let mut naps = std::iter::repeat_n(Duration::from_millis(5), 24_000).map(std::thread::sleep);
    assert!(naps.any(|()| is_so()), "it never happened");
}

/// A chain of classes, whose closure is about half the square of its length.
pub(crate) fn chain(length: usize) -> String {
    (0..length).map(|n| format!(":c{n} rdfs:subClassOf :c{} .\n", n + 1)).collect()
}

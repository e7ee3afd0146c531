//! Where data goes. A regular file is replaced at once, and only when its successor is whole.

use std::fs::{self, File};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::abort;

pub(crate) struct Output {
    name: String,
    target: Target,
}

enum Target {
    Stdout,
    /// A FIFO or a device. It is opened when first written, since that may wait for a reader.
    Special(PathBuf, Option<File>),
    Draft {
        file: File,
        draft: tempfile::TempPath,
        path: PathBuf,
    },
}

impl Output {
    /// Prepares to write to `path`, or to standard output. A fault shows now, before any long work.
    pub(crate) fn create(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|path| path.as_os_str() != "-") else {
            return Ok(Self { name: "standard output".into(), target: Target::Stdout });
        };
        let name = path.display().to_string();
        let target = Target::create(path).with_context(|| format!("cannot write {name}"))?;
        Ok(Self { name, target })
    }

    pub(crate) fn is_terminal(&self) -> bool {
        matches!(self.target, Target::Stdout) && io::stdout().is_terminal()
    }

    /// Whether another process is preparing to replace the same file.
    pub(crate) fn has_rival(&self) -> bool {
        let Target::Draft { draft, path, .. } = &self.target else { return false };
        let entries =
            path.parent().and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
        let mut drafts = entries
            .filter(|entry| entry.file_name().to_string_lossy().starts_with(&draft_prefix(path)));
        let is_alive = |other| {
            File::open(other).is_ok_and(|file| {
                matches!(file.try_lock_shared(), Err(fs::TryLockError::WouldBlock))
            })
        };
        drafts.any(|entry| entry.path() != **draft && is_alive(entry.path()))
    }

    /// Lets `write` write the data.
    pub(crate) fn fill<T, E>(
        &mut self,
        write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T, E>,
    ) -> Result<T>
    where
        Result<T, E>: Context<T, E>,
    {
        if self.is_terminal() {
            crate::progress::clear();
        }
        let context = || format!("cannot write {}", self.name);
        match &mut self.target {
            Target::Stdout => write(&mut io::stdout()),
            Target::Special(_, Some(file)) | Target::Draft { file, .. } => write(file),
            Target::Special(path, file) => {
                write(file.insert(Context::<File, io::Error>::with_context(
                    File::options().append(true).open(path),
                    context,
                )?))
            }
        }
        .with_context(context)
    }

    /// Gives a regular file its name.
    pub(crate) fn commit(self) -> Result<()> {
        let Target::Draft { draft, path, .. } = self.target else { return Ok(()) };
        let _no_abort = abort::drafts();
        draft.persist(path).with_context(|| format!("cannot write {}", self.name))
    }
}

impl Target {
    fn create(path: &Path) -> io::Result<Self> {
        let old = match fs::metadata(path) {
            Ok(old) if old.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            // These names stand for a file that is open already, and that must not be replaced.
            Ok(old)
                if !old.is_file()
                    || ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"]
                        .iter()
                        .any(|open| path.starts_with(open)) =>
            {
                return Ok(Self::Special(path.to_owned(), None));
            }
            // A file that may not be written is not replaced either.
            Ok(old) => File::options().write(true).open(path).map(|_| Some(old))?,
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        // A link stays, and its target is replaced.
        let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
        let path = std::iter::successors(Some(std::path::absolute(path)?), follow)
            .take(64)
            .last()
            .unwrap_or_default();
        abort::catch_signals()?;
        let mut drafts = abort::drafts();
        let mut cause = None;
        let create = |draft: &Path| {
            File::create_new(draft).inspect_err(|error| cause = error.raw_os_error())
        };
        let created = tempfile::Builder::new()
            .prefix(&draft_prefix(&path))
            .make_in(path.parent().unwrap_or(&path), create);
        // The library's error would name the draft, which means nothing to the user.
        let (file, draft) = created
            .map_err(|error| cause.map_or(error, io::Error::from_raw_os_error))?
            .into_parts();
        // The lock only shows that the draft is alive.
        _ = file.try_lock();
        drafts.push(draft.to_path_buf());
        old.map_or(Ok(()), |old| file.set_permissions(old.permissions()))?;
        Ok(Self::Draft { file, draft, path })
    }
}

/// How the names of a file's drafts start.
fn draft_prefix(path: &Path) -> String {
    format!(
        ".thence-{:016x}-",
        BuildHasherDefault::<DefaultHasher>::new().hash_one(path.file_name())
    )
}

/// Whether two paths name the same regular file, or would once it is created.
pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    let resolve = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    a.as_os_str() != "-" && (a.is_file() || !a.exists()) && resolve(a) == resolve(b)
}

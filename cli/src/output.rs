//! Where data goes. A regular file is replaced at once, and only when its successor is whole.

use std::fs::{self, File, Metadata};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use thence::{Compression, Format, WriteOptions};

use crate::abort;
use crate::files::{self, Destination};

/// The format and compression that the name of an output asks for, unless a `format` is given.
pub fn write_options(
    path: Option<&Path>,
    format: Option<Format>,
) -> Result<(Format, WriteOptions)> {
    let archive = path.and_then(|path| path.extension()).filter(|kind| {
        ["zip", "tar", "tgz", "7z"].iter().any(|name| kind.eq_ignore_ascii_case(name))
    });
    ensure!(
        archive.is_none(),
        "no archive is written; end the output's name in .gz, .bz2, .zst or .xz to compress it"
    );
    let format = format.or_else(|| Format::from_path(path?)).unwrap_or(Format::NTriples);
    let compression = path.and_then(Compression::from_path).into_iter();
    Ok((format, compression.fold(WriteOptions::new().format(format), WriteOptions::compression)))
}

/// A file or stream that is ready to be written. Dropped before its commit, it leaves a file as it was.
pub struct Output {
    name: String,
    target: Target,
}

enum Target {
    Stdout,
    /// A descriptor, a FIFO or a device. It is opened when first written, since that may wait for a reader.
    Special(PathBuf, Option<File>),
    Draft {
        file: File,
        draft: tempfile::TempPath,
        path: PathBuf,
    },
}

impl Output {
    /// Prepares to write to `path`, or to standard output. A fault shows now, before any long work.
    pub fn create(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|path| !files::is_standard(path)) else {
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
    pub fn fill<T, E>(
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
                    files::append(path),
                    context,
                )?))
            }
        }
        .with_context(context)
    }

    /// Gives a regular file its name.
    pub fn commit(self) -> Result<()> {
        let Target::Draft { draft, path, .. } = self.target else { return Ok(()) };
        let _no_abort = abort::drafts();
        let renamed = draft.persist(&path).map_err(|failure| in_folder(&path, &failure.error));
        renamed.with_context(|| format!("cannot write {}", self.name))
    }
}

impl Target {
    fn create(path: &Path) -> io::Result<Self> {
        let (old, path) = match (fs::metadata(path), Destination::of(path)?) {
            (Ok(old), _) if old.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            (_, Destination::Descriptor(open)) => return Ok(Self::Special(open, None)),
            (Ok(old), _) if !old.is_file() => return Ok(Self::Special(path.to_owned(), None)),
            // A link stays, and its target is replaced, unless that may not be written.
            (Ok(old), Destination::Path(path)) => {
                File::options().write(true).open(&path).map(|_| (Some(old), path))?
            }
            (Err(error), Destination::Path(path)) if error.kind() == io::ErrorKind::NotFound => {
                (None, path)
            }
            (Err(error), _) => return Err(error),
        };
        let mut drafts = abort::drafts();
        if drafts.is_some() {
            abort::catch_signals()?;
        }
        let mut cause = None;
        let create = |draft: &Path| {
            let mut options = File::options();
            // Until it has the old file's permissions, nobody else may open it.
            #[cfg(unix)]
            std::os::unix::fs::OpenOptionsExt::mode(
                &mut options,
                if old.is_some() { 0o600 } else { 0o666 },
            );
            options
                .write(true)
                .create_new(true)
                .open(draft)
                .inspect_err(|error| cause = error.raw_os_error())
        };
        let created = tempfile::Builder::new()
            .prefix(&draft_prefix(&path))
            .make_in(path.parent().unwrap_or(&path), create);
        // The library's error would name the draft, which means nothing to the user.
        let (file, draft) = created
            .map_err(|error| in_folder(&path, &cause.map_or(error, io::Error::from_raw_os_error)))?
            .into_parts();
        // The lock only shows that the draft is alive.
        _ = file.try_lock();
        if let Some(drafts) = &mut drafts {
            drafts.push(draft.to_path_buf());
        }
        if let Some(old) = &old {
            inherit(&file, &path, old);
        }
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

/// An error that is due to the folder of `path`, however well the file itself could be written.
fn in_folder(path: &Path, cause: &io::Error) -> io::Error {
    let folder = path.parent().unwrap_or(path).display();
    io::Error::new(
        cause.kind(),
        format!("{cause}, in the folder {folder}, where its draft is made"),
    )
}

/// Gives a draft the owner, group and permissions of the `old` file at `path`, each if that is
/// allowed. Setuid and setgid were granted to the old content, and are not passed on.
#[cfg(unix)]
fn inherit(draft: &File, path: &Path, old: &Metadata) {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

    _ = fchown(draft, None, Some(old.gid()));
    // With an access control list, the bits of the group are only a mask of it.
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{XattrFlags, fremovexattr, fsetxattr, getxattr};
        const ACL: &str = "system.posix_acl_access";
        let mut list = vec![0; 1 << 16];
        _ = match getxattr(path, ACL, &mut list[..]) {
            Ok(length) => fsetxattr(draft, ACL, &list[..length], XattrFlags::empty()),
            Err(_) => fremovexattr(draft, ACL),
        };
    }
    #[cfg(not(target_os = "linux"))]
    let _ = path;
    _ = draft.set_permissions(fs::Permissions::from_mode(old.mode() & 0o777));
    _ = fchown(draft, Some(old.uid()), None);
}

#[cfg(not(unix))]
fn inherit(draft: &File, _: &Path, old: &Metadata) {
    _ = draft.set_permissions(old.permissions());
}

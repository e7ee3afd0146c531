//! What the names of files stand for, through links and descriptors, so that no output harms an input.

use std::fs::{self, File, Metadata};
use std::io::{self, Seek, SeekFrom};
use std::path::{Path, PathBuf};

/// More links in a row than any system follows.
const LINKS: usize = 64;

/// Equal for all names of one file.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Identity {
    #[cfg(unix)]
    Node { device: u64, inode: u64 },
    /// Where it is, or would be made.
    Place(PathBuf),
}

/// Where the name of an output leads.
pub(crate) enum Destination {
    /// To a descriptor that is open for writing, by this name of it. Whoever opened it has decided
    /// what becomes of the file's content.
    Descriptor(PathBuf),
    /// To this path, which is no link.
    Path(PathBuf),
}

/// Whether a name stands for standard input or output.
pub(crate) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl Identity {
    /// That of an input, where `-` is standard input.
    pub(crate) fn of_input(path: &Path) -> Option<Self> {
        Self::of(if is_standard(path) { Path::new("/dev/stdin") } else { path })
    }

    /// That of an output, where `-` is standard output.
    pub(crate) fn of_output(path: &Path) -> Option<Self> {
        Self::of(if is_standard(path) { Path::new("/dev/stdout") } else { path })
    }

    /// A terminal or the like has none: it gives nothing back that was written to it.
    #[cfg(unix)]
    pub(crate) fn of_node(file: &Metadata) -> Option<Self> {
        use std::os::unix::fs::{FileTypeExt, MetadataExt};
        let is_two_way = file.file_type().is_char_device() || file.file_type().is_socket();
        (!is_two_way).then(|| Self::Node { device: file.dev(), inode: file.ino() })
    }

    #[cfg(not(unix))]
    pub(crate) fn of_node(_: &Metadata) -> Option<Self> {
        None
    }

    pub(crate) fn of(path: &Path) -> Option<Self> {
        match metadata(path) {
            Ok(file) if cfg!(unix) => Self::of_node(&file),
            _ => match Destination::of(path).ok()? {
                Destination::Path(path) => Some(Self::Place(path)),
                Destination::Descriptor(_) => None,
            },
        }
    }
}

impl Destination {
    pub(crate) fn of(path: &Path) -> io::Result<Self> {
        let mut path = std::path::absolute(path)?;
        for _ in 0..LINKS {
            let Some((folder, name)) = path.parent().zip(path.file_name()) else { break };
            let Ok(folder) = folder.canonicalize() else { break };
            let entry = folder.join(name);
            let holds_descriptors = folder.ends_with("fd")
                && (folder.starts_with("/proc") || folder.starts_with("/dev"));
            // One that is open only for reading is no more than a name of its file.
            if holds_descriptors
                && entry.symlink_metadata().is_ok_and(|it| !it.permissions().readonly())
            {
                return Ok(Self::Descriptor(entry));
            }
            match entry.read_link() {
                Ok(target) => path = folder.join(target),
                Err(_) if path.as_os_str().as_encoded_bytes().ends_with(b"/") => break,
                Err(_) => return Ok(Self::Path(entry)),
            }
        }
        Ok(Self::Path(path))
    }
}

/// Whether an output goes to a descriptor, and so only ever adds to a file.
pub(crate) fn is_descriptor(path: &Path) -> bool {
    is_standard(path) || matches!(Destination::of(path), Ok(Destination::Descriptor(_)))
}

/// Opens a descriptor, a FIFO or a device, to write after what it holds.
pub(crate) fn append(path: &Path) -> io::Result<File> {
    // Opened anew, a standard stream would have two positions, and its writers overwrite each other.
    let Some(mut file) = standard_stream(path) else {
        return File::options().append(true).open(path);
    };
    _ = file.seek(SeekFrom::End(0));
    Ok(file)
}

/// The standard streams are asked directly, since a container may have no `/dev` or `/proc`.
fn metadata(path: &Path) -> io::Result<Metadata> {
    standard_stream(path).map_or_else(|| fs::metadata(path), |file| file.metadata())
}

#[cfg(unix)]
fn standard_stream(path: &Path) -> Option<File> {
    use std::os::fd::AsFd;

    let own = |folder: &str| path.strip_prefix(folder).ok()?.to_str();
    let number =
        own("/dev/fd").or(own(&format!("/proc/{}/fd", std::process::id()))).or(own("/dev"));
    let copy = match number? {
        "0" | "stdin" => io::stdin().as_fd().try_clone_to_owned(),
        "1" | "stdout" => io::stdout().as_fd().try_clone_to_owned(),
        "2" | "stderr" => io::stderr().as_fd().try_clone_to_owned(),
        _ => return None,
    };
    copy.ok().map(File::from)
}

#[cfg(not(unix))]
fn standard_stream(_: &Path) -> Option<File> {
    None
}

//! Ends the process from any thread, and leaves no unfinished file behind.

use std::io::Write as _;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

/// Set only in a process that is the command's own. Another program keeps its signals and its exit.
static DRAFTS: OnceLock<Mutex<Vec<PathBuf>>> = OnceLock::new();

pub(crate) fn own_the_process() {
    DRAFTS.get_or_init(Mutex::default);
}

/// The files to delete if the process ends now. It does not end while this is held.
pub(crate) fn drafts() -> Option<MutexGuard<'static, Vec<PathBuf>>> {
    Some(DRAFTS.get()?.lock().unwrap_or_else(PoisonError::into_inner))
}

/// Deletes the drafts, and keeps every other thread from ending the process or making another.
fn clean_up() {
    let drafts = drafts();
    drafts.iter().flat_map(|it| it.iter()).for_each(|draft| _ = std::fs::remove_file(draft));
    std::mem::forget(drafts);
    crate::progress::clear();
}

pub(crate) fn with_error(message: &str, hint: Option<&str>) -> ! {
    clean_up();
    let hint = hint.map(|hint| format!("hint: {hint}\n")).unwrap_or_default();
    _ = write!(std::io::stderr(), "error: {}\n{hint}", crate::show::printable_lines(message));
    std::process::exit(2)
}

/// From now on, a signal that ends the process deletes the drafts first.
#[cfg(unix)]
pub(crate) fn catch_signals() -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

    // Under `nohup`, a hangup must stay ignored.
    let ignored =
        crate::procfs::status("SigIgn").and_then(|mask| u64::from_str_radix(&mask, 16).ok());
    let is_ignored = |signal: i32| {
        ignored.map_or(signal == SIGHUP, |mask| signal == SIGHUP && mask >> (signal - 1) & 1 == 1)
    };
    let caught = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ]
        .into_iter()
        .filter(|&signal| !is_ignored(signal));
    let mut signals = signal_hook::iterator::Signals::new(caught)?;
    std::thread::Builder::new().spawn(move || {
        // Caught, the signal for a file that is too large becomes an error of the write.
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            clean_up();
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    })?;
    Ok(())
}

#[cfg(not(unix))]
pub(crate) fn catch_signals() -> std::io::Result<()> {
    Ok(())
}

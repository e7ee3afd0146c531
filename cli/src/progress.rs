//! What standard error shows beside errors: notes and, on a terminal only, a progress bar.

use std::io::Write as _;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

static BAR: OnceLock<ProgressBar> = OnceLock::new();

/// Shows a bar that follows the returned count of bytes read.
pub(crate) fn start(total: Option<u64>) -> Arc<AtomicU64> {
    let (bar, bytes) = (BAR.get_or_init(ProgressBar::no_length), Arc::new(AtomicU64::new(0)));
    if !bar.is_hidden() {
        if let Some(total) = total {
            bar.set_length(total);
        }
        style(if total.is_some() {
            "reading {wide_bar} {bytes} of {total_bytes}, {elapsed}"
        } else {
            "reading {spinner} {bytes}, {elapsed}"
        });
        let bytes = bytes.clone();
        _ = std::thread::Builder::new().spawn(move || {
            while !bar.is_finished() {
                std::thread::sleep(Duration::from_millis(100));
                bar.set_position(bytes.load(Ordering::Relaxed));
            }
        });
    }
    bytes
}

/// Names a phase whose length is not known.
pub(crate) fn phase(name: &str) {
    style(&format!("{name} {{spinner}} {{elapsed}}"));
}

fn style(template: &str) {
    if let (Some(bar), Ok(style)) = (BAR.get(), ProgressStyle::with_template(template)) {
        bar.set_style(style);
    }
}

/// Takes the bar away for good.
pub(crate) fn clear() {
    if let Some(bar) = BAR.get() {
        bar.finish_and_clear();
    }
}

/// Prints a line, on a terminal or not.
pub(crate) fn note(text: &str) {
    let print = || _ = writeln!(std::io::stderr(), "{text}");
    BAR.get().map_or_else(print, |bar| bar.suspend(print));
}

/// Prints a warning, which may quote the input.
pub(crate) fn warn(text: &str) {
    note(&format!("warning: {}", crate::show::printable(text)));
}

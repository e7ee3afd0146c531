//! Measures this process's memory, and ends it before the kernel would. This needs Linux's `/proc`.

use std::fs::read_to_string;
use std::path::Path;
use std::time::Duration;

use anyhow::{Result, ensure};
use bytesize::ByteSize;

const INTERVAL: Duration = Duration::from_millis(20);

fn field(file: &str, name: &str) -> Option<String> {
    let text = read_to_string(file).ok()?;
    text.lines()
        .find_map(|line| Some(line.strip_prefix(name)?.strip_prefix(':')?.trim().to_owned()))
}

/// A field of this process's status.
pub(crate) fn status(name: &str) -> Option<String> {
    field("/proc/self/status", name)
}

fn bytes(kibibytes: Option<String>) -> Option<u64> {
    Some(kibibytes?.strip_suffix(" kB")?.parse::<u64>().ok()? << 10)
}

/// The most memory that has been resident so far.
pub(crate) fn peak() -> Option<u64> {
    bytes(status("VmHWM"))
}

/// Trades a little speed for memory: with huge pages, each of a cluster's many threads holds megabytes
/// that it never uses.
pub(crate) fn prefer_small_pages() {
    #[cfg(target_os = "linux")]
    let _ = rustix::thread::disable_transparent_huge_pages(true);
}

/// Nine tenths of what is available on the machine, or of the tightest control group's limit.
fn allowed() -> Option<u64> {
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let paths = groups.lines().filter_map(|line| line.splitn(3, ':').nth(2));
    let limits = paths.flat_map(|path| Path::new(path).ancestors()).flat_map(|group| {
        let group = group.display();
        [
            format!("/sys/fs/cgroup{group}/memory.max"),
            format!("/sys/fs/cgroup/memory{group}/memory.limit_in_bytes"),
        ]
    });
    let limits = limits.filter_map(|file| read_to_string(file).ok()?.trim().parse().ok());
    Some(limits.chain(bytes(field("/proc/meminfo", "MemAvailable"))).min()? / 10 * 9)
}

/// Ends the process with an error once it has used more than `limit`, or than it safely can.
pub(crate) fn watch(limit: Option<ByteSize>) -> Result<()> {
    ensure!(limit.is_none() || peak().is_some(), "--max-memory needs Linux, with /proc");
    let Some(limit) = limit.or_else(|| allowed().map(ByteSize)) else { return Ok(()) };
    let check = move || {
        if peak().is_some_and(|peak| peak > limit.0) {
            let hint = "raise --max-memory, choose a smaller --profile, look for a rule or an owl:sameAs that multiplies triples, or spread the closure over machines with --hosts";
            crate::abort::with_error(
                &format!("this needs more memory than the limit of {limit}"),
                Some(hint),
            );
        }
    };
    check();
    std::thread::Builder::new().spawn(move || {
        loop {
            std::thread::sleep(INTERVAL);
            check();
        }
    })?;
    Ok(())
}

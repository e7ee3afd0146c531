//! Measures this process's memory, and ends it before the kernel would. This needs Linux's `/proc`.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use anyhow::{Result, ensure};
use bytesize::ByteSize;
use itertools::Itertools;

use crate::procfs::{field, status};

const INTERVAL: Duration = Duration::from_millis(20);

/// The size past which a process gains more from huge pages than it wastes on them.
const LARGE: u64 = 32 << 20;

/// Whether pages are small only because the process is.
static MAY_GROW: Mutex<bool> = Mutex::new(false);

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
    let mut may_grow = MAY_GROW.lock().unwrap_or_else(PoisonError::into_inner);
    *may_grow = false;
    set_small_pages(true);
}

/// Keeps pages small until the process is [`LARGE`]. The allocator starts a region for each size of object,
/// and in huge pages those take 60 MB that hold next to nothing.
fn start_small() {
    *MAY_GROW.lock().unwrap_or_else(PoisonError::into_inner) = !set_small_pages(true);
}

fn allow_huge_pages() {
    let mut may_grow = MAY_GROW.lock().unwrap_or_else(PoisonError::into_inner);
    if std::mem::take(&mut *may_grow) {
        set_small_pages(false);
    }
}

/// Returns whether they were small already.
fn set_small_pages(are_small: bool) -> bool {
    #[cfg(target_os = "linux")]
    {
        let were_small = rustix::thread::transparent_huge_pages_are_disabled().unwrap_or(true);
        _ = rustix::thread::disable_transparent_huge_pages(are_small);
        were_small
    }
    #[cfg(not(target_os = "linux"))]
    are_small
}

/// Runs `work` while freed memory goes back to the system at once. Reasoning in bulk frees large buffers
/// of sizes that it never needs again, and they would otherwise stay resident for a second. Nor does a
/// thread take over a page by freeing a part of it, after which it would not see the others free the rest.
#[expect(unsafe_code, reason = "mimalloc has no safe way to set an option")]
pub(crate) fn thriftily<T>(work: impl FnOnce() -> T) -> T {
    use libmimalloc_sys::{mi_option_get, mi_option_set, mi_option_t};
    // As mimalloc 3 numbers them.
    const PURGE_DELAY: mi_option_t = 15;
    const PAGE_RECLAIM_ON_FREE: mi_option_t = 35;
    // SAFETY: both take any numbers, and only read or write one word.
    let swap = |option, value| unsafe {
        let old = mi_option_get(option);
        mi_option_set(option, value);
        old
    };
    let (delay, reclaim) = (swap(PURGE_DELAY, 0), swap(PAGE_RECLAIM_ON_FREE, -1));
    let outcome = work();
    swap(PURGE_DELAY, delay);
    swap(PAGE_RECLAIM_ON_FREE, reclaim);
    outcome
}

/// For each version of control groups: where they are mounted, the files that hold a group's limit and
/// its use, and how the lines of `memory.stat` start that count its descendants too.
const CONTROL_GROUPS: [[&str; 4]; 2] = [
    ["sys/fs/cgroup", "memory.max", "memory.current", ""],
    ["sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"],
];

/// Nine tenths of what is left on the machine, or in the control group that has least left. `root`
/// holds `proc` and `sys`.
fn allowed(root: &Path) -> Option<u64> {
    let groups = read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
    let paths = groups.lines().filter_map(|line| line.splitn(3, ':').nth(2));
    let paths = paths.flat_map(|path| Path::new(path.trim_start_matches('/')).ancestors());
    let left = paths.cartesian_product(CONTROL_GROUPS).filter_map(|(path, version)| {
        let [mount, limit, used, prefix] = version;
        let read =
            |name| read_to_string(root.join(mount).join(path).join(name)).unwrap_or_default();
        let (limit, used) = (read(limit).trim().parse::<u64>().ok()?, read(used).trim().parse());
        // The kernel gives up cached files before it kills.
        let stat = read("memory.stat");
        let cached =
            stat.lines().filter_map(|line| match line.strip_prefix(prefix)?.split_once(' ')? {
                ("active_file" | "inactive_file", bytes) => bytes.parse::<u64>().ok(),
                _ => None,
            });
        Some(limit.saturating_sub(used.unwrap_or(0_u64).saturating_sub(cached.sum())))
    });
    let left = left.chain(bytes(field(&root.join("proc/meminfo"), "MemAvailable"))).min()?;
    // What this process has already is not left, and is counted against its limit.
    let own = bytes(field(&root.join("proc/self/status"), "VmRSS"));
    Some(left / 10 * 9 + own.unwrap_or(0))
}

/// Ends the process with an error once it has used more than `limit`, or than it safely can.
pub(crate) fn watch(limit: Option<ByteSize>) -> Result<()> {
    ensure!(limit.is_none() || peak().is_some(), "--max-memory needs Linux, with /proc");
    let Some(limit) = limit.or_else(|| allowed(Path::new("/")).map(ByteSize)) else {
        return Ok(());
    };
    let check = move || {
        let peak = peak().unwrap_or(0);
        if peak > LARGE {
            allow_huge_pages();
        }
        if peak > limit.0 {
            let hint = "raise --max-memory, choose a smaller --profile, look for a rule or an owl:sameAs that multiplies triples, or spread the closure over machines with --hosts";
            crate::abort::with_error(
                &format!("this needs more memory than the limit of {limit}"),
                Some(hint),
            );
        }
    };
    start_small();
    check();
    std::thread::Builder::new().spawn(move || {
        loop {
            std::thread::sleep(INTERVAL);
            check();
        }
    })?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn allowed_with(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files.iter().chain(&[("proc/meminfo", "MemAvailable:  1000 kB\n")]) {
            std::fs::create_dir_all(root.path().join(name).parent().unwrap()).unwrap();
            std::fs::write(root.path().join(name), text).unwrap();
        }
        allowed(root.path())
    }

    #[test]
    fn the_default_limit_allows_for_what_a_container_uses_but_not_for_its_cache() {
        let second_version = [
            ("proc/self/cgroup", "0::/pod/job\n"),
            ("sys/fs/cgroup/pod/job/memory.max", "max\n"),
            ("sys/fs/cgroup/pod/memory.max", "10000\n"),
            ("sys/fs/cgroup/pod/memory.current", "9000\n"),
            ("sys/fs/cgroup/pod/memory.stat", "anon 6000\nactive_file 1000\ninactive_file 2000\n"),
        ];
        assert_eq!(allowed_with(&second_version), Some(3600));
        let first_version = [
            ("proc/self/cgroup", "4:memory:/docker/1f\n"),
            ("proc/self/status", "VmRSS:\t 1 kB\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "10000\n"),
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", "9000\n"),
            ("sys/fs/cgroup/memory/memory.stat", "active_file 7\ntotal_active_file 1000\n"),
        ];
        assert_eq!(allowed_with(&first_version), Some(1800 + 1024));
        assert_eq!(allowed_with(&[]), Some(921_600));
    }
}

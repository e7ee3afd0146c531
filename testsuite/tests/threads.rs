//! A reasoner's threads. This is a program of its own, so that no other test's threads are counted.
#![cfg(target_os = "linux")]

use std::fs;
use std::time::Duration;

/// For each worker, how often it has been switched to, once none is running.
fn switches() -> Vec<String> {
    let statuses = || -> Vec<String> {
        let tasks = fs::read_dir("/proc/self/task").unwrap();
        tasks
            .filter_map(|task| fs::read_to_string(task.unwrap().path().join("status")).ok())
            .filter(|status| status.contains("timely"))
            .collect()
    };
    while statuses().iter().any(|status| !status.contains("(sleeping)")) {
        std::thread::sleep(Duration::from_millis(10));
    }
    statuses()
        .iter()
        .map(|status| status.lines().filter(|line| line.contains("ctxt_switches")).collect())
        .collect()
}

#[test]
fn threads_sleep_while_idle_and_end_on_drop() {
    let reasoner = thence::Reasoner::builder().threads(3).build().unwrap();
    std::thread::sleep(Duration::from_millis(200));
    let before = switches();
    std::thread::sleep(Duration::from_millis(300));
    assert_eq!((before.len(), switches()), (3, before));
    drop(reasoner);
    assert_eq!(switches().len(), 0);
}

//! The time of the dataflow: a phase, and a step of the loop within it.

/// The phase is in the upper half. Round `r` retracts in phase `2r`, and asserts in phase `2r + 1`.
pub(super) type Time = u64;

pub(super) fn start(phase: u64) -> Time {
    phase << 32
}

pub(super) fn phase(time: Time) -> u64 {
    time >> 32
}

pub(super) fn is_retracting(time: Time) -> bool {
    phase(time).is_multiple_of(2)
}

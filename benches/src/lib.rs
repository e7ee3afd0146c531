//! Data generators and comparisons with other reasoners.

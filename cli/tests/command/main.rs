//! The `thence` command, run as a user would run it.
#![cfg(unix)]

mod answers;
mod closure;
mod manual;
mod output;
mod query;
mod safety;
mod stream;
mod support;

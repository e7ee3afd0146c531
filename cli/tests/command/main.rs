//! The `thence` command, run as a user would run it.
#![cfg(unix)]

mod answers;
mod closure;
mod imports;
mod manual;
mod output;
mod owl;
mod query;
mod rules;
mod safety;
mod stream;
mod support;

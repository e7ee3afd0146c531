//! `thence._native`: terms to and from Python's objects, and calls that release the GIL and can be interrupted.
//!
//! What users call is written in Python, in `thence/`, and `_native.pyi` there declares this module.
//!
//! Python's own code is not run from here, except to raise an error. At exit, the interpreter ends a daemon thread
//! by unwinding it, and that aborts the process if it meets frames of Rust. So Python takes the statements from an
//! iterator, and makes the objects for terms, a chunk at a time. It also handles signals between the chunks.

mod answers;
mod changes;
mod documents;
mod effort;
mod fault;
mod inference;
mod interrupt;
mod objects;
mod output;
mod pattern;
mod reasoner;
mod rows;
mod settings;
mod shared;
mod spellings;
mod state;
mod statements;
mod table;
mod term;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the command with these arguments, and returns its exit code.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    // As Rust's own runtime ends a program that panics.
    py.detach(|| std::panic::catch_unwind(|| thence_cli::run(arguments)).unwrap_or(101))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(inference::infer, module)?)?;
    module.add_function(wrap_pyfunction!(output::probe, module)?)?;
    module.add_class::<changes::Changes>()?;
    module.add_class::<reasoner::Delta>()?;
    module.add_class::<reasoner::Reasoner>()?;
    module.add_class::<rows::Rows>()?;
    module.add_class::<statements::Statements>()
}

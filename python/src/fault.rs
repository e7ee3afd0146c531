//! Errors on their way to Python. They are made without the GIL, and raised as the classes of `_errors.py`.

use std::any::Any;
use std::io;

use pyo3::prelude::*;
use thence::ErrorKind;

pub(crate) struct Fault {
    class: &'static str,
    message: String,
    file: Option<String>,
    line: Option<u64>,
    column: Option<u64>,
}

impl Fault {
    fn new(class: &'static str, message: String) -> Self {
        Self { class, message, file: None, line: None, column: None }
    }

    pub(crate) fn other(message: impl Into<String>) -> Self {
        Self::new("Error", message.into())
    }

    pub(crate) fn setting(message: impl ToString) -> Self {
        Self::new("SettingError", message.to_string())
    }

    pub(crate) fn term(message: String) -> Self {
        Self::new("TermError", message)
    }

    pub(crate) fn no_thread(cause: io::Error) -> Self {
        Self::other(format!("a thread could not start: {cause}"))
    }

    pub(crate) fn panic(cause: Box<dyn Any + Send>) -> Self {
        let text = cause.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| cause.downcast_ref::<&str>().copied());
        Self::other(format!("this is a bug in thence: {}", text.unwrap_or("a panic")))
    }

    /// Says which file it is about, unless it has one.
    pub(crate) fn in_file(self, file: &std::path::Path) -> Self {
        Self { file: self.file.or_else(|| Some(file.display().to_string())), ..self }
    }
}

fn class(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::Io(io::ErrorKind::NotFound) | ErrorKind::MissingImport => "MissingFileError",
        ErrorKind::Io(io::ErrorKind::PermissionDenied) => "ForbiddenFileError",
        ErrorKind::Io(_) => "FileError",
        ErrorKind::InvalidStatement
        | ErrorKind::Syntax
        | ErrorKind::UnsupportedFormat
        | ErrorKind::RulesAsData
        | ErrorKind::RemoteContext => "ParseError",
        ErrorKind::Rules => "RuleError",
        ErrorKind::Query => "QueryError",
        ErrorKind::Setting | ErrorKind::Unwritable => "SettingError",
        ErrorKind::Limit | ErrorKind::Timeout => "LimitError",
        _ => "Error",
    }
}

/// The library's errors know no keywords.
fn hint(error: &thence::Error) -> &'static str {
    match error.kind() {
        _ if error.is_forgivable() => "\nhint: lenient=True reads this all the same",
        ErrorKind::RulesAsData => "\nhint: give a file of rules as rules=[file]",
        ErrorKind::RemoteContext => "\nhint: download it, and give it as contexts={url: file}",
        ErrorKind::Unwritable => "\nhint: format='nquads' can express every statement",
        _ => "",
    }
}

impl From<thence::Error> for Fault {
    fn from(error: thence::Error) -> Self {
        Self {
            file: error.file().map(Into::into),
            line: error.line(),
            column: error.column(),
            ..Self::new(class(error.kind()), format!("{error}{}", hint(&error)))
        }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        thence::Error::from(error).into()
    }
}

/// An error with its context, from the command's library.
impl From<anyhow::Error> for Fault {
    fn from(error: anyhow::Error) -> Self {
        let kind = thence_cli::kind(&error).unwrap_or(ErrorKind::Setting);
        Self::new(class(kind), format!("{error:#}{}", error.downcast_ref().map_or("", hint)))
    }
}

impl From<Fault> for PyErr {
    fn from(Fault { class, message, file, line, column }: Fault) -> Self {
        let message = thence_cli::show::printable_lines(&message);
        Python::attach(|py| {
            let errors = py.import("thence._errors");
            let made = errors.and_then(|it| it.call_method1(class, (message, file, line, column)));
            made.map_or_else(|error| error, PyErr::from_value)
        })
    }
}

//! Datatypes, rules and profiles, through the public interface.

mod lexical;
mod parsing;
mod profiles;
mod regions;
mod structured;
mod support;
mod values;

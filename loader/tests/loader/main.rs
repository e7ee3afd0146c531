//! The loader, through its public interface.

mod dictionary;
mod generate;
mod inputs;
mod jsonld;
mod lenient;
mod limits;
mod lines;
mod patch;
mod rdfxml;
mod sniffing;
mod support;
mod turtle;
mod writing;

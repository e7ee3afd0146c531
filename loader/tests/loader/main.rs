//! The loader, through its public interface.

mod compression;
mod dictionary;
mod generate;
mod generate_json;
mod generate_xml;
mod inputs;
mod jsonld;
mod lenient;
mod limits;
mod lines;
mod many;
mod patch;
mod rdfxml;
mod scanners;
mod sniffing;
mod support;
mod turtle;
mod writing;

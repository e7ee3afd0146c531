//! W3C suites, real data and a reference reasoner, for testing thence.

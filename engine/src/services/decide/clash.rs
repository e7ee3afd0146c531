//! What makes a graph inconsistent.

use oxrdf::{NamedNode, Term};

use crate::services::proof::Expression;

/// What [`Reasoner::check`](crate::Reasoner::check) found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Consistency {
    /// How many clashes there are.
    pub total: u64,
    /// As many of them as were asked for: those of rules first, and each kind in the order of its spellings.
    pub clashes: Vec<Clash>,
    /// The terms of OWL that the graph uses and no rule reads, in order. A clash that needs their
    /// meaning is not found.
    pub unapplied: Vec<NamedNode>,
}

impl Consistency {
    /// Whether there is no clash.
    pub fn is_consistent(&self) -> bool {
        self.total == 0
    }
}

/// A term that cannot denote anything, or a match of a rule that concludes false. Either makes the graph
/// inconsistent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clash {
    /// What is wrong.
    pub kind: ClashKind,
    /// The term. If the schema puts a whole datatype inside one that lacks some of its values, this
    /// is one of those values, which need not occur in the graph. For a rule, it is the subject of the
    /// last premise, or `false` if it has only built-ins, negations and aggregates.
    pub term: Term,
    /// For [`ClashKind::DifferentValues`], the literal that it came out equal to.
    pub equal_to: Option<Term>,
    /// The datatypes that it should be in, and cannot be.
    pub datatypes: Vec<NamedNode>,
    /// The asserted triples that use the term in this way, and those that one derivation of each
    /// type, of the equality or of each premise rests on.
    pub causes: Vec<oxrdf::Triple>,
    /// The rule that concludes false, such as `cax-dw`, if it is one of the profile or of a rule file.
    pub rule: Option<String>,
    /// For [`ClashKind::Rule`], the triples that cannot all hold. They may be generalised.
    pub premises: Vec<[Term; 3]>,
    /// For [`ClashKind::Rule`], the name of each variable and its term.
    pub bindings: Vec<(String, Term)>,
    /// For [`ClashKind::Rule`], its built-ins, negations and aggregates, as a [proof](crate::Reason::Rule) has them.
    pub conditions: Vec<[Expression; 3]>,
}

/// The classes of [`Clash`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClashKind {
    /// A literal's text is not in the lexical space of its datatype.
    IllTyped,
    /// A range or a type puts a literal in a datatype that lacks its value.
    OutsideDatatype,
    /// A term is in datatypes that have no value in common.
    DisjointDatatypes,
    /// A literal is `owl:sameAs` another whose value differs.
    DifferentValues,
    /// A rule that concludes false has a match.
    Rule,
}

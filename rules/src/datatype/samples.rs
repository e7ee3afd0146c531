//! Set algebra on value spaces, by example.
//!
//! The value spaces cut the values into a few regions, such as "the integers from 128 to 255".
//! With one sample from each region, any question about overlap or inclusion can be looked up.

use std::collections::HashSet;
use std::sync::LazyLock;

use oxrdf::{BaseDirection, Literal};

use super::{Datatype, Datatypes, Space, TABLE};

/// A sample of each region, as a literal of each datatype that it is in, and the set of those.
static REGIONS: LazyLock<Vec<(Literal, Datatypes)>> = LazyLock::new(|| {
    let others = "a|a_b|a:b|1|a b| a|\n|0.5|true|P0D|P0M|P1M|P1D|P1M1D|2000-01-01T00:00:00|2000-01-01T00:00:00Z|2000-01-01|00:00:00|2000|2000-01|--01|--01-01|---01|";
    let bounds = TABLE.iter().flat_map(|(_, space)| match *space {
        Space::Integer(min, max) => vec![min.saturating_sub(1), min, max, max.saturating_add(1)],
        _ => Vec::new(),
    });
    let lexicals: Vec<String> =
        others.split('|').map(str::to_owned).chain(bounds.map(|bound| bound.to_string())).collect();
    let mut regions: Vec<(Literal, Datatypes)> = Vec::new();
    for datatype in Datatypes::ALL.iter() {
        let first = regions.len();
        for lexical in &lexicals {
            let literal = match datatype {
                Datatype::LANG_STRING => {
                    Literal::new_language_tagged_literal_unchecked(lexical, "en")
                }
                Datatype::DIR_LANG_STRING => {
                    Literal::new_directional_language_tagged_literal_unchecked(
                        lexical,
                        "en",
                        BaseDirection::Ltr,
                    )
                }
                _ => Literal::new_typed_literal(lexical, datatype.iri()),
            };
            let region =
                datatype.value(literal.as_ref()).map(|value| Datatypes::ALL.containing(&value));
            if let Some(region) =
                region.filter(|region| regions[first..].iter().all(|(_, known)| known != region))
            {
                regions.push((literal, region));
            }
        }
    }
    regions
});

impl Datatypes {
    /// Literals of these datatypes, with a value from each region that they cut out.
    pub fn witnesses(self) -> Vec<Literal> {
        let mut seen = HashSet::new();
        let recognised =
            REGIONS.iter().filter(|(literal, _)| self.get(literal.datatype()).is_some());
        recognised
            .filter(|(_, region)| seen.insert(region.0 & self.0))
            .map(|(literal, _)| literal.clone())
            .collect()
    }

    /// The datatypes that have every value common to these, or `None` if no value is.
    pub fn implied(self) -> Option<Self> {
        REGIONS
            .iter()
            .map(|(_, region)| region.0)
            .filter(|region| region & self.0 == self.0)
            .reduce(|all, region| all & region)
            .map(Self)
    }
}

//! Entries that test a query under an entailment regime.

use anyhow::{Result, bail, ensure};
use oxrdf::dataset::CanonicalizationAlgorithm;
use oxrdf::{BlankNode, Graph, Literal, NamedNode, Term, Triple, Variable};
use sparesults::{QueryResultsFormat, QueryResultsParser, SliceQueryResultsParserOutput};
use thence::{Answer, Datatypes, Profile, Query, Reasoner};

use super::{entailment, entry::Entry, node::Node};

/// Those of an entry's regimes that thence has, or `None` if it names no regime.
pub(super) fn regimes(entry: &Entry) -> Option<Vec<(Profile, Datatypes)>> {
    let named = entry.node.one("mf:action").ok()?.one("sd:entailmentRegime").ok()?;
    let settings = |regime: Node| match regime.to_string().as_str() {
        "ent:RDF" => Some((Profile::Rdf, Datatypes::NONE)),
        "ent:RDFS" => Some((Profile::Rdfs, Datatypes::NONE)),
        // In SPARQL 1.1, the regime D is RDFS with datatypes.
        "ent:D" => Some((Profile::Rdfs, Datatypes::ALL)),
        _ => None,
    };
    Some(named.list().unwrap_or(vec![named]).into_iter().filter_map(settings).collect())
}

/// The answer must be right under each of the regimes.
pub(super) fn evaluates(entry: &Entry) -> Result<()> {
    let action = entry.node.one("mf:action")?;
    let file = action.one("qt:query")?;
    let query = Query::parse(&std::fs::read_to_string(file.path()?)?, Some(&file.published()))?;
    let expected = expected(&entry.node.one("mf:result")?)?;
    for (profile, datatypes) in regimes(entry).unwrap_or(vec![(Profile::Simple, Datatypes::NONE)]) {
        let reasoner = entailment::load(
            Reasoner::builder().profile(profile).datatypes(datatypes),
            &action.all("qt:data"),
        )?;
        let found = match reasoner.query(&query)? {
            Answer::Boolean(value) => boolean(value),
            Answer::Solutions(variables, rows) => {
                table(&variables, rows.collect::<Result<_, _>>()?)
            }
            Answer::Graph(_) => bail!("the query gives a graph"),
        };
        ensure!(found == expected, "under {profile}, expected:\n{expected}\nfound:\n{found}");
    }
    Ok(())
}

fn expected(file: &Node) -> Result<Graph> {
    let text = std::fs::read(file.path()?)?;
    Ok(match QueryResultsParser::from_format(QueryResultsFormat::Xml).for_slice(&text)? {
        SliceQueryResultsParserOutput::Boolean(value) => boolean(value),
        SliceQueryResultsParserOutput::Solutions(solutions) => {
            let variables = solutions.variables().to_vec();
            table(
                &variables,
                solutions.map(|row| Ok(row?.values().to_vec())).collect::<Result<_>>()?,
            )
        }
    })
}

fn boolean(value: bool) -> Graph {
    table(&[Variable::new_unchecked("answer")], vec![vec![Some(Literal::from(value).into())]])
}

/// Results as a graph, so that those that differ only in order and in blank labels come out equal.
fn table(variables: &[Variable], rows: Vec<Vec<Option<Term>>>) -> Graph {
    let name = |text: &str| NamedNode::new_unchecked(format!("result:{text}"));
    let mut graph = Graph::new();
    for row in rows {
        let node = BlankNode::default();
        graph.insert(&Triple::new(name("table"), name("row"), node.clone()));
        let bound =
            variables.iter().zip(row).filter_map(|(variable, term)| Some((variable, term?)));
        graph.extend(
            bound.map(|(variable, term)| Triple::new(node.clone(), name(variable.as_str()), term)),
        );
    }
    graph.canonicalize(CanonicalizationAlgorithm::Unstable);
    graph
}

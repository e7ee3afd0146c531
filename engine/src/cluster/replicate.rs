//! Gives each process the triples of other subjects from which triples of its own follow: those that an
//! inverse turns round, and those about equal terms.

use itertools::Itertools;

use super::exchange::Exchange;
use crate::maintain::Maintainer;
use crate::model::{Id, Triple};
use crate::runtime::Error;
use crate::store::Site;
use crate::view::View;

/// The triples that a process sends in one round.
const TRIPLES: usize = 1 << 18;

pub(super) fn replicate(maintainer: &mut Maintainer, exchange: &Exchange) -> Result<(), Error> {
    let (view, mut arrived) = (maintainer.view(), Vec::new());
    let (mut shared, mut has_more) = (view.shared(), true);
    shared.retain(|&[s, ..]| exchange.owns(s));
    while has_more {
        let some = shared.split_off(shared.len().saturating_sub(TRIPLES));
        let mut messages = exchange.messages(!shared.is_empty());
        for triple in some {
            for process in readers(view, exchange, triple) {
                messages[process].words.extend(triple.map(|id| id.0));
            }
        }
        let messages = exchange.all_to_all(messages)?;
        arrived.extend(messages.iter().flat_map(|it| it.words.as_chunks().0).map(|it| it.map(Id)));
        has_more = messages.iter().any(|message| message.has_more);
    }
    maintainer.adopt(arrived);
    Ok(())
}

/// The processes that lack what a triple of this one says of its terms. Only the owner of an object is
/// told of its roles, so this process may be among them.
fn readers(view: View<'_>, exchange: &Exchange, [s, _, o]: Triple) -> impl Iterator<Item = usize> {
    let placement = exchange.placement;
    let owners = move |id| view.equals(id).into_iter().map(move |equal| placement.owner(equal));
    let of_subject = owners(s).filter(move |&process| process != placement.process);
    let knows_object = exchange.owns(o);
    let of_object = owners(o).filter(move |&process| process != placement.process || !knows_object);
    of_subject.chain(of_object).unique().take(placement.processes)
}

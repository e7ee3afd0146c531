//! Turns one JSON-LD document into statements, and places its faults.

use super::expand::{Expander, Prefixes};
use super::keys;
use super::shape::Placer;
use crate::read::builder::Builder;
use crate::read::report::Fault;
use crate::{Batch, Error};

/// How many of a document's faults get a position. Finding one takes a pass over the document.
const PLACED_FAULTS: usize = 100;

/// Adds the statements of one document to `batch`, and tells `after_each` how each of them fared.
pub(super) fn parse(
    text: &[u8],
    at: Placer<'_>,
    expander: &Expander<'_>,
    Builder { batch, encoder, .. }: &mut Builder<'_>,
    mut after_each: impl FnMut(&mut Batch, Result<(), Fault>) -> Result<(), Error>,
) -> Result<Prefixes, Error> {
    let options = expander.document.job.options;
    encoder.keep_labels_in(text);
    let mut placed = 0..PLACED_FAULTS;
    let mut place = |mut fault: Fault, offset: Option<usize>| {
        if placed.next().is_some()
            && let Some(offset) = offset.or_else(|| locate(&fault.error, text))
        {
            fault.error = at(fault.error, offset);
        }
        fault
    };
    expander.with_stack_for(text, at, || {
        let kept = match options.on_invalid {
            Some(_) => keys::leave_out(text, expander, |fault, offset| {
                after_each(batch, Err(place(fault, Some(offset))))
            })?,
            None => text.into(),
        };
        expander.expand(&kept, |quad| {
            let quad = quad?;
            let outcome = match keys::check(&quad, options.lenient) {
                Ok(()) => encoder.push_unchecked(batch, quad.as_ref(), options.lenient),
                Err(error) => Err(keys::fault(error, &quad)),
            };
            after_each(batch, outcome.map_err(|fault| place(fault, None)))
        })
    })
}

/// The parser gives no positions, so this looks for the text that the message quotes.
fn locate(error: &Error, text: &[u8]) -> Option<usize> {
    let culprit = error.message.split('\'').nth(1).unwrap_or_default();
    let tail = culprit.rsplit(['/', '#']).next().unwrap_or_default();
    let find = |needle: String| memchr::memmem::find(text, needle.as_bytes());
    find(format!("\"{culprit}\""))
        .or_else(|| find(format!("{tail}\"")).filter(|_| !tail.is_empty()))
}

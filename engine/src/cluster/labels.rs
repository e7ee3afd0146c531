//! Settles blank node labels before the input is read, since its terms cannot be respelled once they
//! have gone to their owners. Every process reads ahead by itself, and all come to the same result.

use std::sync::{Arc, Mutex, PoisonError};

use thence_loader::{Batch, Dictionary, Job, ReadOptions, Share, Source, labels};

use crate::labels::{Labelling, Provisional, Variants, is_provisional};
use crate::placement::Placement;
use crate::{Error, Reasoner};

/// Makes the sources' generated labels provisional, and returns what they become.
pub(super) fn settle(
    reasoner: &mut Reasoner,
    sources: &mut [Source<'_>],
    options: &ReadOptions,
) -> Result<Labelling, Error> {
    // It holds only the terms with a label that could be in the way, or has to give way.
    let mut contested =
        Dictionary::new(reasoner.dictionary.pinned().clone(), Placement::ALONE.ids());
    let is_contested = |term: &&str| {
        is_provisional(term)
            || labels::within(term)
                .any(|label| labels::looks_generated(label) || label.starts_with('r'))
    };
    let (mut provisional, is_alone) = (Provisional::default(), sources.len() == 1);
    let options = &options.clone().skip_invalid(|_| Ok(())).progress(Arc::default());
    for source in sources {
        let shield = provisional.admit(source, true, &contested);
        let Some((shield, source)) = shield.zip(thence_loader::reopen(source)) else { continue };
        // A lone file concerns only the process that reads it whole, and a file of lines, which
        // generates no label, nobody: a share as small as this is its first line.
        let takes_whole = reasoner.placement.process == 0;
        let share = Some(Share { index: 0, count: usize::MAX, takes_whole });
        let share = share.filter(|_| is_alone && !shield.is_needed());
        let found = Mutex::new((&mut contested, &mut provisional.terms));
        let sink = |batch: &Batch| {
            let batch = shield.apply(batch);
            let (contested, terms) = &mut *found.lock().unwrap_or_else(PoisonError::into_inner);
            for term in batch.terms().filter(is_contested) {
                let id = contested.intern(term)?;
                terms.extend(is_provisional(term).then_some(id));
            }
            Ok(())
        };
        let (threads, piece_bytes) = (reasoner.threads, Job::PIECE_BYTES);
        thence_loader::read(source, Job { options, threads, piece_bytes, share, sink: &sink })?;
    }
    let mut labelling = provisional.decide(&contested, &Variants::default());
    labelling.pinned.take().into_iter().for_each(|pinned| _ = reasoner.dictionary.repin(pinned));
    Ok(labelling)
}

//! Chooses blank node labels before the input is read, since its terms go to their owners at once.
//! Every process reads ahead by itself, and all come to the same result.

use std::sync::{Arc, Mutex, PoisonError};

use thence_loader::{Batch, Dictionary, Job, ReadOptions, Share, Source, labels};

use crate::dataflow::Placement;
use crate::maintain::{Document, Variants};
use crate::runtime::Error;

/// For each source that keeps its own labels, the document that knows its final ones.
pub(super) fn choose(
    dictionary: &mut Dictionary,
    placement: Placement,
    threads: usize,
    sources: &mut [Source<'_>],
    options: &ReadOptions,
) -> Result<Vec<Option<Document>>, Error> {
    let pinned = dictionary.pinned();
    // The terms with a label that a generated one, or a rule file's, might have to give way to.
    let mut written = Dictionary::new(pinned.clone(), Placement::ALONE.ids());
    let is_in_the_way = |label: &str| labels::looks_generated(label) || label.starts_with('r');
    let options = &options.clone().skip_invalid(|_| Ok(())).progress(Arc::default());
    let (mut documents, is_alone) = (Vec::new(), sources.len() == 1);
    for source in sources {
        let document = documents.push_mut(Document::open(source, true, pinned));
        let Some((document, source)) = document.as_mut().zip(thence_loader::reopen(source)) else {
            continue;
        };
        // A lone file concerns only the process that reads it whole, and a file of lines, which
        // generates no label, nobody: a share as small as this is its first line.
        let takes_whole = placement.process == 0;
        let share = Some(Share { index: 0, count: usize::MAX, takes_whole });
        let share = share.filter(|_| is_alone && !document.has_rule_labels());
        let (interner, deferred) = (written.interner(), Mutex::new(Vec::new()));
        let sink = |batch: &Batch| {
            let own = document.defer(batch).map(|deferred| (0, deferred));
            deferred.lock().unwrap_or_else(PoisonError::into_inner).extend(own);
            let is_kept =
                |term: &str| labels::within(term).any(is_in_the_way) && !document.defers(term);
            interner.intern_some(batch, is_kept).map(drop)
        };
        thence_loader::read(source, Job { share, ..Job::new(options, threads, &sink) })?;
        document.deferred = deferred.into_inner().unwrap_or_else(PoisonError::into_inner);
    }
    let pinned = Variants::default().choose(documents.iter_mut().flatten(), &written, threads);
    if let Some(pinned) = pinned {
        dictionary.repin(pinned);
    }
    documents.iter_mut().flatten().for_each(|document| document.deferred.clear());
    Ok(documents)
}

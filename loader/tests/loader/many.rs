//! Many sources at once, against one after another.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use thence_loader::{Batch, Error, Loaded, ReadOptions, Source, labels, read_all};

use crate::support::rdf_xml;

/// Some files are too long for one thread alone, and every hundredth has a bad statement.
fn files(folder: &tempfile::TempDir) -> Vec<PathBuf> {
    let file = |number: usize| {
        let object = if number % 100 == 99 { "a:b c" } else { "a:o" };
        let padding = " ".repeat(if number % 333 == 200 { 3 << 20 } else { 0 });
        let (extension, text) = match number % 3 {
            0 => ("ttl", format!("@prefix p: <a:{number}> .\n[] p: 1 .\n_:b p: <{object}> .")),
            1 => ("rdf", rdf_xml(&format!("<e:C><e:p rdf:resource='{object}'/></e:C>"))),
            _ => ("jsonld", format!(r#"[{{"a:p": [{number}, {{"@id": "{object}"}}]}}]"#)),
        };
        let path = folder.path().join(format!("{number}.{extension}"));
        std::fs::write(&path, text + &padding).map(|()| path).unwrap()
    };
    (0..1000).map(file).collect()
}

/// What it came to, the statements with the numbers of the sources that keep their labels, and what was skipped.
fn read(
    paths: &[PathBuf],
    threads: usize,
    skips: bool,
) -> (Result<Loaded, Error>, Vec<String>, Vec<String>) {
    let (statements, skipped) = (Mutex::new(Vec::new()), Arc::new(Mutex::new(Vec::new())));
    let (mut options, kept) = (ReadOptions::new(), Arc::clone(&skipped));
    if skips {
        options = options.skip_invalid(move |it| {
            kept.lock().unwrap().push(it.to_string());
            Ok(())
        });
    }
    let sink = |number, batch: &Batch| {
        let spell =
            |triple: &[u32; 3]| format!("{number:?} {:?}", triple.map(|it| batch.spelling(it)));
        statements.lock().unwrap().extend(batch.triples().iter().map(spell));
        Ok(())
    };
    let source = |(number, path)| {
        let mut source = Source::path(path).with_blank_scope(number);
        if number % 7 == 0 {
            source = source.with_own_blank_labels();
            labels::mark_generated(&mut source);
        }
        source
    };
    let loaded = read_all((0..).zip(paths).map(source).collect(), &options, threads, &sink);
    let (mut statements, skipped) =
        (statements.into_inner().unwrap(), skipped.lock().unwrap().clone());
    statements.sort();
    (loaded, statements, skipped)
}

#[test]
fn files_read_side_by_side_give_the_same_statements_prefixes_and_faults_in_the_same_order() {
    let folder = tempfile::tempdir().unwrap();
    let paths = files(&folder);
    let [(one, statements, skipped), (all, same_statements, same_skipped)] =
        [1, 3].map(|threads| read(&paths, threads, true));
    assert_eq!((statements.len(), skipped.len()), (1990, 10));
    assert_eq!(statements.iter().filter(|it| it.starts_with("Some(7) ")).count(), 2);
    assert_eq!(same_statements, statements);
    assert_eq!(same_skipped, skipped);
    assert_eq!(format!("{:?}", all.unwrap()), format!("{:?}", one.unwrap()));
    let error = read(&paths, 3, false).0.unwrap_err();
    assert_eq!(error.to_string(), skipped[0]);
}

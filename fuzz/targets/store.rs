//! A forged file is refused, or answers queries without a panic or a hang.
//!
//! Random bytes would never pass a checksum. So the first byte picks one of the files under `tests/saved`, each further
//! six edit one of its values, and the checksums are then made to fit.
#![no_main]

use std::sync::LazyLock;

use ftdiam::analysis::{Candidates, Keep, Sweep};
use ftdiam::store::{self, Index};
use ftdiam::{Control, Error, Failures, Result, Vertex};
use xxhash_rust::xxh3::Xxh3Default;

type Values = Vec<Vec<u8>>;

static FILES: LazyLock<Vec<Values>> = LazyLock::new(|| {
    let entries = |folder| std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let saved = std::path::PathBuf::from(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/saved"));
    let mut paths: Vec<_> =
        entries(saved).flat_map(entries).filter(|path| path.extension() == Some("ftd".as_ref())).collect();
    paths.sort();
    paths.iter().map(|path| split(&std::fs::read(path).unwrap())).collect()
});

/// A value ends where the checksum of all before it stands.
fn split(mut rest: &[u8]) -> Values {
    let (mut hash, mut values, mut value) = (Xxh3Default::new(), Vec::new(), Vec::new());
    while !rest.is_empty() {
        let is_seal = rest.starts_with(&hash.digest().to_le_bytes());
        let taken = rest.split_off(..if is_seal { 8 } else { 1 }).unwrap();
        hash.update(taken);
        if is_seal { values.push(std::mem::take(&mut value)) } else { value.extend(taken) }
    }
    values
}

fn join(values: &Values) -> Vec<u8> {
    let (mut hash, mut bytes) = (Xxh3Default::new(), Vec::new());
    for value in values {
        hash.update(value);
        let seal = hash.digest().to_le_bytes();
        hash.update(&seal);
        bytes.extend(value.iter().chain(&seal));
    }
    bytes
}

fn edit(values: &mut Values, &[kind, a, b, c, d, byte]: &[u8; 6]) {
    let which = 1 + usize::from(u16::from_le_bytes([a, b])) % (values.len() - 1);
    let count = <[u8; 8]>::try_from(&values[which - 1][..]).map_or(0, u64::from_le_bytes) as usize;
    let value = &mut values[which];
    let (len, at) = (value.len(), usize::from(u16::from_le_bytes([c, d])) % value.len().max(1));
    match kind % 6 {
        _ if len == 0 => {}
        0 => value[at] = byte,
        1 => value[at / 4 * 4] = byte % 16,
        2 => value[at / 4 * 4..len.min(at / 4 * 4 + (4 << (byte % 3)))].fill(if byte < 128 { 0 } else { u8::MAX }),
        3 => value.swap(at / 4 * 4, usize::from(byte) * 4 % len),
        // An array loses or gains a record, and its count follows.
        grows if count > 0 && len % count == 0 => {
            let record = at / (len / count) * (len / count)..(at / (len / count) + 1) * (len / count);
            if grows == 5 {
                value.extend_from_within(record)
            } else {
                drop(value.drain(record))
            }
            values[which - 1] = (if grows == 5 { count + 1 } else { count - 1 } as u64).to_le_bytes().to_vec();
        }
        _ => {}
    }
}

fn ask(index: Index, control: &Control) -> Result<()> {
    let graph = index.graph().clone();
    let (m, vertices) = (graph.n_edges() as u32, Vertex::range(graph.n_vertices()).collect::<Vec<_>>());
    let scenarios = |f: Option<usize>| {
        let triples = (0..m).map(move |first| [first, (3 * first + 1) % m, (5 * first + 2) % m]);
        let lengths = triples.flat_map(move |ids| [1, 3].map(|len| ids[..len.min(f.unwrap_or(3))].to_vec()));
        lengths.map(|ids| Failures::new(&graph, ids).unwrap())
    };
    let mut table = vec![0.0; vertices.len().pow(2)];
    match index {
        Index::Oracle(oracle) => {
            let mut session = oracle.clone().session();
            scenarios(oracle.sensitivity()).try_for_each(|failures| session.query(&failures, control).map(drop))?;
            let sweep = Sweep::new(oracle, Candidates::every_edge(&graph), 1)?;
            sweep.run(0..sweep.count(), Keep { top: Some(2), ..Keep::default() }, control).map(drop)
        }
        Index::AllPairs(dso) => {
            let mut session = dso.clone().session();
            scenarios(dso.sensitivity())
                .try_for_each(|f| session.distances(&vertices, &vertices, &f, &mut table, control))
        }
        Index::SingleSource(dso) => {
            let (mut session, row) = (dso.clone().session(), &mut table[..vertices.len()]);
            scenarios(dso.sensitivity()).try_for_each(|failures| session.distances(&vertices, &failures, row, control))
        }
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [file, edits @ ..] = input else { return };
    let mut values = FILES[usize::from(*file) % FILES.len()].clone();
    edits.as_chunks().0.iter().take(8).for_each(|change| edit(&mut values, change));
    let (bytes, control) = (join(&values), Control::new().with_threads(std::num::NonZeroUsize::new(1)));
    match store::read(&mut &bytes[..], bytes.len() as u64, &control) {
        Ok(saved) => drop(ask(saved.index, &control)),
        Err(error) => assert!(matches!(error, Error::Format { .. }), "{error:?}"),
    }
});

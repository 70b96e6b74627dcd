//! What every savable type is tested with.

use xxhash_rust::xxh3::Xxh3Default;

use super::{Index, read, write_contents};
use crate::codec::Writer;
use crate::run::Random;
use crate::{Control, Error, Result, Vertex, testing};

/// Checks that `index` gives the same answers after a round trip, and that `forgeries` altered copies with correct
/// checksums are each refused or answer without a panic.
pub fn check(index: &Index, forgeries: usize, seed: u64) {
    let (bytes, seals) = to_bytes(index);
    let loaded = from_bytes(&bytes).unwrap();
    assert_eq!(answers(&loaded, seed).unwrap(), answers(index, seed).unwrap());
    assert!(to_bytes(&loaded).0 == bytes, "saving it again gives other bytes");

    let mut random = Random::new(seed);
    for _ in 0..forgeries {
        let mut forged = bytes.clone();
        for _ in 0..=random.below(2) {
            let value = 1 + random.below(seals.len() - 1);
            alter(&mut forged[seals[value - 1] + 8..seals[value]], &mut random);
        }
        reseal(&mut forged, &seals);
        match from_bytes(&forged) {
            Ok(index) => drop(answers(&index, seed)),
            Err(error) => assert!(matches!(error, Error::Format { .. }), "{error:?}"),
        }
    }
}

/// A file, and where its checksums are.
pub fn to_bytes(index: &Index) -> (Vec<u8>, Vec<usize>) {
    let (mut bytes, control) = (Vec::new(), Control::new());
    let mut writer = Writer::new(&mut bytes, &control).unwrap();
    write_contents(&mut writer, index, &[]).unwrap();
    let seals = writer.seals.clone();
    writer.finish().unwrap();
    (bytes, seals)
}

pub fn from_bytes(bytes: &[u8]) -> Result<Index> {
    read(&mut &*bytes, bytes.len() as u64, &Control::new()).map(|saved| saved.index)
}

pub fn reseal(bytes: &mut [u8], seals: &[usize]) {
    let (mut hash, mut start) = (Xxh3Default::new(), 0);
    for &seal in seals {
        hash.update(&bytes[start..seal]);
        bytes[seal..][..8].copy_from_slice(&hash.digest().to_le_bytes());
        start = seal;
    }
}

fn alter(value: &mut [u8], random: &mut Random) {
    if value.is_empty() {
        return;
    }
    let (len, at) = (value.len(), random.below(value.len()));
    let word = at / 4 * 4;
    match random.below(5) {
        0 => value[at] ^= 1 << random.below(8),
        1 => value[word] = value[word].wrapping_add([1, u8::MAX][random.below(2)]),
        2 => value[word] = random.below(12) as u8,
        3 => value[word..len.min(word + (4 << random.below(3)))].fill([0, u8::MAX][random.below(2)]),
        _ => value.swap(word, random.below(len) / 4 * 4),
    }
}

fn answers(index: &Index, seed: u64) -> Result<Vec<f64>> {
    let (graph, control, mut random) = (index.graph(), Control::new(), Random::new(seed));
    let mut scenarios = |sensitivity: Option<usize>| -> Vec<_> {
        (0..12).map(|_| testing::failures(graph, sensitivity.unwrap_or(4).min(4), &mut random)).collect()
    };
    let vertices: Vec<Vertex> = Vertex::range(graph.n_vertices().min(16)).collect();
    let mut answers = Vec::new();
    match index.clone() {
        Index::Oracle(oracle) => {
            answers.extend([oracle.intact(), oracle.stretch()]);
            let mut session = oracle.clone().session();
            for failures in scenarios(oracle.sensitivity()) {
                answers.push(session.query(&failures, &control)?);
            }
        }
        Index::AllPairs(dso) => {
            answers.push(dso.stretch());
            let (mut session, mut table) = (dso.clone().session(), vec![0.0; vertices.len().pow(2)]);
            for failures in scenarios(dso.sensitivity()) {
                session.distances(&vertices, &vertices, &failures, &mut table, &control)?;
                answers.extend(&table);
            }
        }
        Index::SingleSource(dso) => {
            answers.push(dso.stretch());
            let (mut session, mut row) = (dso.clone().session(), vec![0.0; vertices.len()]);
            for failures in scenarios(dso.sensitivity()) {
                session.distances(&vertices, &failures, &mut row, &control)?;
                answers.extend(&row);
            }
        }
    }
    Ok(answers)
}

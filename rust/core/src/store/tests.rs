use proptest::prelude::*;

use super::testing::{check, from_bytes, reseal, to_bytes};
use super::*;
use crate::oracle::{Layout, StDiameterOptions, StDiameterOracle};
use crate::run::Random;
use crate::testing::{cases, graphs, grid, terminals};
use crate::{Control, Error, Graph, Terminals, Vertex, dso};

fn st_diameter(graph: &Graph, terminals: &Terminals, layout: Layout) -> Index {
    let options = StDiameterOptions { layout: Some(layout), ..StDiameterOptions::new(3) };
    Index::Oracle(StDiameterOracle::build(dso::search(graph), terminals, &options, &Control::new()).unwrap())
}

fn small_file() -> (Vec<u8>, Vec<usize>) {
    let graph = grid(2, 3, &[1.0, 2.5], 0);
    to_bytes(&st_diameter(&graph, &Terminals::all(&graph).unwrap(), Layout::Terminal))
}

fn refusal(bytes: &[u8]) -> String {
    match from_bytes(bytes) {
        Err(Error::Format { cause, .. }) => cause,
        other => panic!("not refused as a format error: {:?}", other.err()),
    }
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn oracles_survive_round_trips_and_forgeries(graph in graphs(9, false), seed: u64) {
        let terminals = terminals(&graph, &mut Random::new(seed));
        for layout in [Layout::Full, Layout::Terminal] {
            check(&st_diameter(&graph, &terminals, layout), 100, seed);
        }
    }

    #[test]
    fn dsos_survive_round_trips_and_forgeries(graph in any::<bool>().prop_flat_map(|d| graphs(9, d)), seed: u64) {
        check(&Index::AllPairs(dso::search(&graph)), 20, seed);
        check(&Index::SingleSource(dso::tree_repair(&graph, Vertex(0), &Control::new()).unwrap()), 200, seed);
    }
}

#[test]
fn every_cut_and_every_flipped_bit_is_noticed() {
    let (bytes, _) = small_file();
    for end in 1..bytes.len() {
        assert!(refusal(&bytes[..end]).contains("cut short"), "cut at {end}");
    }
    for at in MAGIC.len()..bytes.len() {
        let mut altered = bytes.clone();
        altered[at] ^= 1 << (at % 8);
        assert!(refusal(&altered).contains("damaged"), "byte {at}");
    }
    assert!(refusal(&[&bytes[..], b"x"].concat()).contains("follow its end"));
    assert!(refusal(b"a,b,1\n").contains("no saved oracle"));
}

#[test]
fn a_newer_version_is_named() {
    let (mut bytes, seals) = small_file();
    bytes[MAGIC.len()] = 3;
    reseal(&mut bytes, &seals);
    assert!(refusal(&bytes).contains("format version 3"));
}

#[test]
fn arrays_longer_than_a_block_come_back() {
    let (mut bytes, control) = (Vec::new(), Control::new());
    let items: Vec<(u32, Option<u128>)> = (0..20_000).map(|i| (i, (i % 3 > 0).then(|| u128::from(i) << 90))).collect();
    let mut writer = Writer::new(&mut bytes, &control).unwrap();
    writer.array(&items).and_then(|()| writer.finish()).unwrap();
    let source = &mut &bytes[..];
    let mut reader = Reader::new(source, bytes.len() as u64, &control).unwrap();
    assert_eq!(reader.array::<(u32, Option<u128>)>().unwrap(), items);
}

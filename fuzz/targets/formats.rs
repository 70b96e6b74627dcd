//! Any bytes give a consistent graph or a printable format error. The first byte picks the format, the second the
//! options; `00` is all defaults.
#![no_main]

use ftdiam::formats::{Column, Format, ReadOptions, Weight, parse};
use ftdiam::{Control, Error};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [format, options, content @ ..] = input else { return };
    let [format, choice] = [format, options].map(|byte| usize::from(byte.wrapping_sub(b'0')));
    let weights = [Weight::Auto, Weight::Hops, Weight::Geo, Weight::Column(Column::Name("length".into()))];
    let options = ReadOptions {
        format: Format::NAMES.get((format % 16).wrapping_sub(1)).map(|&(_, format)| format),
        weight: weights[choice % 4].clone(),
        directed: [None, Some(true), Some(false)][choice / 4 % 3],
        endpoints: (choice >= 192).then_some([Column::Position(1), Column::Position(0)]),
        sheet: None,
    };
    match parse(content, ["", "a.csv", "a.graph", "a.cedge"][format / 16 % 4], &options, &Control::new()) {
        Ok(file) => {
            let n_vertices = file.labels.len();
            assert_eq!(file.graph.n_vertices(), n_vertices + file.zones);
            assert!([0, n_vertices].contains(&file.aliases.len()));
            assert!([0, n_vertices].contains(&file.coordinates.len()));
            assert!(file.keys.is_none_or(|keys| keys.len() == file.graph.n_edges()));
        }
        Err(Error::Format { cause, .. } | Error::Graph(cause)) => {
            assert!(cause.len() < 20_000 && !cause.contains(char::is_control), "{cause:?}");
        }
        Err(other) => panic!("{other:?}"),
    }
});

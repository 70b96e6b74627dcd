//! Any bytes give a consistent graph or a printable format error. The first byte picks the format, the second the
//! options; `00` is all defaults.
#![no_main]

use ftdiam::formats::parts::{DemandFile, ListFile, parse_demands};
use ftdiam::formats::{Column, Format, GraphFile, Naming, ReadOptions, Weight, parse};
use ftdiam::{Control, Edge, Error, Result};

fn check(file: GraphFile) {
    let (n_vertices, n_edges) = (file.labels.len(), file.graph.n_edges() - file.zones);
    assert_eq!(file.graph.n_vertices(), n_vertices + file.zones);
    assert!([0, n_vertices].contains(&file.aliases.len()));
    assert!([0, n_vertices].contains(&file.coordinates.len()));
    assert!(file.keys.is_none_or(|keys| keys.len() == n_edges));

    // Python looks every edge's row up in every column.
    let (links, rows) = (file.graph.links(), file.rows);
    let last_row = Edge::range(n_edges).map(|edge| links.row(edge)).chain(links.merged_rows.iter().copied()).max();
    let sizes = rows.fields.iter().map(|field| field.cells.texts().count()).chain(rows.keys.map(|keys| keys.len()));
    sizes.for_each(|size| assert_eq!(size, last_row.map_or(0, |last| last as usize + 1)));
    assert!(!matches!(rows.naming, Some(Naming::Field(field)) if field >= rows.fields.len()));
    rows.fields.iter().for_each(|field| drop(field.cells.typed(rows.delimiter)));
}

fn check_demands(file: DemandFile) {
    assert!(file.pairs.as_flattened().iter().all(|end| end.index() < file.labels.len()));
    assert!(file.lines.len() == file.labels.len() && [0, file.labels.len()].contains(&file.names.len()));
    assert!(file.volumes.len() == file.pairs.len() && [0, file.pairs.len()].contains(&file.limits.len()));
    assert!(file.volumes.iter().chain(&file.limits).all(|&value| value >= 0.0));
}

fn split_as_list(content: &[u8], control: &Control) -> Result<()> {
    let list = ListFile::open(content, control)?;
    list.delimiters().into_iter().try_for_each(|delimiter| list.rows(delimiter, control).map(drop))
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [format, options, content @ ..] = input else { return };
    let [format, choice] = [format, options].map(|byte| usize::from(byte.wrapping_sub(b'0')));
    let weights = [Weight::Auto, Weight::Hops, Weight::Geo, Weight::Column(Column::Name("length".into()))];
    let options = ReadOptions {
        format: Format::NAMES.get((format % 16).wrapping_sub(1)).map(|&(_, format)| format),
        weight: weights[choice % 4].clone(),
        directed: [None, Some(true), Some(false)][choice / 4 % 3],
        endpoints: (choice >= 192).then_some([Column::Position(1), Column::Position(0)]),
        sheet: (168..192).contains(&choice).then_some(Column::Position(choice / 12 % 2)),
    };
    let (name, control) = (["", "a.csv", "a.graph", "a.cedge"][format / 16 % 4], Control::new());
    let (graph, demands) = (parse(content, name, &options, &control), parse_demands(content, name, &control));
    for outcome in [graph.map(check), demands.map(check_demands), split_as_list(content, &control)] {
        match outcome {
            Ok(()) => {}
            Err(Error::Format { cause, .. } | Error::Graph(cause)) => {
                assert!(cause.len() < 20_000 && !cause.contains(char::is_control), "{cause:?}");
            }
            Err(other) => panic!("{other:?}"),
        }
    }
});

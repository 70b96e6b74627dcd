//! What people call the columns of an edge table.

use crate::formats::attributes::plain_name;

const COLUMNS_SEARCHED: usize = 500;

/// Words for the two ends, the most telling first. They may come with a noun, as in `from_node` or `NodeSource`.
const END_WORDS: [[&str; 2]; 22] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["src", "trg"],
    ["source", "destination"],
    ["source", "dest"],
    ["origin", "destination"],
    ["origin", "dest"],
    ["orig", "dest"],
    ["tail", "head"],
    ["init", "term"],
    ["u", "v"],
    ["start", "end"],
    ["parent", "child"],
    ["von", "nach"],
    ["quelle", "ziel"],
    ["start", "ziel"],
    ["origine", "destination"],
    ["origen", "destino"],
    ["origem", "destino"],
];
/// These count only next to a noun, as in `bus0` or `A end`: alone they are common labels.
const END_MARKS: [[&str; 2]; 6] = [["0", "1"], ["1", "2"], ["a", "b"], ["a", "z"], ["i", "j"], ["f", "t"]];
const NOUNS: [&str; 23] = [
    "", "node", "nodeid", "id", "vertex", "bus", "site", "city", "station", "stop", "stopid", "router", "switch",
    "host", "device", "end", "endpoint", "point", "junction", "name", "location", "airport", "pop",
];
const ROW_IDS: [&str; 14] =
    ["", "id", "edge", "edgeid", "link", "linkid", "line", "index", "no", "nr", "row", "name", "key", "unnamed0"];

/// The columns whose names say that they hold the tails and the heads, such as `from` and `to`.
pub fn endpoint_columns(names: &[&str]) -> Option<[usize; 2]> {
    let names: Vec<String> = names.iter().take(COLUMNS_SEARCHED).map(|name| plain_name(name)).collect();
    let with_noun = |word: &str, noun: &str| {
        names.iter().position(|name| name.strip_prefix(word) == Some(noun) || name.strip_suffix(word) == Some(noun))
    };
    let find = |pairs: &[[&str; 2]], nouns: &[&str]| {
        let mut choices = pairs.iter().flat_map(|pair| nouns.iter().map(move |noun| (pair, noun)));
        choices.find_map(|([tail, head], noun)| Some([with_noun(tail, noun)?, with_noun(head, noun)?]))
    };
    // `start` and `end` are also times, so they give way to `node1` and `node2`.
    let (sure, vague) = END_WORDS.split_at(14);
    find(sure, &NOUNS).or_else(|| find(&END_MARKS, &NOUNS[1..])).or_else(|| find(vague, &NOUNS))
}

/// For a row that is known to be a header: also bare `A` and `B`, or `Ort 1` and `Ort 2`.
pub fn likely_endpoint_columns(names: &[&str]) -> Option<[usize; 2]> {
    let plain: Vec<String> = names.iter().map(|name| plain_name(name)).collect();
    let pairs = plain.windows(2).enumerate().filter(|(_, pair)| {
        END_MARKS.iter().any(|[a, b]| pair[0].strip_suffix(a).is_some_and(|stem| pair[1].strip_suffix(b) == Some(stem)))
    });
    // `x1, x2` further right are more likely measurements.
    let first =
        pairs.map(|(column, _)| column).next().filter(|&column| names[..column].iter().all(|name| is_row_id(name)));
    endpoint_columns(names).or(first.map(|column| [column, column + 1]))
}

pub fn is_row_id(name: &str) -> bool {
    ROW_IDS.contains(&plain_name(name).as_str())
}

//! Which format a file is in. What the content says counts before the extension.

use super::text::{fault, starts_with_any_case};
use super::{Format, metis};
use crate::{Control, Result};

/// In lower case, and without that of the compression.
pub fn extension(name: &str) -> String {
    let name = name.rsplit(['/', '\\']).next().unwrap_or(name).to_ascii_lowercase();
    let plain = [".gz", ".bz2", ".xz"].iter().find_map(|packed| name.strip_suffix(packed)).unwrap_or(&name);
    plain.rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}

pub fn format(text: &str, extension: &str, control: &Control) -> Result<Format> {
    let start = text.trim_start();
    let starts_with = |prefixes: &[&str]| prefixes.iter().any(|prefix| starts_with_any_case(start, prefix));
    let opens_object = start.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with(['"', '}']));
    Ok(match extension {
        _ if starts_with(&["<!doctype html", "<html"]) => return Err(fault("this is a web page, not a graph file")),
        _ if starts_with(&["version https://git-lfs"]) => {
            return Err(fault("this is a Git LFS pointer; fetch the file itself with `git lfs pull`"));
        }
        _ if starts_with(&["*vertices", "*network", "digraph ", "strict digraph ", "strict graph ", "graph {"]) => {
            return Err(fault("Pajek and DOT files are not supported; convert the graph to GraphML or an edge list"));
        }
        _ if starts_with(&["%%MatrixMarket", "%MatrixMarket"]) => Format::MatrixMarket,
        _ if starts_with(&["<?xml", "<graphml", "<!"]) => Format::GraphMl,
        _ if starts_with(&["<NUMBER OF", "<FIRST THRU"]) => Format::Tntp,
        _ if opens_object => Format::NodeLink,
        _ if has_problem_line(start) => Format::Dimacs,
        _ if opens_gml_graph(start) => Format::Gml,
        "csv" | "tsv" => Format::Csv,
        "gml" => Format::Gml,
        "graphml" | "xml" => Format::GraphMl,
        "json" => Format::NodeLink,
        "mtx" => Format::MatrixMarket,
        "tntp" => Format::Tntp,
        "metis" => Format::Metis,
        "gr" | "dimacs" if start.lines().any(|line| line.starts_with("a ") && is_arc(line)) => Format::Dimacs,
        _ if metis::is_likely(text, extension == "graph", control)? => Format::Metis,
        _ => Format::EdgeList,
    })
}

fn is_arc(line: &str) -> bool {
    line.split_whitespace().skip(1).filter(|word| word.parse::<f64>().is_ok()).count() == 3
}

/// `p sp 5 7` after any comments. The edge `p q 5` is one word short of that.
fn has_problem_line(text: &str) -> bool {
    let line = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('c')).unwrap_or("");
    let words: Vec<&str> = line.split_whitespace().take(6).collect();
    match words[..] {
        ["p", "aux", ..] => words.len() > 3,
        ["p", kind, n, m, ..] => kind.len() > 1 && [n, m].iter().all(|word| word.bytes().all(|b| b.is_ascii_digit())),
        _ => false,
    }
}

fn opens_gml_graph(text: &str) -> bool {
    let lines = text.lines().filter(|line| !line.trim_start().starts_with('#'));
    let words: Vec<&str> = lines.flat_map(str::split_whitespace).take(100).collect();
    words.iter().any(|word| word.starts_with("graph["))
        || words.windows(2).any(|pair| pair[0] == "graph" && pair[1].starts_with('['))
}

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

/// For a format that we know but do not read, by its name, its root element or a telling member.
pub fn way_in(format: &str) -> Option<String> {
    let (name, call) = match format {
        "pajek" => ("Pajek", "from_igraph(igraph.Graph.Read_Pajek(path))"),
        "lgl" => ("LGL", "from_igraph(igraph.Graph.Read_Lgl(path, directed=False))"),
        "dot" => ("DOT", "from_networkx(networkx.nx_pydot.read_dot(path))"),
        "gexf" => ("GEXF", "from_networkx(networkx.read_gexf(path))"),
        "osm" => ("OpenStreetMap's XML", "from_networkx(osmnx.graph_from_xml(path))"),
        "elements" => ("Cytoscape's JSON", "from_networkx(networkx.cytoscape_graph(json.load(open(path))))"),
        "adjacency" => ("adjacency JSON", "from_networkx(networkx.adjacency_graph(json.load(open(path))))"),
        // The Python package reads GeoJSON, GeoPackage and Shapefile itself.
        "features" => ("this kind of GIS file", "from_geopandas(geopandas.read_file(path))"),
        "parquet" => ("Parquet", "from_pandas(pandas.read_parquet(path))"),
        "feather" => ("Feather", "from_pandas(pandas.read_feather(path))"),
        _ => return None,
    };
    Some(format!("{name} is not supported: convert it to GraphML or CSV, or in Python use ftdiam.Graph.{call}"))
}

fn refuse(format: Option<&str>) -> Result<()> {
    format.and_then(way_in).map_or(Ok(()), |advice| Err(fault(advice)))
}

pub fn refuse_known_binary(bytes: &[u8]) -> Result<()> {
    let marks: [(&[u8], _); 4] = [
        (b"SQLite format 3\0", "features"),
        (b"\0\0\x27\x0a", "features"),
        (b"PAR1\x15", "parquet"),
        (b"ARROW1\0", "feather"),
    ];
    refuse(marks.into_iter().find(|(mark, _)| bytes.starts_with(mark)).map(|(_, format)| format))
}

fn first_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().take(1000).map(str::trim).filter(|line| !line.is_empty())
}

fn unread_format(text: &str, extension: &str) -> Option<&'static str> {
    let is_comment = |line: &str| line.starts_with(['%', '#', '/']) || line.starts_with("* ") || line.ends_with("*/");
    let mut lines = first_lines(text).filter(|line| !is_comment(line));
    let [first, second] = [(); 2].map(|()| lines.next().unwrap_or(""));
    let starts_with = |prefixes: &[&str]| prefixes.iter().any(|prefix| starts_with_any_case(first, prefix));
    // An edge list may start with a vertex called "graph", and hold NetworkX's `{'weight': 1}`.
    let is_dot = starts_with(&["digraph", "strict digraph", "strict graph", "graph"])
        && [first, second].iter().any(|line| line.contains('{') && !line.contains("{'"))
        && !(opens_gml_graph(first) || first.contains("{}") || first.contains(','));
    let found = [(starts_with(&["*vertices", "*network"]), "pajek"), (is_dot, "dot"), (is_lgl(text, extension), "lgl")];
    found.into_iter().find_map(|(is_it, format)| is_it.then_some(format))
}

/// In LGL, `# a` opens the neighbours of a, so these "comments" name vertices that come up again.
fn is_lgl(text: &str, extension: &str) -> bool {
    let heads = || first_lines(text).filter_map(|line| line.strip_prefix("# "));
    let rows = || first_lines(text).filter(|line| !line.starts_with('#'));
    let neighbours = || rows().map(|line| line.split_once(' ').unwrap_or((line, "1")));
    text.starts_with("# ")
        && !first_lines(text).any(|line| line.contains([',', ';', '|', '\t']))
        && heads().all(|head| !head.contains(' '))
        && neighbours().all(|(_, weight)| weight.parse::<f64>().is_ok())
        && (extension == "lgl" || neighbours().any(|(name, _)| heads().any(|head| head == name)))
}

pub fn format(text: &str, extension: &str, control: &Control) -> Result<Format> {
    let start = text.trim_start();
    let starts_with = |prefixes: &[&str]| prefixes.iter().any(|prefix| starts_with_any_case(start, prefix));
    let opens_object = start.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with(['"', '}']));
    refuse(unread_format(start, extension))?;
    Ok(match extension {
        _ if starts_with(&["<!doctype html", "<html"]) => return Err(fault("this is a web page, not a graph file")),
        _ if starts_with(&["version https://git-lfs"]) => {
            return Err(fault("this is a Git LFS pointer; fetch the file itself with `git lfs pull`"));
        }
        _ if starts_with(&["%%MatrixMarket", "%MatrixMarket"]) => Format::MatrixMarket,
        _ if starts_with(&["?SNDlib", "NODES ("])
            || (extension != "graphml" && start.starts_with('<') && start.contains("<networkStructure")) =>
        {
            Format::Sndlib
        }
        _ if starts_with(&["<?xml", "<graphml", "<gexf", "<osm", "<!"]) => Format::GraphMl,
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

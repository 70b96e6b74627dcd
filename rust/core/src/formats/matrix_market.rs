//! Matrix Market in coordinate form. Every stored entry is an edge, also a zero or a repeat.

use super::Weight;
use super::draft::{Draft, Orientation};
use super::numbered::{Numbered, count, own_field};
use super::text::{content_lines, fault, fault_on, quote};
use crate::graph::pairing::mirrors;
use crate::{Control, Result};

pub fn parse(text: &str, weight: &Weight, control: &Control) -> Result<Draft> {
    let (banner_line, banner) = (1..).zip(text.lines()).find(|(_, line)| !line.trim().is_empty()).unwrap_or((1, ""));
    let refuse = |cause: String| Err(fault_on(banner_line, cause));
    let words: Vec<String> = banner.split_whitespace().take(6).map(str::to_ascii_lowercase).collect();
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let ["%%matrixmarket" | "%matrixmarket", "matrix", layout, field, symmetry] = words[..] else {
        return refuse(format!(
            "expected `%%MatrixMarket matrix coordinate real general` or the like, not {}",
            quote(banner)
        ));
    };
    if layout != "coordinate" {
        return refuse(format!(
            "the layout {} cannot tell a length of 0 from no edge; save a sparse matrix",
            quote(layout)
        ));
    }
    let with_length = match field {
        "real" | "double" | "integer" | "unsigned-integer" => true,
        "pattern" => false,
        _ => return refuse(format!("{} entries are no lengths", quote(field))),
    };
    let orientation = match symmetry {
        "general" => Orientation::Directed,
        "symmetric" | "hermitian" => Orientation::Undirected,
        _ => return refuse(format!("a graph's matrix is general or symmetric, not {}", quote(symmetry))),
    };

    let mut lines = content_lines(text, '%', control);
    let (size_line, size) = lines.next().ok_or_else(|| fault("there is no line `rows columns entries`"))??;
    let [rows, columns, entries] = size.split_whitespace().take(4).collect::<Vec<_>>()[..] else {
        return Err(fault_on(size_line, format!("expected `rows columns entries`, not {}", quote(size))));
    };
    let (rows, columns) = (count(rows, "rows", size_line)?, count(columns, "columns", size_line)?);
    if rows != columns {
        return Err(fault_on(size_line, format!("a graph's matrix is square, but this one is {rows} by {columns}")));
    }
    let field = own_field(weight, with_length.then_some("weight"))?;
    let mut edges =
        Numbered::new([rows, count(entries, "entries", size_line)?], size_line, orientation, field, control)?;
    for line in lines {
        let (number, line) = line?;
        edges.push_words(line.split_ascii_whitespace(), with_length, number)?;
    }
    let mut draft = edges.finish()?;
    // Some programs write both triangles of a symmetric matrix, and the mirrored entry is no second edge.
    let has_both_triangles = draft.ends.iter().any(|[u, v]| u < v) && draft.ends.iter().any(|[u, v]| u > v);
    if symmetry != "general" && has_both_triangles {
        draft.lengths.resize(draft.ends.len(), 1.0);
        draft.merge(&mirrors(rows, &draft.ends, &draft.lengths, control)?);
    }
    Ok(draft)
}

//! Rows that have the shape of an edge and are none. They show only in how they fit the whole graph.

use super::header::header_or_edge;
use super::rows::Row;
use crate::formats::Labels;
use crate::formats::decimals::is_number;
use crate::formats::draft::Draft;
use crate::formats::text::fault_on;
use crate::{Result, Vertex};

const AS_EDGE: &str = "delete it, or for an edge pass source=0 and target=1";

pub fn says_total(cell: &str) -> bool {
    ["total", "totals", "grand total", "sum"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// In a table without a header: an unknown header over labels, a line `vertices edges`, or the numbers of the columns.
pub fn check_first_row(row: &Row, is_delimited: bool, draft: &mut Draft) -> Result<()> {
    let cells: Vec<&str> = row.filled().collect();
    let (n_vertices, n_others) = (draft.labels.len(), draft.ends.len().saturating_sub(1));
    let is_alone = draft.ends.iter().skip(1).flatten().all(|&end| end > Vertex(1));
    let is_word = |cell: &&str| cell.chars().count() > 2 && !cell.contains(|letter: char| letter.is_ascii_digit());
    if is_alone && n_vertices < 2 * n_others + 2 && cells.iter().all(is_word) {
        return Err(fault_on(row.line, header_or_edge(&cells)));
    }
    if let Some(is_likely) = counts_the_rest(&cells, is_alone, draft) {
        let doubt = format!("the first row could count the vertices and edges; {AS_EDGE}");
        if is_likely {
            return Err(fault_on(row.line, doubt));
        }
        draft.warnings.push(doubt);
    }
    // `0,1` is also the most common first edge, so it is doubted only where nothing else meets it.
    if is_delimited && n_others > 0 && (cells == ["0", "1", "2"] || (cells == ["0", "1"] && is_alone)) {
        let doubt = "the first row is read as an edge, but could be the numbers that pandas writes above columns";
        draft.warnings.push(format!("{doubt}; {AS_EDGE}"));
    }
    Ok(())
}

/// `None` unless the row could be `n m` or `n n m`. In a short table, that is as likely chance.
fn counts_the_rest(cells: &[&str], is_alone: bool, draft: &Draft) -> Option<bool> {
    let numbers: Vec<usize> = cells.iter().map(|cell| cell.parse().ok()).collect::<Option<_>>()?;
    let (n, m) = match numbers[..] {
        [n, m] => (n, m),
        [n, columns, m] if n == columns => (n, m),
        _ => return None,
    };
    let (others, Labels::Integers(ids)) = (&draft.ends[1..], &draft.labels) else { return None };
    let highest = others.as_flattened().iter().map(|&end| ids[end]).max()?;
    let is_size = [0, 1].contains(&(n as i64).wrapping_sub(highest));
    if m == others.len() && others.len() >= 10 && cells.len() == 2 && n.abs_diff(ids.len()) <= 2 {
        return Some(true);
    }
    let is_count = m == others.len() || (others.len() >= 10 && (m == 2 * others.len() || 2 * m == others.len()));
    let is_cut_short = is_alone && others.len() >= 10 && m > others.len() && n as i64 >= highest;
    ((is_count && m >= 2 && (is_size || n + 1 == ids.len() || is_alone)) || is_cut_short).then_some(false)
}

/// Totals in the last row: its length is the sum of all others, and its source is new and says so or is a sum too.
pub fn check_last_row(line: u64, draft: &Draft) -> Result<()> {
    let [others @ .., [tail, head]] = &draft.ends[..] else { return Ok(()) };
    let looks_like_totals = match &draft.labels {
        Labels::Texts(texts) => says_total(&texts[*tail]) && (says_total(&texts[*head]) || is_number(&texts[*head])),
        Labels::Integers(ids) => {
            let sum = |end: usize| others.iter().map(|ends| i128::from(ids[ends[end]])).sum::<i128>();
            others.len() > 2 && [sum(0), sum(1)] == [*tail, *head].map(|end| i128::from(ids[end]))
        }
        _ => false,
    };
    let adds_up = |(last, others): (&f64, &[f64])| (others.iter().sum::<f64>() - last).abs() <= 1e-3 * last;
    if looks_like_totals
        && !others.is_empty()
        && !others.as_flattened().contains(tail)
        && draft.lengths.split_last().is_none_or(adds_up)
    {
        let advice = "delete it, or for an edge pick the columns with source= and target=";
        return Err(fault_on(line, format!("this row could hold totals; {advice}")));
    }
    Ok(())
}

//! One vertex that a table spells in two ways, where that is certain enough to mend.

use std::borrow::Cow;

use foldhash::HashSet;
use unicode_normalization::UnicodeNormalization;

use crate::Vertex;
use crate::formats::Labels;
use crate::formats::draft::Draft;
use crate::formats::labels::{Interner, plain_integer};
use crate::formats::text::quote;

/// An accent can be part of its letter or a character of its own.
#[inline]
pub fn composed(label: &str) -> Cow<'_, str> {
    if label.is_ascii() { label.into() } else { label.nfc().collect() }
}

/// `7.0` from pandas or a spreadsheet, or `7.000000e+00` from NumPy.
fn whole_float(text: &str) -> Option<i64> {
    match text.split_once(['.', ','])? {
        (whole, "0" | "00") => plain_integer(whole),
        (_, rest) if rest.contains("0e+") => {
            text.parse().ok().filter(|value: &f64| value.fract() == 0.0 && value.abs() < 1e15).map(|value| value as i64)
        }
        _ => None,
    }
}

/// A whole column of integers that passed through floating point is integers again. Any other mixture stays text.
pub fn unify_numbers(draft: &mut Draft) {
    let Labels::Texts(texts) = &draft.labels else { return };
    let is_all =
        |end: usize, read: fn(&str) -> Option<i64>| draft.ends.iter().all(|ends| read(&texts[ends[end]]).is_some());
    if (0..2).all(|end| is_all(end, plain_integer) || is_all(end, whole_float)) {
        let mut ids = Interner::default();
        let integers = texts.iter().filter_map(|text| plain_integer(text).or_else(|| whole_float(text)));
        let renumbered: Vec<Vertex> = integers.map(|integer| ids.intern(&integer.to_string())).collect();
        draft.ends.iter_mut().flatten().for_each(|end| *end = renumbered[*end]);
        draft.labels = ids.into_labels();
        return;
    }
    let integers: HashSet<i64> = texts.iter().filter_map(|text| plain_integer(text)).collect();
    let twice = texts.iter().find_map(|text| Some((text, whole_float(text).filter(|whole| integers.contains(whole))?)));
    draft.warnings.extend(twice.map(|(text, whole)| format!("'{whole}' and {} are read as two vertices", quote(text))));
}

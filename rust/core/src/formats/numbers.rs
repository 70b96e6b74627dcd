//! Lengths in text.

use super::text::quote;

pub const COUNT_HOPS: &str = "to count hops, pass weight=None";

/// A number with a decimal point, or `inf`. An integer that is no `f64` is rounded up.
#[inline]
pub fn number(text: &str) -> Option<f64> {
    if let Ok(integer) = text.parse::<u64>() {
        let nearest = integer as f64;
        return Some(if (nearest as u128) < u128::from(integer) { nearest.next_up() } else { nearest });
    }
    let overflowed =
        |value: f64| value.is_infinite() && text.ends_with(|letter: char| letter.is_ascii_digit() || letter == '.');
    text.parse().ok().filter(|&value: &f64| !value.is_nan() && !overflowed(value))
}

#[inline]
pub fn length(text: &str) -> Option<f64> {
    number(text).filter(|&value| value >= 0.0)
}

/// Why `text` is no [`length`] for the edge between these two, which are ready to be shown.
pub fn bad_length([tail, head]: [&str; 2], text: &str) -> String {
    let problem = match text {
        "" => "has no length".to_owned(),
        _ if text.starts_with('-') => format!("has length {}, but a length must be zero or more", quote(text)),
        _ => format!("has length {}, which is no number", quote(text)),
    };
    format!("the edge ({tail}, {head}) {problem}; {COUNT_HOPS}")
}

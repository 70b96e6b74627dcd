//! Lengths in text.

use super::text::quote;

pub const COUNT_HOPS: &str = "to count hops, pass weight=None";

/// A number with a decimal point, or `inf`. An integer that is no `f64` is rounded up.
#[inline]
pub fn number(text: &str) -> Option<f64> {
    if let Ok(integer) = text.parse::<u64>() {
        return Some(at_least(integer.into()));
    }
    let overflowed =
        |value: f64| value.is_infinite() && text.ends_with(|letter: char| letter.is_ascii_digit() || letter == '.');
    text.parse().ok().filter(|&value: &f64| !value.is_nan() && !overflowed(value))
}

/// The least `f64` that is not below `integer`.
#[inline]
pub fn at_least(integer: i128) -> f64 {
    if let Ok(small) = i32::try_from(integer) {
        return small.into();
    }
    let nearest = integer as f64;
    if (nearest as i128) < integer { nearest.next_up() } else { nearest }
}

#[inline]
pub fn length(text: &str) -> Option<f64> {
    number(text).filter(|&value| value >= 0.0)
}

/// Why `text` is no [`length`] for `edge`, which is described.
pub fn bad_length(edge: &str, text: &str) -> String {
    let problem = match text {
        "" => "has no length".to_owned(),
        _ if text.starts_with('-') && text.len() > 1 => {
            format!("has length {}, but a length must be zero or more", quote(text))
        }
        _ => format!("has length {}, which is no number", quote(text)),
    };
    format!("{edge} {problem}; {COUNT_HOPS}")
}

//! Between users' floating-point lengths and the integers that we compute in.
//!
//! Floating-point sums depend on their order, so two searches could disagree about a shortest path. Lengths that are
//! short decimals become integers exactly. All others are rounded *up* to a binary unit, by less than 1e-9 of their
//! size, so that no answer falls below the truth.

use super::Length;
use crate::{Error, Result};

/// Up to here every integer is an `f64`.
const EXACT_INTEGERS: f64 = (1u64 << 53) as f64;
/// Decimals of up to 15 digits survive the trip through an `f64`.
const SHORT_DECIMALS: f64 = 1e15;
/// The shortest length spans 2³¹ binary units or more, which keeps rounding below 5e-10.
const PRECISION_BITS: i32 = 31;
/// Leaves room for the sums of several distances that oracles return.
const LONGEST_PATH: f64 = 1e300;
/// Every power of ten that is an `f64`.
const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
    1e21, 1e22,
];

/// How many integer units make a length of 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    /// 10 to this power.
    Decimal(u8),
    /// 2 to this power.
    Binary(i32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Width {
    U32,
    U64,
    U128,
}

impl Width {
    /// Simple paths stay below 2 to this power: a quarter of the type's range, less a little for rounding.
    fn path_bits(self) -> f64 {
        match self {
            Self::U32 => 29.99,
            Self::U64 => 61.99,
            Self::U128 => 125.99,
        }
    }
}

impl Scale {
    /// The scale and integer type for a graph whose usable edges have these lengths.
    pub(super) fn fit(lengths: impl Iterator<Item = f64>, n_vertices: usize) -> Result<(Self, Width)> {
        let (mut shortest, mut longest, mut total, mut places) = (f64::INFINITY, 0.0f64, 0.0, Some(0));
        for length in lengths.filter(|&length| length > 0.0) {
            (shortest, longest, total) = (shortest.min(length), longest.max(length), total + length);
            places = places.and_then(|places: u8| Some(places.max(as_decimal(length)?.1)));
        }
        let longest_path = total.min(longest * n_vertices as f64);
        if longest_path > LONGEST_PATH {
            return Err(Error::Graph(format!(
                "lengths of up to {longest:e} are too large to add up; give an unusable edge the length inf"
            )));
        }
        let path_bits = longest_path.log2();
        let decimal = places.and_then(|places| {
            let bits = path_bits + POWERS_OF_TEN[usize::from(places)].log2();
            let width = [Width::U32, Width::U64, Width::U128].into_iter().find(|width| bits < width.path_bits())?;
            Some((Self::Decimal(places), width))
        });
        let binary = |width: Width| {
            let exponent = (width.path_bits() - path_bits).floor();
            (shortest.log2() + exponent >= f64::from(PRECISION_BITS)).then_some((Self::Binary(exponent as i32), width))
        };
        decimal.or_else(|| binary(Width::U64)).or_else(|| binary(Width::U128)).ok_or_else(|| {
            Error::Graph(format!(
                "lengths from {shortest:e} to {longest:e} span too many orders of magnitude to add up accurately; \
                 round the smallest to 0, or give an unusable edge the length inf"
            ))
        })
    }

    /// A length in units, rounded up. `u128::MAX` if it is too long.
    #[inline]
    pub(crate) fn encode(self, length: f64) -> u128 {
        match self {
            Self::Decimal(places) => match as_decimal(length).filter(|&(_, own_places)| own_places <= places) {
                Some((digits, own_places)) => (digits as u128).saturating_mul(10u128.pow((places - own_places).into())),
                None => self.least_above(length.next_down()),
            },
            Self::Binary(exponent) => times_power_of_two(length, exponent).ceil() as u128,
        }
    }

    /// The least number of units that decodes to more than `limit`, which is zero or more.
    pub(crate) fn least_above(self, limit: f64) -> u128 {
        let mut low = self.floor::<u128>(limit);
        let mut high = low.saturating_add(2 + (low >> 48));
        while low < high {
            let middle = low.midpoint(high);
            if self.decode(middle) > limit { high = middle } else { low = middle + 1 }
        }
        low
    }

    /// For amounts that are only added to each other, and whose sum must stay below 2⁶³. Any can be fitted.
    pub(crate) fn fit_amounts(amounts: &[f64]) -> Self {
        let total_bits = amounts.iter().sum::<f64>().log2();
        let places = amounts.iter().try_fold(0, |places: u8, &amount| Some(places.max(as_decimal(amount)?.1)));
        match places.filter(|&places| total_bits + POWERS_OF_TEN[usize::from(places)].log2() < 62.0) {
            Some(places) => Self::Decimal(places),
            None => Self::Binary((62.0 - total_bits).floor() as i32),
        }
    }

    /// A sum of products of a number in this scale and one in `other`.
    #[inline]
    pub(crate) fn decode_product(self, other: Self, units: u128) -> f64 {
        match (self, other) {
            (Self::Decimal(a), Self::Decimal(b)) if usize::from(a + b) < POWERS_OF_TEN.len() => {
                Self::Decimal(a + b).decode(units)
            }
            _ => self.decode(units) * other.decode(1u32),
        }
    }

    /// A distance in the user's terms: the nearest `f64` to a decimal fraction, otherwise rounded up.
    #[inline]
    pub fn decode<W: Length>(self, distance: W) -> f64 {
        if !distance.is_finite() {
            return f64::INFINITY;
        }
        let units = distance.units();
        match self {
            Self::Decimal(places) if units <= 1 << 53 => units as u64 as f64 / POWERS_OF_TEN[usize::from(places)],
            Self::Decimal(0) => round_up(units),
            // Converting and then dividing would round twice.
            Self::Decimal(places) => format!("{units}e-{places}").parse().unwrap_or(f64::INFINITY),
            Self::Binary(exponent) => times_power_of_two(round_up(units), -exponent),
        }
    }

    /// A number of units such that all distances below it decode to less than `length`. It is the largest such number,
    /// unless units are finer than an `f64` can tell.
    #[inline]
    pub fn floor<W: Length>(self, length: f64) -> W {
        if length.is_nan() || length <= 0.0 {
            return W::ZERO;
        }
        let units = match self {
            Self::Decimal(places) => length * POWERS_OF_TEN[usize::from(places)],
            Self::Binary(exponent) => times_power_of_two(length, exponent),
        };
        let low = W::from_units((units * (1.0 - 4.0 * f64::EPSILON)) as u128);
        if self.decode(low) < length { low.plus(W::from_units(1)) } else { low }
    }

    /// Adds distances in the user's terms so that 0.1 + 0.2 is 0.3, and so that rounding never lowers the sum.
    pub fn sum(self, terms: &[f64]) -> f64 {
        let rounded_up = || terms.iter().fold(0.0, |sum, &term| add_rounding_up(sum, term));
        let Self::Decimal(places) = self else { return rounded_up() };
        let per_length = POWERS_OF_TEN[usize::from(places)];
        let (mut total, mut whole_units) = (0.0, true);
        for term in terms {
            let units = term * per_length;
            // True distances are whole units, so this only undoes the rounding in a DSO's own sums.
            whole_units &= (units - units.round()).abs() <= units * 1e-13;
            total += units.round();
        }
        let terms_were_rounded = places > 0 && total >= SHORT_DECIMALS;
        if whole_units && !terms_were_rounded && total < EXACT_INTEGERS {
            total / per_length
        } else if terms_were_rounded && terms.iter().filter(|&&term| term > 0.0).count() > 1 {
            rounded_up().next_up()
        } else {
            rounded_up()
        }
    }
}

/// The digits and decimal places of an integer or a short decimal.
fn as_decimal(length: f64) -> Option<(f64, u8)> {
    if length == (length as u64) as f64 || length.fract() == 0.0 {
        return Some((length, 0));
    }
    (1..)
        .zip(&POWERS_OF_TEN[1..])
        .map(|(places, power)| ((length * power).round(), places, power))
        .take_while(|&(digits, ..)| digits < SHORT_DECIMALS)
        .find_map(|(digits, places, power)| (digits / power == length).then_some((digits, places)))
}

fn round_up(units: u128) -> f64 {
    let nearest = units as f64;
    if (nearest as u128) < units { nearest.next_up() } else { nearest }
}

fn add_rounding_up(a: f64, b: f64) -> f64 {
    let sum = a + b;
    if sum - a.max(b) < a.min(b) { sum.next_up() } else { sum }
}

/// In two steps, because the power itself may be out of range.
fn times_power_of_two(value: f64, exponent: i32) -> f64 {
    let power = |exponent: i32| f64::from_bits(((exponent + 1023) as u64) << 52);
    value * power(exponent / 2) * power(exponent - exponent / 2)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn fit(lengths: &[f64]) -> Result<(Scale, Width)> {
        Scale::fit(lengths.iter().copied(), lengths.len() + 1)
    }

    #[test]
    fn the_narrowest_exact_scale_is_chosen() {
        assert_eq!(fit(&[]).unwrap(), (Scale::Decimal(0), Width::U32));
        assert_eq!(fit(&[5597.29, 0.1, 0.0]).unwrap(), (Scale::Decimal(2), Width::U32));
        assert_eq!(fit(&[1e12, 1.0]).unwrap(), (Scale::Decimal(0), Width::U64));
        assert_eq!(fit(&[1e12, 1e-9]).unwrap(), (Scale::Decimal(9), Width::U128));
        assert!(matches!(fit(&[1.0 / 3.0, 2.0]).unwrap(), (Scale::Binary(_), Width::U64)));
        assert!(matches!(fit(&[1e-9 / 3.0, 1e12]).unwrap(), (Scale::Binary(_), Width::U128)));
    }

    #[test]
    fn lengths_that_cannot_be_added_are_refused() {
        assert!(matches!(fit(&[1e-30, 1e30]), Err(Error::Graph(_))));
        assert!(matches!(fit(&[f64::MAX, f64::MAX]), Err(Error::Graph(_))));
    }

    #[test]
    fn sums_are_decimal_and_never_too_low() {
        assert_eq!(Scale::Decimal(1).sum(&[0.1, 0.2]), 0.3);
        assert_eq!(Scale::Decimal(1).sum(&[0.1, 0.7]), 0.8);
        assert_eq!(Scale::Decimal(0).sum(&[5.0, 7.5]), 12.5);
        assert_eq!(Scale::Decimal(0).sum(&[EXACT_INTEGERS, 1.0]), EXACT_INTEGERS + 2.0);
        assert_eq!(Scale::Decimal(2).sum(&[1.0, f64::INFINITY]), f64::INFINITY);
        assert_eq!(Scale::Binary(40).sum(&[1.0, 1e-20]), 1.0f64.next_up());
    }

    #[test]
    fn a_length_that_is_finer_than_the_unit_is_rounded_up() {
        let encoded = [0.3, 0.31, 0.1 + 0.2, 1e-30, 7.0, 1e300].map(|length| Scale::Decimal(1).encode(length));
        assert_eq!(encoded, [3, 4, 4, 1, 70, u128::MAX]);
    }

    proptest! {
        #![proptest_config(crate::testing::cases(500))]

        #[test]
        fn the_least_above_a_limit_is_exact(limit in 0.0..1e6f64, places in 0..23u8, exponent in -5..100i32) {
            for scale in [Scale::Decimal(places), Scale::Binary(exponent)] {
                for limit in [limit, limit.round(), 0.0] {
                    let least = scale.least_above(limit);
                    prop_assert!(scale.decode(least - 1) <= limit && limit < scale.decode(least));
                }
            }
        }

        #[test]
        fn a_length_comes_back_no_lower_and_barely_higher(
            magnitude in -320.0..270.0f64,
            spread in prop::collection::vec(0.0..25.0f64, 1..6),
        ) {
            let lengths: Vec<f64> = spread.iter().map(|offset| 10f64.powf(magnitude + offset)).collect();
            let (scale, _) = fit(&lengths).unwrap();
            for length in lengths {
                let back = scale.decode(scale.encode(length));
                prop_assert!(length <= back && back <= length * (1.0 + 1e-9), "{length} became {back}");
            }
        }
    }
}

//! Typical values of measurements.

use std::ops::{Add, Sub};

/// As `f64::max` where `one` is a number. That spends most of its time on NaN, and in wasm is a call.
#[inline(always)]
pub fn greater(one: f64, other: f64) -> f64 {
    if other > one { other } else { one }
}

/// The value that this share of the finite values lies below. NaN if there are none.
pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.retain(|value| value.is_finite());
    let Some(last) = values.len().checked_sub(1) else { return f64::NAN };
    *values.select_nth_unstable_by((last as f64 * share).round() as usize, f64::total_cmp).1
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

/// Zero if there are no values.
pub fn root_mean_square(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value * value, count + 1.0));
    (sum / f64::max(count, 1.0)).sqrt()
}

/// Smooths values, and then adds back the smoothed rest, so that a steady bend is kept (Tukey's twicing).
pub fn twiced<T: Copy + Add<Output = T> + Sub<Output = T>>(values: &[T], smooth: impl Fn(Vec<T>) -> Vec<T>) -> Vec<T> {
    let first = smooth(values.to_vec());
    let rest = smooth(values.iter().zip(&first).map(|(&own, &smooth)| own - smooth).collect());
    first.into_iter().zip(rest).map(|(first, rest)| first + rest).collect()
}

/// Rounded to this many significant digits.
pub fn significant(value: f64, digits: i32) -> f64 {
    let places = f64::from(digits - 1) - libm::log10(value.abs()).floor();
    // Only whole powers of ten are exact.
    let scale = libm::exp10(places.abs());
    match places {
        _ if !scale.is_finite() => value,
        0.0.. => (value * scale).round() / scale,
        _ => (value / scale).round() * scale,
    }
}

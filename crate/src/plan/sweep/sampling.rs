//! Even samples, tables of them, and the best among them.

/// The value at `x` of the polyline through `table`, whose rows ascend in the column `key`.
pub fn look_up(table: &[[f64; 2]], key: usize, x: f64) -> f64 {
    let row = table.partition_point(|row| row[key] <= x).clamp(1, table.len() - 1);
    let [before, after] = [table[row - 1], table[row]];
    let share = ((x - before[key]) / (after[key] - before[key]).max(1e-15)).clamp(0.0, 1.0);
    before[1 - key] + share * (after[1 - key] - before[1 - key])
}

/// `steps + 1` evenly spread shares, from 0 to 1.
pub fn shares(steps: usize) -> impl Iterator<Item = f64> + Clone {
    (0..=steps).map(move |step| step as f64 / steps as f64)
}

/// The item for which `cost` is least; the first of equals.
pub fn least<T>(items: impl IntoIterator<Item = T>, cost: impl Fn(&T) -> f64) -> Option<T> {
    items.into_iter().map(|item| (cost(&item), item)).min_by(|one, other| one.0.total_cmp(&other.0)).map(|best| best.1)
}

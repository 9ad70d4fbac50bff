//! Sorting in linear time, for a mesh's edges and faces.

/// The items in ascending order. `bucket` is below `buckets`, and never falls as items rise.
pub fn sorted<T: Ord + Copy + Default>(
    items: impl Iterator<Item = T> + Clone,
    buckets: usize,
    bucket: impl Fn(&T) -> usize,
) -> Vec<T> {
    let mut ends = vec![0u32; buckets + 1];
    items.clone().for_each(|item| ends[bucket(&item) + 1] += 1);
    (1..ends.len()).for_each(|index| ends[index] += ends[index - 1]);
    let mut sorted = vec![T::default(); ends[buckets] as usize];
    items.for_each(|item| {
        let end = &mut ends[bucket(&item)];
        sorted[*end as usize] = item;
        *end += 1;
    });
    let mut start = 0;
    for end in ends {
        sorted[start..end as usize].sort_unstable();
        start = end as usize;
    }
    sorted
}

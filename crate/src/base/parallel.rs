//! Ordered maps that use threads where there are any. Results never depend on the thread count.

#[cfg(feature = "parallel")]
pub fn map_range<U: Send>(count: usize, work: impl Fn(usize) -> U + Sync) -> Vec<U> {
    use rayon::prelude::*;
    (0..count).into_par_iter().map(&work).collect()
}

#[cfg(not(feature = "parallel"))]
pub fn map_range<U: Send>(count: usize, work: impl Fn(usize) -> U + Sync) -> Vec<U> {
    (0..count).map(work).collect()
}

pub fn map<T: Sync, U: Send>(items: &[T], work: impl Fn(&T) -> U + Sync) -> Vec<U> {
    map_range(items.len(), |index| work(&items[index]))
}

#[cfg(feature = "parallel")]
pub fn map_mut<T: Send, U: Send>(items: &mut [T], work: impl Fn(&mut T) -> U + Sync) -> Vec<U> {
    use rayon::prelude::*;
    items.par_iter_mut().map(&work).collect()
}

#[cfg(not(feature = "parallel"))]
pub fn map_mut<T: Send, U: Send>(items: &mut [T], work: impl Fn(&mut T) -> U + Sync) -> Vec<U> {
    items.iter_mut().map(work).collect()
}

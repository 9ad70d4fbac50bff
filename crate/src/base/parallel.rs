//! Ordered maps, and pairs of jobs, that use threads where there are any. Results never depend on the thread count.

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

/// Does two jobs on `count` things, side by side if they are many. Unlike the maps, it takes up no other work while it
/// waits, so it is safe within a `OnceLock` that such work may ask for.
#[cfg(feature = "parallel")]
pub fn both<T: Send, U>(count: usize, one: impl FnOnce() -> T + Send, other: impl FnOnce() -> U) -> (T, U) {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    /// A thread takes as long to start as a few thousand things take to sort.
    const WORTH_A_THREAD: usize = 30_000;
    /// Jobs that halve themselves would start hundreds, if they were not counted.
    static STARTED: AtomicUsize = AtomicUsize::new(0);

    if count < WORTH_A_THREAD || STARTED.load(Relaxed) >= 2 * (rayon::current_num_threads() - 1) {
        return (one(), other());
    }
    STARTED.fetch_add(1, Relaxed);
    let (one, other) = std::thread::scope(|scope| {
        let (one, other) = (scope.spawn(one), other());
        (one.join(), other)
    });
    STARTED.fetch_sub(1, Relaxed);
    (one.unwrap_or_else(|panic| std::panic::resume_unwind(panic)), other)
}

#[cfg(not(feature = "parallel"))]
pub fn both<T: Send, U>(_: usize, one: impl FnOnce() -> T + Send, other: impl FnOnce() -> U) -> (T, U) {
    (one(), other())
}

//! Stable sorts that share their code.
//!
//! The standard library compiles its sort anew for each closure, which is 2 kB of the page's download each time. These
//! sort indices through one copy. Where a sort is much of a stage's time, use the library's.

use std::cmp::Ordering;

pub trait Order<T> {
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.order_by(|one, other| key(one).cmp(&key(other)));
    }
}

impl<T> Order<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        if self.len() > 1 {
            let swaps = swaps(self.len(), &mut |one, other| compare(&self[one], &self[other]));
            swaps.into_iter().enumerate().for_each(|(at, other)| self.swap(at, other));
        }
    }
}

/// For each place in turn, the one to swap it with.
#[inline(never)]
fn swaps(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|&one, &other| compare(one, other));
    // Where each item lies by now, and which lies at each place.
    let (mut places, mut items): (Vec<usize>, Vec<usize>) = (0..count).map(|at| (at, at)).unzip();
    for (at, source) in sources.iter_mut().enumerate() {
        *source = places[*source];
        (places[items[at]], items[*source]) = (*source, items[at]);
    }
    sources
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_standard_sort_also_on_ties() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in 0..80 {
            let mut own: Vec<(u8, usize)> = (0..count).map(|at| (random.u8(..12), at)).collect();
            let mut expected = own.clone();
            own.order_by_key(|pair| pair.0);
            expected.sort_by_key(|pair| pair.0);
            assert_eq!(own, expected);
        }
    }
}

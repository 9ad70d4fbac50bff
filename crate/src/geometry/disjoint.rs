//! Union-find, for connected components.

use crate::base::order::Order;

pub struct DisjointSets {
    parent: Vec<u32>,
}

impl DisjointSets {
    pub fn new(count: usize) -> Self {
        Self { parent: (0..count as u32).collect() }
    }

    /// The lowest member of the item's set.
    pub fn root(&mut self, mut item: usize) -> usize {
        while self.parent[item] as usize != item {
            self.parent[item] = self.parent[self.parent[item] as usize];
            item = self.parent[item] as usize;
        }
        item
    }

    /// Whether the item is in the set with this root. Most items lie right under theirs.
    #[inline]
    pub fn is_under(&mut self, item: usize, root: usize) -> bool {
        self.parent[item] as usize == root || self.root(item) == root
    }

    /// Returns whether the two were apart.
    pub fn join(&mut self, one: usize, other: usize) -> bool {
        let (one, other) = (self.root(one), self.root(other));
        self.parent[one.max(other)] = one.min(other) as u32;
        one != other
    }

    /// The sets, largest first. `members` are all of their items, in rising order.
    pub fn groups(mut self, members: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
        let (mut groups, mut number_of) = (Vec::<Vec<usize>>::new(), vec![0; self.parent.len()]);
        for item in members {
            let root = self.root(item);
            if root == item {
                number_of[root] = groups.len();
                groups.push(Vec::new());
            }
            groups[number_of[root]].push(item);
        }
        groups.order_by_key(|group| std::cmp::Reverse(group.len()));
        groups
    }
}

//! Sizes an SVG with every `use` in place, before the parser copies any.

use std::collections::BTreeMap;

use crate::Result;
use crate::read::limits::{self, DEEPEST};
use crate::read::xml::Element;

struct Node {
    depth: usize,
    /// No more than it has: a cubic takes six numbers.
    points: u64,
    target: Option<String>,
}

/// The elements, in the file's order.
#[derive(Default)]
pub struct Copies {
    nodes: Vec<Node>,
    ids: BTreeMap<String, Vec<usize>>,
}

impl Copies {
    pub fn add(&mut self, element: &Element) -> Result<()> {
        let data = element.attribute("d").or(element.attribute("points")).unwrap_or_default();
        let numbers =
            data.split(|letter: char| !letter.is_ascii_digit() && letter != '.').filter(|word| !word.is_empty());
        let points = (numbers.count() / 7).max(data.matches(['L', 'l', 'H', 'h', 'V', 'v', 'Z', 'z']).count()) as u64;
        let target = element.attribute("href").map(|link| link.trim().trim_start_matches('#').to_owned());
        if let Some(id) = element.attribute("id") {
            self.ids.entry(id.into_owned()).or_default().push(self.nodes.len());
        }
        self.nodes.push(Node { depth: element.depth, points, target: target.filter(|_| element.name() == "use") });
        limits::PLACEMENTS.check(self.nodes.len()).map(drop)
    }

    pub fn check(&self) -> Result<()> {
        let [elements, points] = self.size(0, 0, &mut BTreeMap::new());
        limits::PLACEMENTS.check(elements)?;
        limits::DRAWING_POINTS.check(points).map(drop)
    }

    /// The elements and points of an element with all that it holds or uses. The parser cuts circles and depth.
    fn size(&self, start: usize, depth: usize, known: &mut BTreeMap<usize, [u64; 2]>) -> [u64; 2] {
        let Some(first) = self.nodes.get(start).filter(|_| depth <= 2 * DEEPEST) else { return [0; 2] };
        if let Some(&size) = known.get(&start) {
            return size;
        }
        known.insert(start, [0; 2]);
        let within = self.nodes[start + 1..].iter().take_while(|node| node.depth > first.depth);
        let mut total = [0u64; 2];
        for node in std::iter::once(first).chain(within) {
            let targets =
                node.target.iter().filter_map(|id| self.ids.get(id)).flat_map(|all| [all[0], all[all.len() - 1]]);
            let used = targets.map(|target| self.size(target, depth + 1, known)).max().unwrap_or_default();
            total =
                [0, 1].map(|which| total[which].saturating_add(used[which]).saturating_add([1, node.points][which]));
        }
        known.insert(start, total);
        total
    }
}

//! How much a file may hold. The page has 4 GB of memory at most, so its limits are lower.

use crate::{Error, Message, Result};

#[derive(Clone, Copy)]
pub struct Limit {
    pub most: u64,
    what: &'static str,
}

const fn limit(native: u64, page: u64, what: &'static str) -> Limit {
    Limit { most: if cfg!(target_pointer_width = "64") { native } else { page }, what }
}

pub const TRIANGLES: Limit = limit(50_000_000, 12_000_000, "triangles");
pub const POINTS: Limit = limit(100_000_000, 25_000_000, "points");
pub const UNPACKED: Limit = limit(4_000_000_000, 1_000_000_000, "bytes when unpacked");
pub const OUTLINE_POINTS: Limit = limit(50_000_000, 15_000_000, "points in its outlines");
pub const DRAWING_POINTS: Limit = limit(5_000_000, 5_000_000, "points in its curves");
pub const PLACEMENTS: Limit = limit(1_000_000, 1_000_000, "shapes once every copy is placed");
pub const CROSSINGS: Limit = limit(500_000, 500_000, "crossings of its outlines");
/// A small file can ask for any number of these, so they must fit a small machine.
pub const COPIED_TRIANGLES: Limit = limit(5_000_000, 5_000_000, "triangles in copies of its objects");

/// How deep blocks, components or XML elements may lie within one another.
pub const DEEPEST: usize = 64;

/// No coordinate lies further from the origin, in mm. Survey coordinates reach 1e10.
pub const FARTHEST: f64 = 1e12;

impl Limit {
    /// The count, if it is within the limit.
    pub fn check(self, count: impl TryInto<u64>) -> Result<usize> {
        let count = count.try_into().unwrap_or(u64::MAX);
        if count <= self.most {
            return Ok(count as usize);
        }
        let Self { most, what } = self;
        let place = if cfg!(target_pointer_width = "64") { "" } else { " in the page" };
        Err(Error::new(message!(
            "file-over-limit",
            "The file comes to at least {count} {what}; the limit{place} is {most}.",
            count,
            what = Message::label(what),
            place = Message::label(place),
            most
        )))
    }
}

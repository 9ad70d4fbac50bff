//! Fills a layout's islands, and levels them together.
//!
//! Of two islands at a seam, the one built first reaches half a spacing over the cut, so its
//! outermost bead is centred on the cut. The other stops as far short, so no seam is laid twice.

use super::cuts::OVERSHOOT;
use super::island::Island;
use super::layout::Layout;
use super::recipes::Recipe;
use crate::Result;
use crate::geometry::region::{self, Corners};
use crate::geometry::{Point2, Region, bounds, curve};
use crate::job::process::Process;
use crate::plan::fill::{FillSettings, Filler, Pattern, Run};

/// A layer's beads. Each run's group, and each knot's region, is its island's turn.
pub struct Filling {
    /// In the order of the islands.
    pub runs: Vec<Run>,
    pub too_thin: Vec<Vec<Point2>>,
}

/// All of a recipe that an island's beads depend on.
#[derive(PartialEq)]
pub struct Manner {
    pattern: Pattern,
    /// Of the scan lines, in degrees from +X.
    angle: f64,
    /// The speed, as a multiple of the nominal.
    pace: f64,
}

impl Manner {
    /// The scan lines have turned by `turn` since the first layer.
    pub fn new(island: &Island, recipe: &Recipe, turn: f64, process: &Process) -> Self {
        let angle = if recipe.pattern == Pattern::Continuous { 0.0 } else { island.feature.beta + recipe.angle + turn };
        Self { pattern: recipe.pattern, angle, pace: recipe.speed / process.speed }
    }

    /// Feed is constant, so a faster bead holds less, and beads lie closer to make the same layer.
    fn process(&self, nominal: &Process) -> Process {
        Process { spacing: nominal.spacing / self.pace, speed: nominal.speed * self.pace, ..nominal.clone() }
    }
}

pub struct IslandFiller<'a> {
    pub section: &'a [Region],
    pub layout: &'a Layout,
    pub manners: &'a [Manner],
    pub settings: &'a FillSettings,
    pub process: &'a Process,
    pub variant: u32,
}

impl IslandFiller<'_> {
    pub fn fill(&self) -> Result<Filling> {
        let reach = |(island, manner): (&Island, &Manner)| {
            region::offset(
                std::slice::from_ref(&island.shape),
                manner.process(self.process).spacing / 2.0,
                Corners::Sharp,
            )
        };
        let reaches: Vec<Vec<Region>> = self.layout.islands.iter().zip(self.manners).map(reach).collect();
        let mut by_region: Vec<Vec<Run>> = vec![Vec::new(); self.section.len()];
        let mut too_thin = Vec::new();
        let fillings = crate::parallel::map_range(reaches.len(), |island| {
            self.fill_one(island, &self.territory(island, &reaches))
        });
        for (filling, &region) in fillings.into_iter().zip(&self.layout.regions) {
            let filling = filling?;
            by_region[region].extend(filling.runs);
            too_thin.extend(filling.too_thin.into_iter().filter(|line| self.is_at_wall(line, region)));
        }
        let leveller = Filler { settings: self.settings, process: self.process, angle: 0.0, variant: 0, target: None };
        for (runs, region) in by_region.iter_mut().zip(self.section) {
            if self.settings.level && !runs.is_empty() {
                leveller.level(runs, region)?;
            }
        }
        let mut runs: Vec<Run> = by_region.into_iter().flatten().collect();
        runs.sort_by_key(|run| run.group);
        Ok(Filling { runs, too_thin })
    }

    /// The area that an island's beads cover. Territories tile the section, as islands do.
    fn territory(&self, island: usize, reaches: &[Vec<Region>]) -> Vec<Region> {
        let neighbours = &self.layout.neighbours[island];
        let Some([low, high]) =
            bounds(region::all_rings(&reaches[island]).flatten().copied()).filter(|_| !neighbours.is_empty())
        else {
            return vec![self.layout.islands[island].shape.clone()];
        };
        let is_near =
            |ring: &&Vec<Point2>| bounds(ring.iter().copied()).is_some_and(|own| own[0] <= high && low <= own[1]);
        let rings = self.section[self.layout.regions[island]].rings.iter().filter(is_near).cloned().collect();
        let earlier: Vec<Region> =
            neighbours.iter().filter(|&&other| other < island).flat_map(|&other| reaches[other].clone()).collect();
        // A hair more, or edges that only rounding keeps apart would leave whiskers.
        let earlier = region::offset(&earlier, OVERSHOOT, Corners::Sharp);
        let mut territory = region::difference(&region::intersection(&reaches[island], &[Region { rings }]), &earlier);
        // Crumbs lie across narrow slots, in the territory of another.
        let largest = territory.iter().map(Region::area).fold(0.0, f64::max);
        territory.retain(|piece| piece.area() >= largest.min(self.process.spacing.powi(2)));
        territory
    }

    /// A thin ledge between seams is no feature of the part, and levelling makes up for it.
    fn is_at_wall(&self, line: &[Point2], region: usize) -> bool {
        let is_near = |wall| curve::distance_to_segment(wall, line[line.len() / 2]) < self.process.spacing / 2.0;
        self.section[region].edges().any(is_near)
    }

    fn fill_one(&self, island: usize, territory: &[Region]) -> Result<Filling> {
        let manner = &self.manners[island];
        let settings = FillSettings { pattern: manner.pattern, level: false, ..self.settings.clone() };
        let process = manner.process(self.process);
        let mut filling =
            Filler { settings: &settings, process: &process, angle: manner.angle, variant: self.variant, target: None }
                .fill(territory)?;
        for run in &mut filling.runs {
            run.group = island;
            for knot in &mut run.bead.knots {
                (knot.region, knot.share) = (island as u32, knot.share / manner.pace);
            }
        }
        Ok(Filling { runs: filling.runs, too_thin: filling.too_thin })
    }
}

//! Fills a layout's islands, and levels them together.
//!
//! Of two islands at a seam, the one built first reaches half a spacing over the cut, so its
//! outermost bead is centred on the cut. The other stops as far short, so no seam is laid twice.

use super::cuts::OVERSHOOT;
use super::island::Island;
use super::layout::Layout;
use super::recipes::Recipe;
use crate::Result;
use crate::base::order::Order;
use crate::base::wire::{Wire, wire_fields};
use crate::geometry::region::{self, Corners};
use crate::geometry::{Point2, Region, bounds, curve};
use crate::model::memo::Task;
use crate::plan::fill::{FillSettings, Filler, Filling, Run, Style};

/// All of an island and its recipe that its beads depend on.
struct Piece {
    shape: Region,
    /// The region of the section that it lies in.
    region: usize,
    neighbours: Vec<usize>,
    style: Style,
    /// The speed, as a multiple of the nominal.
    speed_ratio: f64,
}

/// In its filling, runs are in the order of the islands, and each run's group, and each knot's
/// region, is its island's turn.
pub struct LayerTask {
    section: Vec<Region>,
    pieces: Vec<Piece>,
    nominal: Style,
}

wire_fields!(Piece: shape, region, neighbours, style, speed_ratio);
wire_fields!(LayerTask: section, pieces, nominal);

impl Task for LayerTask {
    type Output = Filling;
    const STAGE: &'static str = "Filling islands";

    fn run(&self) -> Result<Filling> {
        let reach = |piece: &Piece| {
            region::offset(std::slice::from_ref(&piece.shape), piece.style.spacing / 2.0, Corners::Sharp)
        };
        let reaches: Vec<Vec<Region>> = self.pieces.iter().map(reach).collect();
        let mut by_region: Vec<Vec<Run>> = vec![Vec::new(); self.section.len()];
        let mut too_thin = Vec::new();
        let fillings = crate::base::parallel::map_range(reaches.len(), |island| {
            self.fill_one(island, &self.territory(island, &reaches))
        });
        for (filling, &Piece { region, .. }) in fillings.into_iter().zip(&self.pieces) {
            let filling = filling?;
            by_region[region].extend(filling.runs);
            too_thin.extend(filling.too_thin.into_iter().filter(|line| self.is_at_wall(line, region)));
        }
        for (runs, region) in by_region.iter_mut().zip(&self.section) {
            if self.nominal.level && !runs.is_empty() {
                self.nominal.level(runs, region)?;
            }
        }
        let mut runs: Vec<Run> = by_region.into_iter().flatten().collect();
        runs.order_by_key(|run| run.group);
        Ok(Filling { runs, too_thin })
    }
}

impl LayerTask {
    /// `nominal` has the layer's variant, and as its angle how far the scan lines have turned since the first layer.
    pub fn new(section: &[Region], layout: &Layout, recipes: &[Recipe], nominal: Filler) -> Self {
        let relative = nominal.process.relative();
        let whole = Filler { process: &relative, ..nominal }.style();
        let piece = |(number, (island, recipe)): (usize, (&Island, &Recipe))| {
            // Feed is constant, so a faster bead holds less, and beads lie closer to make the same layer.
            let process = &nominal.process.respaced_for(recipe.speed);
            let settings = &FillSettings { pattern: recipe.pattern, level: false, ..nominal.settings.clone() };
            let angle = island.feature.beta + recipe.angle + nominal.angle;
            let mut style = Filler { settings, process, angle, ..nominal }.style();
            // Levelling draws the moves, once all islands are filled.
            style.shortest = whole.shortest.filter(|_| !whole.level);
            let (region, neighbours) = (layout.regions[number], layout.neighbours[number].clone());
            Piece { shape: island.shape.clone(), region, neighbours, style, speed_ratio: process.speed }
        };
        let pieces = layout.islands.iter().zip(recipes).enumerate().map(piece).collect();
        Self { section: section.to_vec(), pieces, nominal: whole }
    }

    /// The area that an island's beads cover. Territories tile the section, as islands do.
    fn territory(&self, island: usize, reaches: &[Vec<Region>]) -> Vec<Region> {
        let Piece { shape, neighbours, .. } = &self.pieces[island];
        let Some([low, high]) =
            bounds(region::all_rings(&reaches[island]).flatten().copied()).filter(|_| !neighbours.is_empty())
        else {
            return vec![shape.clone()];
        };
        let is_near =
            |ring: &&Vec<Point2>| bounds(ring.iter().copied()).is_some_and(|own| own[0] <= high && low <= own[1]);
        let rings = self.section[self.pieces[island].region].rings.iter().filter(is_near).cloned().collect();
        let earlier: Vec<Region> =
            neighbours.iter().filter(|&&other| other < island).flat_map(|&other| reaches[other].clone()).collect();
        // A hair more, or edges that only rounding keeps apart would leave whiskers.
        let earlier = region::offset(&earlier, OVERSHOOT, Corners::Sharp);
        let mut territory = region::difference(&region::intersection(&reaches[island], &[Region { rings }]), &earlier);
        // Crumbs lie across narrow slots, in the territory of another.
        let largest = territory.iter().map(Region::area).fold(0.0, f64::max);
        territory.retain(|piece| piece.area() >= largest.min(self.nominal.spacing.powi(2)));
        territory
    }

    /// A thin ledge between seams is no feature of the part, and levelling makes up for it.
    fn is_at_wall(&self, line: &[Point2], region: usize) -> bool {
        let is_near = |wall| curve::distance_to_segment(wall, line[line.len() / 2]) < self.nominal.spacing / 2.0;
        self.section[region].edges().any(is_near)
    }

    fn fill_one(&self, island: usize, territory: &[Region]) -> Result<Filling> {
        let piece = &self.pieces[island];
        let mut filling = piece.style.fill(territory, None)?;
        for run in &mut filling.runs {
            run.group = island;
            for knot in &mut run.bead.knots {
                (knot.region, knot.share) = (island as u32, knot.share / piece.speed_ratio);
            }
        }
        Ok(filling)
    }
}

//! Common Layer Interface 2.0: ASCII, and binary with long or short records.
//!
//! A layer's z is its top, and it reaches down to the layer before. Closed polylines are the
//! part; their direction flags are often wrong, so nesting tells holes from material. Open
//! polylines and hatches are someone's scan paths: they are shown, and never taken for outlines.

mod ascii;
mod binary;

use std::collections::BTreeMap;

use super::bytes::{find, head};
use super::place::short;
use super::{Reading, limits, outlines, text};
use crate::base::message::plural;
use crate::base::parallel;
use crate::geometry::{Model, Point2, Region, Ring, Slab, Slices, curve, planar, region};
use crate::{Error, Result};

const OPEN: f64 = 2.0;

#[derive(Default)]
struct Header {
    is_binary: bool,
    is_aligned: bool,
    unit: Option<f64>,
    layers: Option<f64>,
    /// The box reaches below zero in x or y.
    is_signed: bool,
    is_toolpath: bool,
}

#[derive(Default)]
struct Layer {
    z: f64,
    /// By part.
    loops: BTreeMap<i64, Vec<Ring>>,
    /// The area that the loops enclose if their flags are right.
    flagged_area: f64,
    lines: Vec<Vec<Point2>>,
}

#[derive(Default)]
struct Stack {
    layers: Vec<Layer>,
    records: usize,
    points: usize,
    hatches: usize,
    unclosed: usize,
}

pub fn read(bytes: &[u8], reading: &mut Reading) -> Result<Model> {
    let keyword = b"$$HEADEREND";
    let end = find(head(bytes, 1 << 24), keyword).ok_or_else(|| {
        Error::new(message!("cli-header-unended", "The file is cut off or damaged: its CLI header has no $$HEADEREND."))
    })?;
    let header_text = text::decoded(&bytes[..end]);
    let header = ascii::header(&header_text)?;
    reading.name_format(if header.is_binary { "CLI, binary" } else { "CLI, ASCII" });
    reading.notes.unit = header.unit;
    let (mut stack, start) = (Stack::default(), end + keyword.len());
    if header.is_binary {
        binary::geometry(bytes, start, &header, &mut stack)?;
    } else {
        let line = text::lines(&format!("{header_text}$")).count();
        ascii::geometry(&text::decoded(&bytes[start..]), line, &mut stack)?;
    }
    match header.layers.map(|count| count as usize) {
        // Binary geometry has no end mark, so the count is the only sign of a cut between records.
        Some(count) if count > stack.records && header.is_binary => {
            return Err(Error::new(message!(
                "cli-cut-off",
                "The file is cut off: it ends at byte {end} after {found} of its {count} layers.",
                end = bytes.len(),
                found = stack.records,
                count
            )));
        }
        Some(count) if count.abs_diff(stack.records) > 1 => reading.warn(message!(
            "cli-layer-count",
            "The header counts {count} layers, but the file holds {found}.",
            count,
            found = stack.records
        )),
        _ => {}
    }
    stack.into_model(&header, reading)
}

impl Stack {
    fn layer(&mut self, z: f64) -> Result<()> {
        self.records = limits::PLACEMENTS.check(self.records + 1)?;
        match self.layers.last().map(|layer| layer.z) {
            _ if !z.is_finite() => {
                return Err(Error::new(message!("cli-height-invalid", "expected a layer's height, but found {z}.", z)));
            }
            Some(below) if z < below => {
                return Err(Error::new(message!(
                    "cli-layer-order",
                    "expected a layer above {below}, but found one at {z}.",
                    below,
                    z
                )));
            }
            Some(below) if z == below => {}
            _ => self.layers.push(Layer { z, ..Layer::default() }),
        }
        Ok(())
    }

    fn points(&mut self, coordinates: &[f64]) -> Result<(Vec<Point2>, &mut Layer)> {
        self.points = limits::OUTLINE_POINTS.check(self.points + coordinates.len() / 2)?;
        let points: Vec<Point2> = coordinates.as_chunks().0.iter().map(|&pair: &[f64; 2]| pair.into()).collect();
        outlines::check_finite(&points)?;
        Ok((
            points,
            self.layers
                .last_mut()
                .ok_or_else(|| Error::new(message!("cli-line-before-layer", "expected a layer before any line.")))?,
        ))
    }

    fn polyline(&mut self, part: f64, direction: f64, coordinates: &[f64]) -> Result<()> {
        if ![0.0, 1.0, OPEN].contains(&direction) {
            return Err(Error::new(message!(
                "cli-direction",
                "expected a polyline's direction of 0, 1 or 2, but found {direction}.",
                direction
            )));
        }
        let (mut points, layer) = self.points(coordinates)?;
        if direction == OPEN {
            layer.lines.extend((points.len() > 1).then_some(points));
            return Ok(());
        }
        let is_closed = points.first() == points.last();
        points.truncate(points.len().saturating_sub(usize::from(is_closed)));
        layer.flagged_area += planar::signed_area(&points).abs() * (2.0 * direction - 1.0);
        layer.loops.entry(part as i64).or_default().push(points);
        self.unclosed += usize::from(!is_closed);
        Ok(())
    }

    fn hatches(&mut self, coordinates: &[f64]) -> Result<()> {
        let (points, layer) = self.points(coordinates)?;
        layer.lines.extend(points.chunks_exact(2).map(<[Point2]>::to_vec));
        self.hatches += points.len() / 2;
        Ok(())
    }

    /// Some slicers flag every contour as open.
    fn close_lines(&mut self, reading: &mut Reading) {
        let is_loop = |line: &Vec<Point2>| {
            line.len() > 3 && (line[0] - line[line.len() - 1]).norm() <= 1e-6 * curve::length(line)
        };
        if self.points > 0 && self.layers.iter().all(|layer| layer.loops.is_empty() && layer.lines.iter().all(is_loop))
        {
            self.layers
                .iter_mut()
                .for_each(|layer| layer.loops = BTreeMap::from([(0, std::mem::take(&mut layer.lines))]));
            reading.warn(message!(
                "cli-open-but-closed",
                "Every polyline is flagged as open, yet closes on itself. They were taken as the part's outlines."
            ));
        }
    }

    fn into_model(mut self, header: &Header, reading: &mut Reading) -> Result<Model> {
        if !header.is_toolpath {
            self.close_lines(reading);
        }
        reading.notes.layers = self.records;
        if self.unclosed > 0 {
            reading.notes.repairs.push(message!(
                "contours-closed",
                "{count} contour{s} closed",
                count = self.unclosed,
                s = plural(self.unclosed)
            ));
        }
        if self.hatches > 0 {
            reading.fact("Hatches", self.hatches);
        }
        for layer in &mut self.layers {
            let lift = |line: Vec<Point2>| line.into_iter().map(|point| planar::at_height(point, layer.z)).collect();
            reading.notes.lines.extend(std::mem::take(&mut layer.lines).into_iter().map(lift));
        }
        let (mut slabs, mut hidden) = (Vec::new(), None);
        for ((layer, bottom), regions) in
            self.layers.iter().zip(self.bottoms(reading)).zip(parallel::map(&self.layers, Layer::regions))
        {
            let (regions, hides_a_part) = regions?;
            hidden = hidden.or(hides_a_part.then_some(layer.z));
            slabs.push(Slab { bottom, top: layer.z, regions });
        }
        if let Some(z) = hidden {
            reading.warn(message!(
                "cli-part-within-part",
                "At z = {z} mm a contour lies within that of another part, and is not flagged as a hole. It was read as metal.",
                z = short(z * reading.factor())
            ));
        }
        let has_outlines = slabs.iter().any(|slab| !slab.regions.is_empty());
        slabs.retain(|slab| slab.top > slab.bottom && !slab.regions.is_empty());
        if slabs.is_empty() && has_outlines {
            return Err(Error::new(message!(
                "cli-lowest-layer-only",
                "The file's only outlines are in its lowest layer, which has no thickness."
            )));
        }
        if slabs.is_empty() {
            reading.obstacle = Some(Error::new(message!(
                "cli-is-toolpath",
                "The file holds scan paths and no closed contours: it is a finished toolpath, not a part. Plan from the part itself, or from its SLC file."
            )));
        } else if !reading.notes.lines.is_empty() {
            reading.warn(message!(
                "cli-hatches-unused",
                "The file's hatches and open lines are not used: paths are planned afresh within its closed contours."
            ));
        }
        Ok(Model::Slices(Slices { slabs }))
    }

    /// The first layer is as thick as the second, but does not reach below the plate.
    fn bottoms(&self, reading: &mut Reading) -> Vec<f64> {
        let first = match &self.layers[..] {
            [first, second, ..] if first.z >= 0.0 => (2.0 * first.z - second.z).max(0.0),
            [first, second, ..] => 2.0 * first.z - second.z,
            _ => 0.0,
        };
        let mut bottoms: Vec<f64> = [first].into_iter().chain(self.layers.iter().map(|layer| layer.z)).collect();
        let mut steps: Vec<f64> = bottoms.windows(2).skip(1).map(|pair| pair[1] - pair[0]).collect();
        steps.sort_by(f64::total_cmp);
        let Some(&usual) = steps.get(steps.len().saturating_sub(1) / 2) else { return bottoms };
        reading.fact("Layer thickness", format!("{} mm", short(usual * reading.factor())));
        let is_thick = |index: &usize| {
            !self.layers[*index].loops.is_empty() && self.layers[*index].z - bottoms[*index] > 10.0 * usual
        };
        let thick: Vec<usize> = (1..self.layers.len()).filter(is_thick).collect();
        for &index in &thick {
            // An empty layer at zero is the plate, however far above it the part starts.
            if index == 1 && self.layers[0].loops.is_empty() {
                bottoms[1] = self.layers[1].z - usual;
            } else if Some(&index) == thick.last() {
                let [bottom, top] = [bottoms[index], self.layers[index].z].map(|z| short(z * reading.factor()));
                reading.warn(message!(
"cli-layers-missing",
"No layer lies between z = {bottom} and {top} mm. The section at {top} mm was taken to fill that height.",
bottom,
top
));
            }
        }
        bottoms
    }
}

impl Layer {
    /// Also tells whether one part vanishes within another.
    fn regions(&self) -> Result<(Vec<Region>, bool)> {
        let together = outlines::nested(self.loops.values().flatten().cloned().collect())?.regions;
        if self.loops.len() <= 1 {
            return Ok((together, false));
        }
        let mut parts = Vec::new();
        for rings in self.loops.values() {
            parts.extend(outlines::nested(rings.clone())?.regions);
        }
        let united = region::from_wound(region::all_rings(&parts));
        let [holed, full] = [&together, &united].map(|regions| region::area(regions));
        // Some writers number each contour. Between parts, only the flags tell a hole from an inset.
        let has_holes = full - holed > 1e-6 * full;
        let flags_agree = (self.flagged_area - holed).abs() < 0.01 * (full - holed);
        Ok(if has_holes && flags_agree { (together, false) } else { (united, has_holes) })
    }
}

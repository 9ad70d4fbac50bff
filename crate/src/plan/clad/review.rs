//! Judges the coat, and says and shows where it falls short.

use super::coat::Coat;
use super::nozzle::{GRAZING, Stop};
use super::skin::Skin;
use super::tracks::Track;
use crate::Toolpath;
use crate::geometry::cloud::thin;
use crate::geometry::direction::angle_between;
use crate::geometry::statistics::quantile;
use crate::geometry::{Point3, Vector3};
use crate::model::process::Process;
use crate::model::report::{Basis, Figure, Warning};
use crate::model::scene::{Chart, Field, Item, Palette, Scale, Scene, Series, Shape, Tone};
use crate::simulate::{self, Piece};

/// A spacing or a thickness further off than this share is pointed out.
const OFF: f64 = 0.1;

/// What has been seen of the plan so far.
pub struct Review {
    process: Process,
    tracks: u32,
    /// The mean distance to the neighbours, at each pose that has any.
    spacings: Vec<f64>,
    /// (layer, place, share by which the spacing is off)
    misspaced: Vec<(u32, Point3, f64)>,
    /// The first layer's skin, with its thickness and these areas: all, covered, away from edges, uneven there.
    coat: Skin,
    inner: Vec<bool>,
    thickness: Vec<f32>,
    areas: [f64; 4],
    edges: Vec<Vec<Point3>>,
    /// Of track as it was planned, and as it is run.
    lengths: [f64; 2],
    steepest: f64,
    /// Of the nozzle axis, in degrees a second.
    fastest_turn: f64,
    fastest: f64,
    most_oblique: Option<(f64, Point3)>,
    /// The length of track that was cut from the ends, and one such place.
    omitted: (f64, Point3),
    /// For each deposit: its spacing and its thickness, and the surface's normal.
    deposits: Vec<([f32; 2], Vector3)>,
}

impl Review {
    pub fn new(process: &Process) -> Self {
        Self {
            process: process.clone(),
            tracks: 0,
            spacings: Vec::new(),
            misspaced: Vec::new(),
            coat: Skin::default(),
            inner: Vec::new(),
            thickness: Vec::new(),
            areas: [0.0; 4],
            edges: Vec::new(),
            lengths: [0.0; 2],
            steepest: 0.0,
            fastest_turn: 0.0,
            fastest: 0.0,
            most_oblique: None,
            omitted: Default::default(),
            deposits: Vec::new(),
        }
    }

    pub fn see_tracks(&mut self, tracks: &[Track], layer: u32) {
        for track in tracks {
            for (at, pose) in track.poses.iter().enumerate() {
                let errors = track.gaps[at].map(|gap| (gap / self.process.spacing - 1.0).abs());
                let error = errors[0].max(errors[1]);
                // A spiral's first and last turn taper by design.
                let share = at as f64 / (track.poses.len() - 1) as f64;
                let turn = track.turns.partition_point(|&begins| begins < share);
                if error > 2.0 * OFF && (track.turns.is_empty() || turn >= 2 && turn + 2 <= track.turns.len()) {
                    self.misspaced.push((layer, pose.point, error));
                }
                self.spacings.extend(Some(track.spacing_at(at)).filter(|spacing| spacing.is_finite()));
            }
        }
    }

    pub fn see_coat(&mut self, skin: &Skin, coat: &Coat) {
        self.tracks += coat.tracks.iter().map(|track| 1 + track.turns.len() as u32).sum::<u32>();
        self.coat.append(skin);
        self.inner.extend(&coat.inner);
        let outline = |chain: &Vec<usize>| {
            chain.iter().map(|&vertex| skin.vertices[vertex] + skin.normals[vertex] * 0.05).collect()
        };
        self.edges.extend(coat.boundaries.iter().map(outline));
    }

    pub fn see_stops(&mut self, stops: &[Stop]) {
        self.lengths[0] += stops.windows(2).map(|pair| (pair[1].pose.point - pair[0].pose.point).norm()).sum::<f64>();
        let colours = |stop: &Stop| [stop.spacing as f32, (stop.thickness * self.process.layer_height) as f32];
        self.deposits.extend(stops[1..].iter().map(|stop| (colours(stop), stop.normal)));
    }

    /// The path as it is run, which may lean or leave out what the tracks ask for.
    pub fn see_path(&mut self, toolpath: &Toolpath, sources: &[Option<u32>], raised: f64, up: Vector3) {
        let mut pieces = Vec::new();
        let legs = self.process.motion.run(toolpath.motion());
        for ((pair, source), leg) in toolpath.motion().windows(2).zip(&sources[1..]).zip(legs) {
            let Some(normal) = source.map(|source| self.deposits[source as usize].1) else { continue };
            let [from, to] = [pair[0], pair[1]].map(|step| step.pose().backed_off(-raised));
            let seconds = ((pair[1].point() - pair[0].point()).norm() / pair[1].speed).max(1e-6);
            self.fastest_turn = self.fastest_turn.max(angle_between(from.axis, to.axis) / seconds);
            self.fastest = self.fastest.max(pair[1].speed);
            self.steepest = self.steepest.max(angle_between(from.axis, up)).max(angle_between(to.axis, up));
            let oblique = angle_between(to.axis, normal);
            if self.most_oblique.is_none_or(|(most, _)| oblique > most) {
                self.most_oblique = Some((oblique, to.point));
            }
            let length = (to.point - from.point).norm();
            self.lengths[1] += length;
            let count = if pair[1].layer == 0 { (3.0 * length / self.process.spacing).ceil() } else { 0.0 };
            pieces.extend((0..count as u32).map(|part| Piece {
                ends: [part, part + 1].map(|end| from.point.lerp(&to.point, f64::from(end) / count)),
                axis: normal,
                speed: length / leg.seconds().max(1e-6),
            }));
        }
        let laid = simulate::coat(&pieces, &self.coat.vertices, &self.coat.normals, &self.process);
        for ((&(thickness, covered), area), &inner) in laid.iter().zip(self.coat.vertex_areas()).zip(&self.inner) {
            let counted = [true, covered, inner, inner && (thickness - 1.0).abs() > OFF];
            self.areas.iter_mut().zip(counted).for_each(|(sum, counted)| *sum += if counted { area } else { 0.0 });
            self.thickness.push((thickness * self.process.layer_height) as f32);
        }
    }

    pub fn see_omitted(&mut self, stops: &[Stop]) {
        for pair in stops.windows(2) {
            self.omitted = (self.omitted.0 + (pair[1].pose.point - pair[0].pose.point).norm(), pair[0].pose.point);
        }
    }

    fn percent(&self, part: usize, whole: usize) -> f64 {
        100.0 * self.areas[part] / self.areas[whole].max(1e-9)
    }

    pub fn figures(&self) -> Vec<Figure> {
        let error = quantile(self.spacings.iter().map(|spacing| (spacing - self.process.spacing).abs()), 0.9).max(0.0);
        vec![
            Figure::new("tracks", "Tracks in the first layer", self.tracks.into(), "", Basis::Geometric),
            Figure::new("spacing", "Spacing", self.process.spacing, "mm", Basis::Geometric),
            Figure::new("spacing_error", "Spacing error, 90th percentile", error, "mm", Basis::Geometric),
            Figure::new("uneven", "Coat over 10% off in thickness", self.percent(3, 2), "%", Basis::Simulated),
            Figure::new("covered", "Area covered", self.percent(1, 0), "%", Basis::Geometric),
            Figure::new("area", "Clad area", self.areas[0], "mm²", Basis::Geometric),
            Figure::new("tilt", "Steepest nozzle tilt", self.steepest, "°", Basis::Geometric),
            Figure::new("turn_rate", "Fastest nozzle turn", self.fastest_turn, "°/s", Basis::Geometric),
        ]
    }

    pub fn warnings(&self, baseline: bool) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if let Some(&(layer, place, error)) = self.misspaced.iter().max_by(|one, other| one.2.total_cmp(&other.2)) {
            let share = (100.0 * self.misspaced.len() as f64 / self.spacings.len() as f64).max(0.1);
            let extent = message!(
                "spacing-error-extent",
                "over 20% off on {share:.1}% of the track length, and {worst:.0}% off at worst",
                share,
                worst = 100.0 * error
            );
            let warning = if baseline {
                Warning::new(message!("plane-cuts-uneven", "Plane cuts leave the spacing {extent}.", extent)).with_fix(
                    message!("space-along-surface", "Space along the surface"),
                    "pattern",
                    "parallel",
                )
            } else {
                Warning::new(message!(
                    "tracks-meet",
                    "Tracks cannot keep an equal distance where they meet: the spacing is {extent}. Speed makes up the volume there. Another direction may avoid it.",
                    extent
                ))
            };
            warnings.push(warning.in_layer(layer).with_place(place));
        }
        if let Some((angle, place)) = self.most_oblique.filter(|&(angle, _)| angle > GRAZING * 0.76) {
            let message = message!(
                "nozzle-oblique",
                "The nozzle meets the surface up to {angle:.0}° from its normal, which stretches the spot and loses powder.",
                angle
            );
            warnings.push(Warning::new(message).with_place(place));
        }
        // What is left bare has a warning of its own.
        if self.percent(1, 0) < 95.0 * self.lengths[1] / self.lengths[0] {
            let message = message!(
                "cover-low",
                "The first layer's beads cover only {percent:.0}% of the area. Try more overlap, a narrower bead or another direction.",
                percent = self.percent(1, 0)
            );
            warnings.push(Warning::new(message));
        }
        if let (length @ 1.0.., place) = self.omitted {
            let message = message!(
                "track-left-out",
                "{length:.0} mm of track is left out where the nozzle has no room to back off by the lift.",
                length
            );
            warnings.push(Warning::new(message).incomplete().with_place(place));
        }
        if self.fastest > 1.001 * self.process.max_speed {
            let message = message!(
                "tool-centre-fast",
                "To keep the spot at its speed at this axial offset, the tool centre moves at up to {fastest:.0} mm/s, above the highest speed.",
                fastest = self.fastest
            );
            warnings.push(Warning::new(message));
        }
        warnings
    }

    pub fn scene(self, mut items: Vec<Item>, sources: &[Option<u32>]) -> Scene {
        let Process { spacing, layer_height, .. } = self.process;
        let scale = |title, nominal: f64| Scale {
            title,
            unit: "mm",
            palette: Palette::Diverging,
            low: 0.7 * nominal,
            high: 1.3 * nominal,
        };
        let colouring = |column: usize, scale| {
            let value =
                |source: &Option<u32>| source.map_or(f32::NAN, |source| self.deposits[source as usize].0[column]);
            Field { scale, values: sources.iter().map(value).collect() }
        };
        let thickness = scale("Predicted thickness", layer_height);
        let colourings = vec![colouring(0, scale("Actual spacing", spacing)), colouring(1, thickness.clone())];
        let charts = vec![self.histogram()];
        for layer in self.misspaced.chunk_by(|one, other| one.0 == other.0) {
            let places: Vec<Point3> = layer.iter().map(|&(_, place, _)| place).collect();
            items.push(
                Item::new("Unequal spacing", Shape::Markers(thin(&places, 4.0 * spacing)), Tone::Fault)
                    .in_layer(layer[0].0),
            );
        }
        items.push(Item::new("Edge of the area", Shape::Lines(self.edges), Tone::Accent));
        let coat =
            Item::new("Predicted first layer", Shape::Mesh(self.coat.offset(layer_height).mesh), Tone::Substrate);
        items.push(coat.with_field(Field { scale: thickness, values: self.thickness }).hidden());
        Scene { items, colourings, charts, tables: Vec::new() }
    }

    /// Bins are centred on the nominal spacing, and the outermost take whatever lies beyond them.
    fn histogram(&self) -> Chart {
        const HALF: f64 = 20.0;
        let nominal = self.process.spacing;
        let widest = quantile(self.spacings.iter().map(|spacing| (spacing - nominal).abs()), 0.99);
        let bin = widest.max(0.05 * nominal).min(0.95 * nominal) / HALF;
        let mut points: Vec<[f32; 2]> =
            (0..=2 * HALF as u8).map(|number| [(nominal + (f64::from(number) - HALF) * bin) as f32, 0.0]).collect();
        for spacing in &self.spacings {
            points[(((spacing - nominal) / bin).round().clamp(-HALF, HALF) + HALF) as usize][1] += 1.0;
        }
        points.iter_mut().for_each(|point| point[1] *= 100.0 / self.spacings.len().max(1) as f32);
        let series = vec![Series { name: "Tracks", layer: None, points }];
        Chart { title: "Actual spacing", x_label: "Spacing (mm)", y_label: "Track length (%)", bars: true, series }
    }
}

//! The figures, lists and scene of a compensation plan.

use serde_json::json;

use super::flatness::least_squares;
use super::stages::Assessment;
use super::survey::Survey;
use super::view;
use super::zone::Zone;
use crate::geometry::statistics::median;
use crate::geometry::{Grid, Mesh, Point3, Vector3, cells};
use crate::model::memo::Kept;
use crate::model::outcome::Outcome;
use crate::model::report::{Basis, Figure};
use crate::prepare::align::{Pose, turn_of};
use crate::{Error, Result};

/// A top's judged points and their zone.
pub struct Top {
    pub points: Vec<Point3>,
    pub zone: Zone,
}

impl Top {
    pub fn new(surface: &Grid, judged: &[bool]) -> Result<Self> {
        let points: Vec<Point3> = cells::only(surface, judged).points().collect();
        let zone = Zone::narrowest(&points).ok_or_else(|| {
            Error::new(message!("next-layers-unscanned", "The part's next layers lie on nothing that was scanned."))
                .with_setting("at_height")
        })?;
        Ok(Self { points, zone })
    }

    pub fn range(&self) -> [f64; 2] {
        Zone::along(&self.points, Vector3::z()).levels
    }
}

pub struct Summary {
    pub survey: Kept<Survey>,
    pub assessment: Kept<Assessment>,
    /// The predicted top, missing where it is unknown or not built on.
    pub predicted: (Grid, Top),
    /// Which cells the last layer covers.
    pub built_on: Vec<bool>,
    pub second_scan: Option<(Kept<Survey>, Top)>,
    pub target: f64,
    pub layers: u32,
}

impl Summary {
    pub fn add_to(&self, outcome: &mut Outcome, skin: Mesh) {
        outcome.figures = [self.flatness_figures(), self.scan_figures()].concat();
        let alignment = &self.survey.alignment;
        let matrix = alignment.pose.to_homogeneous();
        let rows: Vec<Vec<f64>> =
            matrix.row_iter().take(3).map(|row| row.iter().map(|value| value + 0.0).collect()).collect();
        let details = [
            ("alignment", json!({ "matrix": rows, "other_turns": alignment.other_turns })),
            ("zone", view::zone_details(&self.assessment.before.zone).into()),
            ("dents", json!(self.assessment.deviation.dents.features)),
            ("mounds", json!(self.assessment.deviation.mounds.features)),
        ];
        outcome.details.extend(details.map(|(key, value)| (key.to_owned(), value)));
        self.draw(outcome, skin);
    }

    fn flatness_figures(&self) -> Vec<Figure> {
        let (before, after) = (self.assessment.before.zone.width(), self.predicted.1.zone.width());
        let reduction = |after: f64| 100.0 * (1.0 - after / before.max(1e-3));
        let least_squares = least_squares(&self.assessment.before.points, &self.assessment.before.zone);
        let mut figures = vec![
            Figure::new("flatness_before", "Flatness before", before, "mm", Basis::Measured),
            Figure::new("least_squares", "Flatness before, least squares", least_squares, "mm", Basis::Measured),
            Figure::new("flatness_after", "Flatness after", after, "mm", Basis::Simulated),
            Figure::new("reduction", "Flatness error removed", reduction(after), "%", Basis::Simulated),
        ];
        if let Some(measured) = self.second_scan.as_ref().map(|(_, top)| top.zone.width()) {
            figures.extend([
                Figure::new("flatness_measured", "Flatness in the second scan", measured, "mm", Basis::Measured),
                Figure::new(
                    "reduction_measured",
                    "Error removed between scans",
                    reduction(measured),
                    "%",
                    Basis::Measured,
                ),
            ]);
        }
        figures.extend([
            Figure::new("at_height", "Nominal height", self.survey.height, "mm", Basis::Geometric),
            Figure::new("new_height", "Height after levelling", self.target, "mm", Basis::Simulated),
            Figure::new("levelling_layers", "Levelling layers", self.layers.into(), "", Basis::Geometric),
        ]);
        figures
    }

    fn scan_figures(&self) -> Vec<Figure> {
        let (survey, alignment) = (&*self.survey, &self.survey.alignment);
        let [low, high] = self.assessment.before.range();
        let volume = self.assessment.deviation.dents.features.iter().map(|dent| dent.volume).sum();
        let unknown = cells::area(&survey.top, cells::members(&survey.unknown()).count());
        let moved = alignment.pose != Pose::identity();
        let tilt = libm::acos((alignment.pose * Vector3::z()).z.min(1.0)).to_degrees();
        let figures = [
            ("lowest", "Lowest point, from nominal", Some(low - survey.height), "mm"),
            ("highest", "Highest point, from nominal", Some(high - survey.height), "mm"),
            ("dent_volume", "Volume of the dents", Some(volume), "mm³"),
            ("unknown_area", "Area not scanned", Some(unknown), "mm²"),
            ("dropped", "Stray points dropped", Some(survey.dropped as f64), ""),
            ("turn", "Scan turned by", moved.then(|| turn_of(&alignment.pose)), "°"),
            ("sensor_tilt", "Sensor tilt removed", moved.then_some(tilt), "°"),
            ("outline_residual", "Misfit of the outline, RMS", alignment.outline_residual, "mm"),
            ("plate_residual", "Unevenness of the plate, RMS", alignment.plate_residual, "mm"),
            ("pair_residual", "Misfit of the point pairs, RMS", alignment.pair_residual, "mm"),
        ];
        let figure = |(key, label, value, unit): (_, _, Option<f64>, _)| {
            Some(Figure::new(key, label, value?, unit, Basis::Measured))
        };
        figures.into_iter().filter_map(figure).collect()
    }

    /// The scan stays in place under the path, and what comes after stands beside it on one scale.
    fn draw(&self, outcome: &mut Outcome, skin: Mesh) {
        let (survey, scene) = (&*self.survey, &mut outcome.scene);
        let [low, high] = self.assessment.before.range();
        let scale = view::diverging("Deviation", (survey.height - low).max(high - survey.height).max(0.1));
        let step = survey.top.columns as f64 * survey.top.pitch.x;
        scene.items = view::scan_items(survey, &self.assessment.deviation, &self.assessment.before, &scale, skin);
        let (predicted, top) = &self.predicted;
        // The hidden copies put all the tops in one profile.
        let mut add = |[beside, in_place]: [&'static str; 2], top: &Grid, inside: &[bool], level: f64, shift: f64| {
            scene.items.push(view::map(beside, top, inside, level, &scale, shift));
            scene.items.push(view::map(in_place, top, inside, level, &scale, 0.0).hidden());
        };
        add(["Predicted top, beside", "Predicted top, overlaid"], predicted, &self.built_on, self.target, step);
        let mut tops =
            vec![("Before, measured", &self.assessment.before, survey.height), ("After, simulated", top, self.target)];
        if let Some((second, top)) = &self.second_scan {
            // The second scan may be of a later layer than this plan's last.
            let scanned = median(top.points.iter().map(|point| point.z));
            let level =
                if (scanned - self.target).abs() < outcome.process.layer_height { self.target } else { second.height };
            add(["Second scan, beside", "Second scan, overlaid"], &second.top, &second.inside, level, 2.0 * step);
            tops.push(("After, measured", top, level));
        }
        scene.charts.push(view::distribution(&tops));
        scene
            .tables
            .extend(Some(view::feature_table(&self.assessment.deviation)).filter(|table| !table.rows.is_empty()));
    }
}

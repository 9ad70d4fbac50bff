//! A duct given as sections, a centreline and a twist.

mod blend;
mod centreline;
mod section;

use blend::Blend;
use centreline::Centreline;
use nalgebra::SVector;
use section::Section;

use super::Source;
use super::course::{Course, Duct, place};
use super::frame::{self, Frame};
use super::settings::LoftSettings;
use super::strand::Strand;
use crate::base::order::Order;
use crate::base::progress::Progress;
use crate::geometry::cloud::Plane;
use crate::geometry::{Mesh, Model, Point3, Ring, Vector3, planar, region};
use crate::model::memo::Kept;
use crate::model::report::Warning;
use crate::plan::Request;
use crate::plan::sweep::sampling::{least, shares};
use crate::{Error, Message, Result};

const MOST_SECTIONS: usize = 64;
const MOST_VERTICES: usize = 30_000;

/// Frames are carried along the centreline in this many steps, however far apart the layers are.
const FRAME_STEPS: usize = 4096;

pub struct Loft {
    centreline: Centreline,
    /// Where the centreline begins.
    start: Vector3,
    blend: Blend,
    /// In radians.
    twist: f64,
    frames: Vec<Frame>,
}

pub(super) fn source(request: &mut Request, settings: &LoftSettings) -> Result<Source> {
    let outlines = outlines(request, settings)?;
    let foot = request.earlier.map(|_| Loft::new(settings, &outlines, Vector3::zeros())).transpose()?;
    let start = request.footing(foot.iter().flat_map(|loft| loft.section(0.0).1))?;
    let loft = request.keep((settings.clone(), outlines, start), |(settings, outlines, start), _, warnings| {
        let loft = Loft::new(settings, outlines, *start)?;
        let skin = loft.skin(96);
        if let Some(&point) = least(&skin.vertices, |vertex| vertex.z).filter(|vertex| vertex.z < start.z - 0.01) {
            let message = message!(
                "loft-below-plate",
                "The loft dips below the plate that it starts on, to {place}.",
                place = place(point)
            );
            warnings.push(Warning::new(message).with_place(point));
        }
        Ok(Source { duct: Kept::new(Box::new(loft)), skin, ends: Vec::new() })
    })?;
    Ok(Source::clone(&loft))
}

/// The imported drawing's rings, largest first.
fn outlines(request: &mut Request, settings: &LoftSettings) -> Result<Vec<Ring>> {
    let Some(name) = request.input("outline") else { return Ok(Vec::new()) };
    let opened = request.open("outline")?;
    let Model::Contours { regions, .. } = &opened.model else {
        let message = message!(
            "outline-not-flat",
            "The file holds {held}, but an outline is a flat drawing.",
            held = Message::label(opened.model.description())
        );
        return Err(Error::new(message).within(Message::verbatim(name)));
    };
    let mut rings: Vec<Ring> = region::all_rings(regions).cloned().collect();
    rings.order_by(|one, other| planar::signed_area(other).abs().total_cmp(&planar::signed_area(one).abs()));
    let phrases = settings.section.iter().filter_map(|text| Phrase::parse(text.split('@').next()?, "section").ok());
    let uses: Vec<Phrase> = phrases.filter(|phrase| phrase.word == "outline").collect();
    if uses.is_empty() {
        request.warnings.push(Warning::new(message!(
            "outline-unused",
            "{name} is not used: no section is an outline.",
            name
        )));
    } else if rings.len() > 1 && uses.iter().any(|phrase| phrase.numbers.is_empty()) {
        let (name, count) = (name, rings.len());
        request.warnings.push(Warning::new(message!(
            "largest-outline-used",
            "{name} has {count} outlines, and the largest is used. outline:2 takes the next.",
            name,
            count
        )));
    }
    Ok(rings)
}

impl Loft {
    pub fn new(settings: &LoftSettings, outlines: &[Ring], start: Vector3) -> Result<Self> {
        if !(2..=MOST_SECTIONS).contains(&settings.section.len()) {
            return Err(Error::new(message!(
"sweep-needs-input",
"Give a mesh, or a loft of 2 to {MOST_SECTIONS} sections, such as circle:60 and rectangle:60,60, with a centreline.",
MOST_SECTIONS
))
            .with_setting("section"));
        }
        let sections =
            settings.section.iter().map(|text| Section::parse(text, outlines)).collect::<Result<Vec<_>>>()?;
        let missing = || {
            Error::new(message!("loft-needs-centreline", "A loft needs a centreline, such as line:100 or arc:250,45."))
                .with_setting("centreline")
        };
        let centreline = Centreline::parse(settings.centreline.as_deref().ok_or_else(missing)?)?;
        let positions = positions(&sections)?;
        let rings: Vec<Ring> = sections.into_iter().map(|section| section.ring).collect();
        if rings.iter().map(Vec::len).sum::<usize>() > MOST_VERTICES {
            let message = message!(
                "sections-too-many-vertices",
                "The sections have more than {MOST_VERTICES} vertices in all. Use fewer or simpler ones.",
                MOST_VERTICES
            );
            return Err(Error::new(message).with_setting("section"));
        }
        let (blend, twist) = (Blend::new(positions, &rings), settings.twist.to_radians());
        let loft = Self { centreline, start, blend, twist, frames: Vec::new() };
        Ok(Self { frames: frame::carried(shares(FRAME_STEPS).map(|share| loft.plane(share))), ..loft })
    }

    /// The mid-surface, in this many rows of triangles.
    pub fn skin(&self, rows: usize) -> Mesh {
        let vertices: Vec<Point3> = shares(rows).flat_map(|share| self.section(share).1).collect();
        let round = (vertices.len() / (rows + 1)) as u32;
        let quad = |corner: u32| {
            let next = corner - corner % round + (corner + 1) % round;
            [[corner, next, next + round], [corner, next + round, corner + round]]
        };
        Mesh { vertices, triangles: (0..rows as u32 * round).flat_map(quad).collect() }
    }

    fn section(&self, share: f64) -> (Frame, Vec<Point3>) {
        let frame = frame::nearest(&self.frames, share, self.plane(share)).twisted(share * self.twist);
        (frame, self.blend.ring(share).into_iter().map(|point| frame.place(point)).collect())
    }
}

impl Duct for Loft {
    fn plane(&self, share: f64) -> Plane {
        let plane = self.centreline.plane(share);
        Plane { point: plane.point + self.start, ..plane }
    }

    fn courses(&self, shares: &[f64], progress: Progress) -> Result<Vec<Course>> {
        progress.map("Lofting", shares, |&share| {
            let (frame, points) = self.section(share);
            let simple = || {
                let ring: Ring = points.iter().map(|&point| frame.project(point)).collect();
                let area = planar::signed_area(&ring);
                (region::area(&region::from_nested(&[ring])) - area).abs() < 1e-3 * area
            };
            let middle = (self.blend.is_star_shaped() || simple()).then(|| Strand::simplified(points, true)).flatten();
            middle.map(|middle| Course::thin(frame, middle)).ok_or_else(|| {
                let origin = frame.plane.point;
                Error::new(message!(
                    "blend-crosses-itself",
                    "The blend of the sections crosses itself near {place}. Add a section between them.",
                    place = place(origin)
                ))
                .with_place(origin)
                .with_setting("section")
            })
        })
    }
}

/// Each section's share of the centreline. Those without one are spread between those that have one.
fn positions(sections: &[Section]) -> Result<Vec<f64>> {
    let last = sections.len() - 1;
    let mut positions = vec![sections[0].share.unwrap_or(0.0)];
    for (index, section) in sections.iter().enumerate().skip(1) {
        if let Some(share) = section.share.or((index == last).then_some(1.0)) {
            let (from, steps) = (positions[positions.len() - 1], index + 1 - positions.len());
            positions.extend(shares(steps).skip(1).map(|part| from * (1.0 - part) + share * part));
        }
    }
    if positions[0] != 0.0 || positions[last] != 1.0 || positions.windows(2).any(|two| two[1] < two[0] + 1e-6) {
        let message = message!(
            "section-positions",
            "The sections' positions must rise from 0% at the first to 100% at the last."
        );
        return Err(Error::new(message).with_setting("section"));
    }
    Ok(positions)
}

/// The point and the slope of a cubic at a share of its span.
fn hermite<const D: usize>(
    ends: [SVector<f64, D>; 2],
    slopes: [SVector<f64, D>; 2],
    share: f64,
) -> (SVector<f64, D>, SVector<f64, D>) {
    let cubic = slopes[0] + slopes[1] - (ends[1] - ends[0]) * 2.0;
    let square = ends[1] - ends[0] - slopes[0] - cubic;
    (
        ends[0] + (slopes[0] + (square + cubic * share) * share) * share,
        slopes[0] + (square * 2.0 + cubic * 3.0 * share) * share,
    )
}

/// A shape as the user writes it: a word, a colon and numbers.
struct Phrase {
    word: String,
    numbers: Vec<f64>,
    /// For messages.
    quoted: String,
    setting: &'static str,
}

impl Phrase {
    fn parse(text: &str, setting: &'static str) -> Result<Self> {
        let (word, rest) = text.split_once(':').unwrap_or((text, ""));
        let quoted = text.trim().chars().take(60).collect();
        let mut phrase = Self { word: word.trim().to_lowercase(), numbers: Vec::new(), quoted, setting };
        // A number left out would shift the others into its place.
        if rest.trim_end_matches([',', ' ']).split(',').any(|part| part.trim().is_empty()) && rest.contains(',') {
            return Err(phrase.refused(message!("phrase-number-missing", "a number is missing")));
        }
        for part in rest.split([',', ';', ' ', '\t', 'x', '×']).filter(|part| !part.is_empty()) {
            let number = part.trim().parse::<f64>().ok().filter(|number| number.abs() <= 1e5);
            phrase.numbers.push(number.ok_or_else(|| {
                phrase.refused(message!("phrase-numbers", "after the colon come numbers, of at most 100000"))
            })?);
        }
        Ok(phrase)
    }

    fn refused(&self, cause: Message) -> Error {
        Error::new(message!(
            "phrase-refused",
            "The {setting} {text:?} cannot be used: {cause}.",
            setting = Message::key(self.setting),
            text = self.quoted,
            cause
        ))
        .with_setting(self.setting)
    }
}

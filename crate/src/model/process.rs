//! The deposition process, and the mass balance that ties its numbers together.
//!
//! A bead's section is A = catchment × feed / (density × speed). Beads a spacing d apart make a
//! layer A / d thick, and a single parabolic bead of width w stands 1.5 A / w high. Measured beads,
//! where there are any, give the section and the width in place of that balance.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smart_default::SmartDefault;

use crate::geometry::statistics::significant;
use crate::model::law::Law;
use crate::model::measured::{FLAT_SPACING, Fit, SingleBead, Spacing};
use crate::model::motion::Motion;
use crate::model::report::Warning;
use crate::{Error, Message, Result};

/// The share by which a setting may differ from what the others give: about the scatter of measured beads.
pub const MOST_DISAGREEMENT: f64 = 0.1;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Material {
    /// # Ti-6Al-4V
    /// Ti-6Al-4V, 4.43 g/cm³.
    #[default]
    Ti64,
    /// # TA15
    /// TA15 titanium alloy, about 4.45 g/cm³.
    Ta15,
    /// # 316L
    /// 316L stainless steel, 8.00 g/cm³.
    #[serde(rename = "316l")]
    Steel316L,
    /// # Inconel 718
    /// Inconel 718, 8.22 g/cm³.
    In718,
    /// # Inconel 625
    /// Inconel 625, 8.44 g/cm³.
    In625,
    /// # H13
    /// H13 tool steel, 7.80 g/cm³.
    H13,
}

impl Material {
    pub fn density(self) -> f64 {
        match self {
            Self::Ti64 => 4.43,
            Self::Ta15 => 4.45,
            Self::Steel316L => 8.00,
            Self::In718 => 8.22,
            Self::In625 => 8.44,
            Self::H13 => 7.80,
        }
    }
}

/// What is in the feeder.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Powder {
    Listed(Material),
    /// An alloy that is known by its density alone, in g/cm³.
    Other(f64),
}

impl Powder {
    /// In g/cm³.
    pub fn density(self) -> f64 {
        match self {
            Self::Listed(material) => material.density(),
            Self::Other(density) => density,
        }
    }

    pub fn name(self) -> Message {
        match self {
            Self::Listed(Material::Ti64) => Message::verbatim("Ti-6Al-4V"),
            Self::Listed(Material::Ta15) => Message::verbatim("TA15"),
            Self::Listed(Material::Steel316L) => Message::verbatim("316L"),
            Self::Listed(Material::In718) => Message::verbatim("Inconel 718"),
            Self::Listed(Material::In625) => Message::verbatim("Inconel 625"),
            Self::Listed(Material::H13) => Message::verbatim("H13"),
            Self::Other(density) => message!("other-alloy", "the alloy of density {density}", density),
        }
    }
}

// Spacing, layer height and width may be given finer than any process, so that the refusal can come
// from `plan::size`, which knows the part.
#[derive(Debug, Clone, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct ProcessSettings {
    /// # Spacing
    /// Distance between the centres of neighbouring beads.
    #[schemars(range(min = 0.00001, max = 50), extend("unit" = "mm", "main" = true, "planners" = ["fill", "islands", "compensate", "grow", "repair"]))]
    #[default(1.3)]
    pub spacing: f64,
    /// # Layer height
    /// Thickness of one layer. Without it, it follows from the measured bead, or else from the
    /// powder feed, or else is 0.6 mm.
    #[schemars(range(min = 0.00001, max = 20), extend("unit" = "mm", "main" = true, "unset" = "derived"))]
    pub layer_height: Option<f64>,
    /// # Speed
    /// Nominal speed with the laser on. Feed is constant, so slower moves lay more.
    #[schemars(range(min = 0.1, max = 5000), extend("unit" = "mm/s", "main" = true))]
    #[default(10.0)]
    pub speed: f64,
    /// # Power
    /// Laser power.
    #[schemars(range(min = 1, max = 50_000), extend("unit" = "W", "main" = true))]
    #[default(1000.0)]
    pub power: f64,
    /// # Bead width
    /// Width of one bead at nominal speed. Without it, it follows from the measured beads, or else
    /// is 1.5 spacings, at which parabolic beads give the flattest top.
    #[schemars(range(min = 0.00001, max = 75), extend("unit" = "mm", "unset" = "derived"))]
    pub width: Option<f64>,
    /// # Material
    /// The powder's alloy, which gives the density.
    #[schemars(extend("main" = true))]
    pub material: Material,
    /// # Density
    /// Density of an alloy that is not listed.
    #[schemars(range(min = 0.5, max = 25), extend("unit" = "g/cm³", "unset" = "from material"))]
    pub density: Option<f64>,
    /// # Powder feed
    /// Mass flow from the feeder. Without it, the report gives the feed that the layer height needs.
    #[schemars(range(min = 0.01, max = 2000), extend("unit" = "g/min", "unset" = "derived"))]
    pub feed: Option<f64>,
    /// # Powder catchment
    /// Share of the powder that ends up in the bead. Without it, it follows from the feed and the
    /// layer height if both are known, or else is 0.5.
    #[schemars(range(min = 0.01, max = 1), extend("unset" = "derived"))]
    pub catchment: Option<f64>,
    /// # Measured bead height
    /// Height of one test bead laid at this speed, power and feed. With its width, it calibrates
    /// the layer height and the catchment.
    #[schemars(range(min = 0.01, max = 30), extend("unit" = "mm", "unset" = "not measured"))]
    pub bead_height: Option<f64>,
    /// # Measured beads
    /// Single beads with their power, speed, feed, width and height. A fit to them gives the bead's
    /// width, the layer height, and how a bead's size changes with speed.
    #[schemars(extend("unset" = "not measured"))]
    pub beads: Option<Vec<SingleBead>>,
    /// # Contour power
    /// Laser power on the beads that follow the outline.
    #[schemars(range(min = 1, max = 50_000), extend("unit" = "W", "unset" = "as the fill", "planners" = ["fill", "islands", "compensate", "grow", "repair"]))]
    pub contour_power: Option<f64>,
    /// # Energy band
    /// Power follows speed, as far as it must to keep the energy per length this close to that at
    /// the nominal speed. With 0, it is in proportion to speed.
    #[schemars(range(min = 0, max = 90), extend("unit" = "%", "unset" = "steady power"))]
    pub energy_band: Option<f64>,
    /// # Lowest speed
    /// The slowest laser-on move, as a share of the nominal speed.
    #[schemars(range(min = 0.1, max = 1), extend("unit" = "× speed"))]
    #[default(0.6)]
    pub min_speed_ratio: f64,
    /// # Highest speed
    /// The fastest laser-on move, as a multiple of the nominal speed.
    #[schemars(range(min = 1, max = 10), extend("unit" = "× speed"))]
    #[default(1.6)]
    pub max_speed_ratio: f64,
    /// # Acceleration
    /// The most that the machine may accelerate along the path.
    #[schemars(range(min = 1, max = 100_000), extend("unit" = "mm/s²"))]
    #[default(500.0)]
    pub acceleration: f64,
    /// # Corner blend
    /// How far before a corner the machine may leave the path to round it. It slows down for a tight one.
    #[schemars(range(min = 0.01, max = 20), extend("unit" = "mm"))]
    #[default(0.5)]
    pub corner_blend: f64,
    /// # Shortest move time
    /// The least time that the controller spends on a move, however short it is.
    #[schemars(range(min = 0, max = 0.5), extend("unit" = "s"))]
    #[default(0.024)]
    pub shortest_move: f64,
    /// # Travel speed
    /// Speed with the laser off.
    #[schemars(range(min = 0.1, max = 5000), extend("unit" = "mm/s"))]
    #[default(50.0)]
    pub travel_speed: f64,
    /// # Lift
    /// How far the nozzle backs away from the work before it travels.
    #[schemars(range(min = 0.1, max = 500), extend("unit" = "mm"))]
    #[default(3.0)]
    pub lift: f64,
}

/// The process with nothing left open.
#[derive(Debug, Clone, PartialEq)]
pub struct Process {
    pub spacing: f64,
    pub layer_height: f64,
    pub speed: f64,
    pub power: f64,
    pub contour_power: Option<f64>,
    pub width: f64,
    pub law: Law,
    /// Of the measured beads, if there are any.
    pub fit: Option<Fit>,
    pub powder: Powder,
    /// g/min.
    pub feed: f64,
    pub catchment: f64,
    pub min_speed: f64,
    pub max_speed: f64,
    pub motion: Motion,
    pub travel_speed: f64,
    pub lift: f64,
}

/// How beads lie side by side: all that the reading of a scan or a surface depends on.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Beads {
    pub spacing: f64,
    pub width: f64,
}

impl Process {
    pub fn beads(&self) -> Beads {
        Beads { spacing: self.spacing, width: self.width }
    }

    /// The way that the shortest move takes at nominal speed, in mm. It is rounded up to tenths of a spacing, and
    /// held between 0.4 and 0.8 of one, so that few changes of speed change the shapes of beads.
    pub fn shortest_way(&self) -> f64 {
        let tenths = (10.0 * self.speed * self.motion.shortest_move / self.spacing - 1e-6).ceil();
        tenths.clamp(4.0, 8.0) / 10.0 * self.spacing
    }

    /// The process at a speed of 1, without what only the running of a path depends on. The shapes
    /// and volumes of beads follow from this, so they are kept when speed or power changes.
    pub fn relative(&self) -> Self {
        let ratio = |speed: f64| (speed / self.speed * 1e9).round() / 1e9;
        Self {
            speed: 1.0,
            min_speed: ratio(self.min_speed),
            max_speed: ratio(self.max_speed),
            power: 0.0,
            contour_power: None,
            fit: None,
            powder: Powder::Other(0.0),
            feed: 0.0,
            catchment: 0.0,
            motion: Motion { shortest_move: self.shortest_way(), ..Motion::IDEAL },
            travel_speed: 0.0,
            lift: 0.0,
            ..*self
        }
    }
}

impl ProcessSettings {
    /// In g/cm³.
    pub fn density(&self) -> f64 {
        self.density.unwrap_or(self.material.density())
    }

    pub fn fit(&self) -> Result<Option<Fit>> {
        Fit::new(self.beads.as_deref().unwrap_or_default()).map_err(|error| error.with_setting("beads"))
    }

    /// The nominal bead. A feed that is unset is the one that the layer height needs, or else the table's middle.
    pub fn fitted_bead(&self, fit: &Fit, spacing: Spacing) -> Result<SingleBead> {
        let feed = match (self.feed, self.layer_height) {
            (Some(feed), _) => feed,
            (None, Some(height)) => fit.feed_for([self.power, self.speed], height, spacing)?,
            (None, None) => significant(fit.middle[2], 3),
        };
        fit.bead([self.power, self.speed, feed])
    }

    /// The given width, or else that of the measured beads, in a planner that lays them so many widths apart.
    pub fn known_width(&self, widths: f64) -> Result<Option<f64>> {
        match (self.width, self.fit()?) {
            (None, Some(fit)) => Ok(Some(self.fitted_bead(&fit, Spacing::Widths(widths))?.width)),
            _ => Ok(self.width),
        }
    }

    /// Derives what is unset, and points out what contradicts. A planner whose spacing follows
    /// from other settings puts it in `spacing` first.
    pub fn resolve(&self, warnings: &mut Vec<Warning>) -> Result<Process> {
        let fit = self.fit()?;
        if fit.is_some() && self.bead_height.is_some() {
            return Err(Error::new(message!(
                "bead-and-table",
                "There is a table of measured beads, and a single measured height too. Add that bead to the table, or leave it out."
            ))
            .with_setting("bead_height"));
        }
        let fitted = fit.map(|fit| self.fitted_bead(&fit, Spacing::Length(self.spacing))).transpose()?;
        let width = self.width.or(fitted.map(|bead| bead.width)).unwrap_or(1.5 * self.spacing);
        if self.bead_height.is_some() && self.width.is_none() {
            return Err(Error::new(message!(
                "bead-needs-width",
                "A measured bead needs its width as well as its height."
            ))
            .with_setting("width"));
        }
        let (density, known_feed) = (self.density(), self.feed.or(fitted.map(|bead| bead.feed)));
        // g/min that end up in a layer 1 mm thick.
        let caught_per_height = self.spacing * self.speed * density * 60.0 / 1000.0;
        let section = self.bead_height.map(|height| 2.0 * width * height / 3.0).or(fitted.map(|bead| bead.section()));
        let measured = section.map(|section| section / self.spacing);
        let balanced = |catchment: f64| known_feed.map(|feed| catchment * feed / caught_per_height);
        let layer_height = self.layer_height.or(measured).or(balanced(self.catchment.unwrap_or(0.5))).unwrap_or(0.6);
        if self.layer_height.is_none() && !(0.01..=20.0).contains(&layer_height) {
            let cause = if self.bead_height.is_some() { "bead_height" } else { "feed" };
            let message = message!(
                "layer-height-out-of-range",
                "These settings give a layer height of {layer_height:.4} mm, outside 0.01 to 20 mm.",
                layer_height
            );
            return Err(Error::new(message).with_setting(cause));
        }

        let caught = measured.unwrap_or(layer_height) * caught_per_height;
        let catchment = self.catchment.or(known_feed.map(|feed| caught / feed)).unwrap_or(0.5);
        let feed = known_feed.unwrap_or(layer_height * caught_per_height / catchment);
        let predictions = [
            (if fit.is_some() { "The measured beads give" } else { "The measured bead gives" }, measured),
            ("Powder feed and catchment give", self.catchment.and_then(balanced)),
        ];
        for (source, predicted) in predictions {
            if let Some(predicted) =
                predicted.filter(|predicted| (predicted / layer_height - 1.0).abs() > MOST_DISAGREEMENT)
            {
                let message = message!(
                    "layer-height-drifts",
                    "{source} layers of {predicted:.3} mm, but the plan steps up by {layer_height:.3} mm. The stand-off would drift with every layer.",
                    source = Message::label(source),
                    predicted,
                    layer_height
                );
                let height = (predicted * 1000.0).round() / 1000.0;
                warnings.push(Warning::new(message).with_fix(
                    message!("use-height", "Use {height} mm", height),
                    "layer_height",
                    height,
                ));
            }
        }
        if catchment > 1.0 {
            warnings.push(Warning::new(message!(
"feed-too-low",
"The layers hold {caught:.2} g/min of metal, but only {feed} g/min of powder is fed. Raise the feed, or lower the speed or the layer height.",
caught,
feed
)));
        }
        let mut process = Process {
            spacing: self.spacing,
            layer_height,
            speed: self.speed,
            power: self.power,
            contour_power: self.contour_power,
            width,
            law: Law { band: self.energy_band.map(|percent| percent / 100.0), ..Law::MASS_BALANCE },
            fit,
            powder: self
                .density
                .filter(|&own| own != self.material.density())
                .map_or(Powder::Listed(self.material), Powder::Other),
            feed,
            catchment,
            min_speed: self.speed * self.min_speed_ratio,
            max_speed: self.speed * self.max_speed_ratio,
            motion: Motion {
                acceleration: self.acceleration,
                corner_blend: self.corner_blend,
                shortest_move: self.shortest_move,
            },
            travel_speed: self.travel_speed,
            lift: self.lift,
        };
        if let Some((fit, bead)) = fit.zip(fitted) {
            warnings.extend(fit.doubts(self.beads.as_deref().unwrap_or_default(), density, bead.settings()));
            warnings.extend(width_warning(width, bead.width));
            fit.govern(&mut process, warnings);
        }
        warnings.extend(bead_shape_warnings(&process));
        Ok(process)
    }
}

fn width_warning(given: f64, fitted: f64) -> Option<Warning> {
    let value = significant(fitted, 3);
    ((fitted / given - 1.0).abs() > MOST_DISAGREEMENT).then(|| {
        Warning::new(message!(
            "width-differs",
            "The measured beads are {value} mm wide at these settings, but the plan takes them as {given} mm.",
            value,
            given
        ))
        .with_fix(message!("use-value", "Use {value} {unit}", value, unit = "mm"), "width", value)
    })
}

fn bead_shape_warnings(process: &Process) -> Vec<Warning> {
    let Process { spacing, width, layer_height, .. } = *process;
    let mut warnings = Vec::new();
    if spacing > width {
        warnings.push(Warning::new(message!(
"beads-apart",
"Beads {width} mm wide at a spacing of {spacing} mm do not touch, so they will not fuse. About {flat:.2} mm gives a flat top.",
width,
spacing,
flat = FLAT_SPACING * width
)));
    }
    let peak = 1.5 * spacing * layer_height / width;
    if peak > 0.75 * width {
        warnings.push(Warning::new(message!(
"bead-steep",
"A bead would stand {peak:.2} mm high on a width of {width:.2} mm. So steep a bead leaves pores beside it: lower the layer height.",
peak,
width
)));
    }
    warnings
}

#[cfg(test)]
mod tests {
    use super::*;

    fn resolved(settings: ProcessSettings) -> (Process, Vec<Warning>) {
        let mut warnings = Vec::new();
        (settings.resolve(&mut warnings).unwrap(), warnings)
    }

    fn titanium() -> ProcessSettings {
        ProcessSettings { spacing: 2.0, speed: 10.0, feed: Some(10.0), ..Default::default() }
    }

    #[test]
    fn layer_height_follows_from_the_mass_balance() {
        // 5 g/min of 4.43 g/cm³ is 18.81 mm³/s, spread over 2 mm × 10 mm/s.
        let (process, warnings) = resolved(ProcessSettings { catchment: Some(0.5), ..titanium() });
        assert!((process.layer_height - 0.941).abs() < 1e-3);
        assert_eq!(warnings, []);
    }

    #[test]
    fn a_measured_bead_calibrates_height_and_catchment() {
        let (process, _) = resolved(ProcessSettings { width: Some(3.0), bead_height: Some(0.6), ..titanium() });
        assert!((process.layer_height - 0.6).abs() < 1e-12);
        assert!((process.catchment - 0.319).abs() < 1e-3);
    }

    #[test]
    fn contradictions_are_pointed_out() {
        let cases = [
            (ProcessSettings { catchment: Some(0.5), layer_height: Some(0.6), ..titanium() }, "layers of 0.941 mm"),
            (ProcessSettings { feed: Some(1.0), layer_height: Some(0.6), ..titanium() }, "only 1 g/min"),
            (ProcessSettings { width: Some(1.9), layer_height: Some(0.3), ..titanium() }, "do not touch"),
            (ProcessSettings { feed: None, layer_height: Some(3.0), ..titanium() }, "So steep"),
        ];
        for (settings, words) in cases {
            let (_, warnings) = resolved(settings);
            assert!(warnings.len() == 1 && warnings[0].message.contains(words), "{warnings:?}");
        }
    }
}

//! A cell as it is stored: a checked value for each of its settings.

use std::sync::LazyLock;

use serde::Deserialize;
use serde_json::{Map, Value, json};
use sha2::{Digest, Sha256};

use super::Setup;
use super::arm::Maker;
use super::fixtures::{Fixture, Fixtures};
use super::settings::{Dialect, Frames, Hardware, Machine, Nozzle, Outputs, OwnCode, ProgramSettings, Table};
use crate::geometry::Mesh;
use crate::model::Settings;
use crate::model::motion::Motion;
use crate::model::nozzle::Head;
use crate::model::report::Warning;
use crate::model::setting::{Setting, declared};
use crate::{Error, Result};

const VERSION: u32 = 1;
const OWN_CODE: &str = "Own code";

/// One machine with its frames, outputs and limits. Each value is within its range; whether they
/// fit together is known only from [`Cell::validate`].
#[derive(Debug, Clone)]
pub struct Cell {
    settings: Settings,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredCell {
    #[allow(dead_code, reason = "read before the rest, whose form depends on it")]
    version: u32,
    cell: Map<String, Value>,
}

impl Default for Cell {
    fn default() -> Self {
        static DECLARED: LazyLock<Vec<Setting>> = LazyLock::new(|| {
            [
                declared::<Hardware>("Machine"),
                declared::<Frames>("Frames"),
                declared::<Table>("Table"),
                declared::<Nozzle>("Nozzle"),
                declared::<Fixtures>("Fixtures"),
                declared::<Outputs>("Outputs"),
                declared::<ProgramSettings>("Program"),
                declared::<OwnCode>(OWN_CODE),
            ]
            .concat()
        });
        Self { settings: Settings::new(&DECLARED) }
    }
}

impl Cell {
    /// Settings that are left out take their defaults.
    pub fn from_values(values: Map<String, Value>) -> Result<Self> {
        let mut cell = Self::default();
        values.into_iter().try_for_each(|(key, value)| cell.settings.set(&key, value))?;
        Ok(cell)
    }

    pub fn from_json(text: &str) -> Result<Self> {
        let damaged = |error: serde_json::Error| {
            Error::new(message!("not-a-cell", "This is not a Meltpath cell: {error}.", error = error.to_string()))
        };
        let value: Value = serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(damaged)?;
        if let Some(version) = value["version"].as_u64().filter(|&version| version > VERSION.into()) {
            return Err(Error::new(message!(
                "cell-too-new",
                "The cell has format version {version}, and this Meltpath reads up to {VERSION}. Update Meltpath to open it.",
                version,
                VERSION
            )));
        }
        Self::from_values(serde_json::from_value::<StoredCell>(value).map_err(damaged)?.cell)
    }

    /// Every setting is spelled out, so later defaults cannot change it.
    pub fn to_json(&self) -> String {
        crate::base::json::pretty(&json!({ "version": VERSION, "cell": self.settings.values() }))
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn settings_mut(&mut self) -> &mut Settings {
        &mut self.settings
    }

    /// Says why the settings do not fit together, if they do not.
    pub fn validate(&self) -> Result<()> {
        Setup::new(self).map(drop)
    }

    /// In the part's frame.
    pub fn fixtures(&self) -> Result<Vec<Mesh>> {
        self.stored_fixtures()?.meshes()
    }

    pub fn fixture_names(&self) -> Vec<String> {
        self.stored_fixtures().unwrap_or_default().fixtures.into_iter().map(|fixture| fixture.name).collect()
    }

    /// It takes the place of one with the same name.
    pub(crate) fn add_fixture(&mut self, name: &str, mesh: &Mesh) -> Result<()> {
        let mut all = self.stored_fixtures()?;
        all.fixtures.retain(|fixture| fixture.name != name);
        all.fixtures.push(Fixture::new(name, mesh)?);
        all.meshes()?;
        self.settings.set("fixtures", json!(all.fixtures))
    }

    fn stored_fixtures(&self) -> Result<Fixtures> {
        self.settings.group().map_err(|error| error.with_setting("fixtures"))
    }

    /// Equal for cells that give the same path.
    pub fn path_key(&self) -> String {
        let fixtures = self.stored_fixtures().ok().filter(|all| !all.fixtures.is_empty());
        format!("{:?} {:?}", self.head(), Sha256::digest(json!(fixtures).to_string()))
    }

    /// With the fixtures, all that a plan depends on. The rest only checks and writes it.
    pub fn head(&self) -> Head {
        let hardware: Hardware = self.settings.group().unwrap_or_default();
        let (table, is_gantry) = (self.settings.group::<Table>().unwrap_or_default(), hardware.machine.is_gantry());
        Head {
            leans: hardware.machine != Machine::ThreeAxis,
            turn_rate: if is_gantry { f64::INFINITY } else { hardware.orientation_speed },
            holds_level: hardware.machine == Machine::FiveAxis || (table.positioner && !is_gantry),
            ..self.settings.group::<Nozzle>().unwrap_or_default().head()
        }
    }

    /// All the machine code that the cell's author typed, by setting. Show it before exporting
    /// with a cell that came from someone else.
    pub fn own_code(&self) -> Vec<(&'static Setting, Vec<&str>)> {
        let blocks = self.settings.declared().iter().filter(|setting| Self::is_code(setting)).map(|setting| {
            let value = &self.settings.values()[&setting.key];
            let lines = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            (setting, lines.iter().filter_map(Value::as_str).collect::<Vec<_>>())
        });
        blocks.filter(|(_, lines)| !lines.is_empty()).collect()
    }

    pub(crate) fn is_code(setting: &Setting) -> bool {
        setting.group == OWN_CODE
    }

    /// A warning, if its programs round corners otherwise than a plan of this motion takes them to.
    pub(crate) fn check_blend(&self, motion: &Motion) -> Option<Warning> {
        let (blend, planned) = (self.settings.group::<ProgramSettings>().ok()?.blend, motion.corner_blend);
        let message = message!(
            "blend-differs",
            "The cell blends corners by {blend} mm, but the path is timed and levelled for {planned} mm.",
            blend,
            planned
        );
        let differs = blend != planned && self.relevant().iter().any(|setting| setting.key == "blend");
        differs.then(|| {
            Warning::new(message).with_fix(
                message!("plan-for-blend", "Plan for {blend} mm", blend),
                "corner_blend",
                blend,
            )
        })
    }

    /// The declared settings, with the numbers of each list of axes named as this machine has them.
    pub fn form(&self) -> Vec<Setting> {
        let machine = self.settings.group::<Hardware>().unwrap_or_default().machine;
        let (axes, units): (&[&str], _) = match machine {
            Machine::Generic => return self.settings.declared().to_vec(),
            _ if machine.is_gantry() => (&["X", "Y", "Z"], ["mm", "mm/s"]),
            _ => (&["A1", "A2", "A3", "A4", "A5", "A6"], ["°", "°/s"]),
        };
        let named = |setting: &Setting| {
            let unit = match setting.key.as_str() {
                "lower_limits" | "upper_limits" | "home" => units[0],
                "axis_speeds" => units[1],
                _ => return setting.clone(),
            };
            Setting { parts: axes.iter().map(|&axis| axis.into()).collect(), unit: unit.into(), ..setting.clone() }
        };
        self.settings.declared().iter().map(named).collect()
    }

    /// The settings that mean something for this machine.
    pub fn relevant(&self) -> Vec<&'static Setting> {
        let hardware: Hardware = self.settings.group().unwrap_or_default();
        let dialect = self.settings.group::<ProgramSettings>().unwrap_or_default().dialect;
        let (machine, maker) = (hardware.machine, hardware.machine.maker());
        let any = machine == Machine::Generic;
        let (krl, rapid) = (any || maker == Some(Maker::Kuka), any || maker == Some(Maker::Abb));
        let (robot, gcode) = (!machine.is_gantry(), any || machine.is_gantry());
        let numbered = robot && maker != Some(Maker::Abb);
        let positioner = (krl || rapid) && self.settings.values()["positioner"] == true;
        let table = positioner || machine == Machine::FiveAxis;
        let applies = |setting: &&Setting| match (setting.key.as_str(), setting.group) {
            ("dimensions" | "singularity_margin", _) => maker.is_some(),
            ("lower_limits" | "upper_limits" | "axis_speeds", _) => !any,
            ("parallel_link", _) => maker == Some(Maker::Abb),
            ("orientation_speed" | "tool" | "beam_axis" | "roll", _) => robot,
            ("positioner", _) => krl || rapid,
            // Far too long to show or to type.
            ("fixtures", _) => false,
            ("fixture_frame", _) => self.settings.values()["fixtures"] != json!([]),
            ("blend", _) => krl || rapid || dialect == Dialect::Sinumerik,
            ("centre_point_on_code" | "centre_point_off_code", _) => {
                (any || machine == Machine::FiveAxis) && dialect == Dialect::Linuxcnc
            }
            ("tool_load" | "laser_signal" | "powder_signal" | "gas_signal" | "power_signal", _) => rapid,
            ("tool_number" | "base_number", _) => numbered || gcode,
            ("laser_output" | "powder_output" | "gas_output" | "power_output", _) => {
                numbered || (gcode && dialect != Dialect::Fanuc)
            }
            ("level_tolerance" | "external_axis", _) => positioner,
            ("positioner_number", _) => positioner && krl,
            ("positioner_unit", _) => positioner && rapid,
            ("tool_centre_point", _) => machine == Machine::FiveAxis,
            ("dialect", _) => gcode,
            ("program_number" | "look_ahead", _) => gcode && dialect == Dialect::Fanuc,
            ("start_code" | "end_code", _) => true,
            (_, "Table") => table,
            (_, OWN_CODE) => gcode && dialect != Dialect::Linuxcnc,
            _ => true,
        };
        self.settings.declared().iter().filter(applies).collect()
    }
}

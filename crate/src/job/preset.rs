//! The papers' process settings. Each suited its own cell and powder, so each is a starting point.

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;

use super::Job;
use crate::Result;

#[derive(Debug, Serialize, JsonSchema)]
pub struct Preset {
    pub name: &'static str,
    pub label: &'static str,
    /// Only what the paper states, but for the densities, which are typical of each kind of alloy.
    values: &'static [(&'static str, f64)],
}

pub const PRESETS: &[Preset] = &[
    Preset {
        name: "bian-2006",
        label: "Bian 2006: nickel alloy, 900 W (starting point)",
        values: &[
            ("spacing", 1.3),
            ("layer_height", 0.6),
            ("speed", 5.0),
            ("power", 900.0),
            ("feed", 4.0),
            ("density", 8.2),
        ],
    },
    Preset { name: "qin-2021", label: "Qin 2021: TA15, 2400 W (starting point)", values: QIN },
    Preset {
        name: "qin-2024",
        label: "Qin 2024: states no process, so that of Qin 2021 (starting point)",
        values: QIN,
    },
    Preset {
        name: "su-2020",
        label: "Su 2020: Fe313 coat; states no power or speed (starting point)",
        values: &[("spacing", 1.6), ("width", 3.2), ("overlap", 0.5), ("layer_height", 0.434), ("density", 7.8)],
    },
    Preset {
        name: "jin-2022",
        label: "Jin 2022: Fe314 wall, 4000 W ramped to 2100 W (starting point)",
        values: &[
            ("spacing", 4.0),
            ("width", 6.0),
            ("speed", 8.5),
            ("power", 2100.0),
            ("start_power", 4000.0),
            ("ramp_layers", 20.0),
            ("feed", 45.9),
            ("defocus", -8.57),
            ("pivot", 8.57),
            ("density", 7.8),
        ],
    },
];

const QIN: &[(&str, f64)] =
    &[("spacing", 2.3), ("layer_height", 0.6), ("speed", 10.0), ("power", 2400.0), ("feed", 8.0), ("density", 4.45)];

/// These describe another process, unless the preset gives them.
const STALE: &[&str] = &[
    "width",
    "layer_height",
    "feed",
    "catchment",
    "bead_height",
    "beads",
    "contour_power",
    "start_power",
    "defocus",
    "pivot",
];

impl Preset {
    /// Sets those of its values that the job's planner has, and resets what another preset or a
    /// calibration may have left behind.
    pub fn apply(&self, job: &mut Job) -> Result<()> {
        for setting in job.settings().declared() {
            let key = setting.key.as_str();
            match self.values.iter().find(|(own, _)| *own == key) {
                Some(&(_, value)) => job.set(key, Value::from(value))?,
                None if STALE.contains(&key) => job.set(key, setting.default.clone())?,
                None => {}
            }
        }
        Ok(())
    }
}

//! The units of a LAS file's coordinate system, from its GeoTIFF keys or its well-known text.

use crate::read::Reading;
use crate::read::bytes::Scalar;
use crate::read::units::SURVEY_FOOT;

const KEYS: u16 = 34735;
const TEXT: u16 = 2112;

/// What the records say, in mm.
#[derive(Default)]
struct System {
    across: Option<f64>,
    up: Option<f64>,
    is_named: bool,
    is_in_degrees: bool,
}

/// Notes the unit of x and y, and gives what z is multiplied by to be in the same.
pub fn apply(records: &[(u16, &[u8])], reading: &mut Reading) -> f64 {
    let of = |&(id, data): &(u16, &[u8])| match id {
        KEYS => Some(of_keys(data)),
        TEXT => Some(of_text(&String::from_utf8_lossy(data).to_uppercase())),
        _ => None,
    };
    let system =
        records.iter().filter_map(of).max_by_key(|own| (own.across.is_some(), own.is_named)).unwrap_or_default();
    reading.notes.unit = system.across;
    if system.is_in_degrees {
        reading.warn(message!(
            "las-in-degrees",
            "The file's x and y are degrees of longitude and latitude, not lengths. Export it in a projected or local system."
        ));
    } else if system.is_named && system.across.is_none() && reading.settings.unit.is_none() {
        reading.warn(message!(
            "las-unit-unstated",
            "The file names a coordinate system, but not its unit, and was read in millimetres. Set the unit, or for feet a scale of 304.8."
        ));
    }
    system.up.zip(system.across).map_or(1.0, |(up, across)| up / across)
}

fn of_keys(data: &[u8]) -> System {
    let key = |id: f64| {
        let entry = data.chunks_exact(8).skip(1).find(|entry| Scalar::U16.little(entry) == id)?;
        Some(Scalar::U16.little(&entry[6..]) as u16)
    };
    let unit = |id: f64| match key(id)? {
        9001 => Some(1000.0),
        9002 => Some(304.8),
        9003 => Some(SURVEY_FOOT),
        1025 => Some(1.0),
        1033 => Some(10.0),
        _ => None,
    };
    System {
        across: unit(3076.0),
        up: unit(4099.0),
        is_named: [3072.0, 3076.0, 4099.0].into_iter().any(|id| key(id).is_some()),
        is_in_degrees: key(1024.0) == Some(2),
    }
}

fn of_text(text: &str) -> System {
    // The last unit of a part is that of its axes. Those before belong to its ellipsoid and parameters.
    let unit = |part: &str| {
        let metres: f64 =
            part.rsplit_once("UNIT[")?.1.split('"').nth(2)?.split([',', ']']).nth(1)?.trim().parse().ok()?;
        Some(metres * 1000.0).filter(|unit| (1e-3..=1e6).contains(unit) && !(17.4..17.5).contains(unit))
    };
    let vertical = ["VERT_CS[", "VERTCS[", "VERTCRS["].iter().find_map(|start| text.find(start));
    let (level, upright) = text.split_at(vertical.unwrap_or(text.len()));
    let is_flat = ["PROJC", "LOCAL_CS", "ENGCRS", "GEOCCS"].iter().any(|start| level.contains(start));
    System {
        across: unit(level).filter(|_| is_flat),
        up: unit(upright),
        is_named: text.contains('['),
        is_in_degrees: !is_flat && level.contains("GEOGC"),
    }
}

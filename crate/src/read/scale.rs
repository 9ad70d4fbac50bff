//! Doubts a file whose size is unlike a part's, and offers the scales that would make it one.

use super::Reading;
use super::place::{short, unit_name};
use crate::Message;
use crate::base::order::Order;
use crate::geometry::statistics::significant;
use crate::geometry::{Model, Vector3};
use crate::model::Rescaling;
use crate::model::import::{LARGEST_PART, SMALLEST_PART, Unit};
use crate::model::report::{Fix, Warning};

/// In mm. Of two scales that both give a likely size, the one that comes nearer to the usual one goes first.
const USUAL_PART: f64 = 150.0;
/// In mm. A scan may show the whole cell round the part.
const USUAL_SCAN: f64 = 600.0;
const LARGEST_SCAN: f64 = 10_000.0;
/// What a file may have been drawn in, if not in millimetres.
const UNITS: [Unit; 4] = [Unit::Inch, Unit::M, Unit::Cm, Unit::Um];

pub fn check(model: &Model, size: Vector3, reading: &mut Reading) {
    let (settings, stated) = (reading.settings, reading.notes.unit);
    if let (Some(stated), Some(given)) = (stated, settings.unit)
        && stated != given.millimetres()
        && !reading.notes.is_unit_set
    {
        reading.warn(message!(
            "unit-setting-unused",
            "The file states its unit ({stated}), so the unit setting ({given}) was not used. The scale setting resizes any file.",
            stated = unit_name(stated),
            given = unit_name(given.millimetres())
        ));
    }
    let across = if matches!(model, Model::Contours { .. }) { size.xy().max() } else { size.max() };
    let (usual, largest) =
        if matches!(model, Model::Cloud(_)) { (USUAL_SCAN, LARGEST_SCAN) } else { (USUAL_PART, LARGEST_PART) };
    let chosen = settings.scale != 1.0 || reading.notes.is_unit_set || (stated.is_none() && settings.unit.is_some());
    let is_likely = |across: f64| (SMALLEST_PART..=largest).contains(&across);
    if chosen || across == 0.0 || is_likely(across) || matches!(model, Model::Heights(_)) || reading.notes.in_cells {
        return;
    }

    let mut slips = slips(stated);
    slips.retain(|(factor, _)| is_likely(across * factor));
    let oddness = |factor: f64| libm::log(across * factor / usual).abs();
    // Hardly anyone draws in centimetres, so a factor of ten goes last.
    let rank = |factor: f64| (factor == 10.0 || factor == 0.1, oddness(factor));
    slips.order_by(|one, other| rank(one.0).partial_cmp(&rank(other.0)).unwrap_or(std::cmp::Ordering::Equal));
    let rough = |length: f64| short(significant(length, 4));
    let finding = match stated {
        None => message!(
            "size-odd-without-unit",
            "The file states no unit, and in mm it is {across} mm across, which is unusual for a part.",
            across = rough(across)
        ),
        Some(_) => message!(
            "size-odd-with-unit",
            "In the unit that the file states, it is {across} mm across, which is unusual for a part.",
            across = rough(across)
        ),
    };
    let advice = slips.first().map(|(factor, fix)| {
        message!(
            "size-likely",
            "It is likely to be {across} mm: set its {setting} to {value}.",
            across = rough(across * factor),
            setting = Message::key(fix.setting),
            value = fix.value.as_str().map_or_else(|| significant(*factor, 6).to_string(), str::to_owned)
        )
    });
    let fixes = slips.iter().map(|(_, fix)| fix.clone()).collect();
    reading.warnings.push(Warning { fixes, ..Warning::new(Message::sentences([finding].into_iter().chain(advice))) });
    let rescaling = |(factor, fix): (f64, Fix)| Rescaling { fix, size: (size * factor).into() };
    reading.notes.rescalings = slips.into_iter().map(rescaling).collect();
}

/// What a mistaken unit may have to be undone by, with the fix that does so.
fn slips(stated: Option<f64>) -> Vec<(f64, Fix)> {
    let scale = |factor: f64, label: Message| (factor, Fix { label, setting: "scale", value: factor.into() });
    let mut all = Vec::new();
    for unit in UNITS {
        let (length, name) = (unit.millimetres(), unit_name(unit.millimetres()));
        let read_as = message!("read-as-unit", "Read as {unit}", unit = name);
        all.push(match stated {
            None => (length, Fix { label: read_as, setting: "unit", value: serde_json::json!(unit) }),
            Some(stated) => scale(length / stated, read_as),
        });
    }
    let in_millimetres = message!("read-as-unit", "Read as {unit}", unit = unit_name(1.0));
    all.extend(stated.map(|stated| scale(1.0 / stated, in_millimetres)));
    // An exporter may have taken millimetres for a larger unit, and converted them.
    for length in [Unit::Inch, Unit::M, Unit::Cm].map(Unit::millimetres) {
        if all.iter().all(|(factor, _)| (factor * length - 1.0).abs() > 1e-9) {
            all.push(scale(1.0 / length, message!("divide-by", "Divide by {length}", length)));
        }
    }
    all
}

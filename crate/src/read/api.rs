//! What the shells use of the readers.

use std::sync::LazyLock;

use serde_json::{Map, Value, json};

use super::{ImportSettings, describe, frames, place};
use crate::geometry::{Model, Vector3, planar, region};
use crate::model::Settings;
use crate::model::scene::Preview;
use crate::model::setting::{Setting, declared};
use crate::{Error, Input, Result};

pub use super::text::saved as saved_text;

/// The import settings alone, for commands that have no job.
pub fn settings() -> Settings {
    static DECLARED: LazyLock<Vec<Setting>> = LazyLock::new(|| declared::<ImportSettings>("Import"));
    Settings::new(&DECLARED)
}

/// What the file holds, and how it was understood. `settings` may be a job's.
///
/// Among the details, `needs` is the setting that must be given before planning, if any, and
/// `settings` lists the import settings that mean something for this file.
pub fn inspect(input: &Input, settings: &Settings) -> Result<Preview> {
    let import = settings.group()?;
    Ok(describe::preview(&*input.understand(&import)?, &import, true))
}

/// As [`inspect`], without the shapes to draw.
pub fn summarise(input: &Input, settings: &Settings) -> Result<Preview> {
    let import = settings.group()?;
    Ok(describe::preview(&*input.understand(&import)?, &import, false))
}

/// The settings to store so that a face lies on the plate, from its outward normal in the model
/// as `settings` now show it.
pub fn lay_flat(settings: &Settings, shown_normal: [f64; 3]) -> Result<Map<String, Value>> {
    let normal = place::rotation(&settings.group()?)?.transpose() * Vector3::from(shown_normal);
    let normal = normal.try_normalize(1e-12).filter(|normal| normal.iter().all(|value| value.is_finite()));
    let normal = normal
        .ok_or_else(|| Error::new(message!("face-has-no-direction", "That face has no direction. Pick another.")))?;
    // The viewer's normals are f32, and a face square to an axis should stay exactly so.
    let rounded: Vec<f64> = normal.iter().map(|value| (value * 1e6).round() / 1e6 + 0.0).collect();
    let changes = [("lay_flat", json!(rounded)), ("up", json!("z")), ("rotate", Value::Null)];
    Ok(changes.into_iter().map(|(key, value)| (key.to_owned(), value)).collect())
}

/// The settings to store so that a drawing's outline is left out: the one nearest to a point of the
/// model as `settings` now show it.
pub fn leave_out(input: &Input, settings: &Settings, shown: [f64; 2]) -> Result<Map<String, Value>> {
    let import: ImportSettings = settings.group()?;
    let opened = input.understand(&import)?;
    let rings = if let Model::Contours { regions, .. } = &opened.model { &regions[..] } else { &[] };
    let nearest = frames::nearest(region::all_rings(rings), shown.into())
        .ok_or_else(|| Error::new(message!("file-has-no-outline", "The file holds no outline.")))?;
    let own =
        place::rotation(&import)?.transpose() * planar::at_height(nearest, 0.0) / place::factor(&opened.notes, &import);
    let more = [own.x, own.y].map(|value| (value * 1e6).round() / 1e6 + 0.0);
    let points: Vec<f64> = import.leave_out.into_iter().flatten().chain(more).collect();
    Ok(Map::from_iter([("leave_out".to_owned(), json!(points))]))
}

//! The words that every stage shares.

pub mod draft;
pub mod figures;
pub mod heat;
pub mod import;
pub mod law;
pub mod measured;
pub mod memo;
pub mod motion;
pub mod nozzle;
mod opened;
pub mod outcome;
pub mod process;
pub mod report;
pub mod running;
pub mod scene;
pub mod setting;
mod settings;
pub mod stock;
pub mod toolpath;
pub mod wanted;

pub use opened::{Files, FirstRows, Notes, Opened, Rescaling};
pub use settings::Settings;

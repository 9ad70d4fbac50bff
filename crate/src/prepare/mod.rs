//! Makes what was read fit to plan on. Knows no planner and no file format.

pub mod align;
pub mod mesh;
pub mod plate;
pub mod register;
pub mod scan;

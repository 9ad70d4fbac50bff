//! The plate that the checks take the work to stand on.

use super::settings::Nozzle;
use crate::geometry::cloud::Plane;
use crate::geometry::{Point3, bounds};
use crate::model::nozzle::{Cone, Pose};
use crate::model::stock::Stock;

/// The top of a round block under the work.
pub struct Plate {
    /// Through the block's centre.
    pub top: Plane,
    radius: f64,
}

impl Plate {
    pub fn new(stock: &Stock, nozzle: &Nozzle) -> Self {
        let points = || stock.whole().points();
        let [low, high] = bounds(points()).unwrap_or_default();
        let (middle, up) = (low.lerp(&high, 0.5), stock.up);
        let (depth, radius) = points().fold((0.0, 0.0), |(depth, radius): (f64, f64), point: Point3| {
            (depth.max((middle - point).dot(&up)), radius.max((point - middle).cross(&up).norm()))
        });
        let top = Plane { point: middle - up * (depth + nozzle.plate_depth), normal: up };
        Self { top, radius: radius + nozzle.plate_margin }
    }

    pub fn clearance(&self, cone: &Cone, pose: Pose) -> f64 {
        let (offset, up) = (pose.point - self.top.point, self.top.normal);
        let above = cone.over(Some(self.top), pose);
        let beside = |outward| offset.dot(&outward) - cone.extent(pose.axis, -outward) - self.radius;
        above.max((offset - up * offset.dot(&up)).try_normalize(1e-9).map_or(above, beside))
    }
}

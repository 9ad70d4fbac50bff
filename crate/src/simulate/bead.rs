//! How much a bead holds: as 1 / speed, or by the law of measured beads.
//!
//! Planners ask for a share of the nominal bead, which holds spacing × layer height.

use crate::model::law::Law;
use crate::model::process::Process;

impl Process {
    /// The share that this speed lays.
    pub fn share_at(&self, speed: f64) -> f64 {
        if self.law.is_mass_balance() {
            return self.speed / speed;
        }
        // Past the limits, as where a machine all but stops, the law would catch more than is fed.
        // Catchment stays as it is at the limit.
        let held = speed.clamp(self.min_speed, self.max_speed);
        self.law.section_at(held / self.speed) * held / speed
    }

    /// The speed that lays this share, held to the limits.
    pub fn speed_for(&self, share: f64) -> f64 {
        self.unlimited_speed_for(share.max(1e-9)).clamp(self.min_speed, self.max_speed)
    }

    /// The speed that would lay this share if the limits allowed it.
    pub fn unlimited_speed_for(&self, share: f64) -> f64 {
        if self.law.is_mass_balance() { self.speed / share } else { self.speed * self.law.speed_for(share) }
    }

    /// The least and the greatest share that the speed limits allow.
    pub fn share_limits(&self) -> [f64; 2] {
        [self.max_speed, self.min_speed].map(|speed| self.share_at(speed))
    }

    /// In mm².
    pub fn section_at(&self, speed: f64) -> f64 {
        self.spacing * self.layer_height * self.share_at(speed)
    }

    /// The [relative](Self::relative) process that makes the same layer from beads at this speed. Its speeds
    /// stand for 1 / share, so its own is the factor by which its beads lie closer.
    pub fn respaced_for(&self, speed: f64) -> Self {
        let relative = self.relative();
        let thinning = |of: &Self, speed: f64| {
            if of.law.is_mass_balance() { speed / of.speed } else { 1.0 / of.share_at(speed) }
        };
        let [min_speed, max_speed] = [relative.min_speed, relative.max_speed].map(|limit| thinning(&relative, limit));
        let speed = thinning(self, speed);
        Self { spacing: self.spacing / speed, speed, min_speed, max_speed, law: Law::MASS_BALANCE, ..relative }
    }
}

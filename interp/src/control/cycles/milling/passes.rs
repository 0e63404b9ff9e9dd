//! The passes of a pocket or a slot: roughing, finishing and chamfering.

use super::cutting_data::{Allowances, CuttingData};
use super::path::{CyclePath, PlanResult};
use super::pocket::Pocket;

/// What is to be done to a pocket or a slot.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PocketPasses {
    pub(crate) rough: Option<CuttingData>,
    pub(crate) wall: Option<CuttingData>,
    pub(crate) floor: Option<CuttingData>,
    /// For finishing; 0 keeps the spindle's speed.
    pub(crate) finishing_rpm: f64,
    pub(crate) by_helix: bool,
}

impl PocketPasses {
    /// Finishes with the feed and the depth of `cut`, at the spindle's own speed.
    pub(crate) fn finish_as(&mut self, cut: CuttingData) {
        (self.wall, self.floor) = (self.wall.and(Some(cut)), self.floor.and(Some(cut)));
        self.finishing_rpm = 0.0;
    }

    /// Leaves one pass round the top edge, `depth` deep and with the centre `radius` off the wall.
    pub(crate) fn chamfer(&mut self, pocket: &mut Pocket, radius: f64, depth: f64) {
        (pocket.depth, pocket.allowances) = (depth, Allowances::default());
        let wall = self.wall.map(|cut| CuttingData { radius, step_down: 0.0, ..cut });
        *self = Self { wall, ..Self::default() };
    }

    /// `place` puts the path's origin on each of `count` features. All are roughed before any is finished.
    pub(crate) fn plan(
        &self,
        path: &mut CyclePath,
        pocket: &Pocket,
        count: usize,
        place: impl Fn(&mut CyclePath, usize),
    ) -> PlanResult {
        if let Some(cut) = &self.rough {
            for feature in 0..count {
                place(path, feature);
                if self.by_helix {
                    pocket.rough_by_helix(path, cut)
                } else {
                    pocket.rough(path, cut)
                }?;
            }
        }
        if self.wall.or(self.floor).is_none() {
            return Ok(());
        }
        if self.finishing_rpm > 0.0 {
            path.spindle_speed(self.finishing_rpm)?;
        }
        for feature in 0..count {
            place(path, feature);
            if let Some(cut) = &self.wall {
                if self.by_helix {
                    pocket.finish_wall_by_helix(path, cut)
                } else {
                    pocket.finish_wall(path, cut)
                }?;
            }
            self.floor.iter().try_for_each(|cut| pocket.finish_floor(path, cut))?;
        }
        Ok(())
    }
}

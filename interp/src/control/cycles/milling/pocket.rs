//! Closed pockets and slots: cleared from the middle outwards, level by level.

use super::cutting_data::{Allowances, CuttingData, NOISE, equal_steps};
use super::path::{CyclePath, MAX_CYCLE_MOVES, PlanError, PlanResult};
use super::shape::PocketShape;

/// Rings further apart than this share of the radius would leave pillars in their corners.
const WIDEST_STEP: f64 = 1.7;
/// The radius of the arcs onto and off a wall, where there is room, in mm.
const LEAD_RADIUS: f64 = 2.0;

/// How the cutter gets down to a level.
#[derive(Clone, Copy, Debug)]
pub(crate) enum PocketEntry {
    /// At rapid, into a drilled hole.
    Predrilled,
    Plunge,
    Helix {
        radius: f64,
        pitch: f64,
    },
    /// To and fro, at most this steep.
    Ramp {
        degrees: f64,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pocket {
    pub(crate) shape: PocketShape,
    pub(crate) depth: f64,
    pub(crate) allowances: Allowances,
    pub(crate) entry: PocketEntry,
    /// The half width and depth of a smaller pocket that is there already.
    pub(crate) cleared: [f64; 2],
}

impl Pocket {
    pub(crate) fn rough(&self, path: &mut CyclePath, cut: &CuttingData) -> PlanResult {
        let limit = self.shape.inset(cut.radius + self.allowances.wall)?;
        path.approach(0.0, 0.0)?;
        let mut top = 0.0;
        for level in cut.levels(self.rough_depth()) {
            return_to_middle(path, top)?;
            self.enter(path, cut, &limit, level)?;
            let [cleared, cleared_depth] = self.cleared;
            let empty = if -level <= cleared_depth + NOISE { cleared - cut.radius } else { -1.0 };
            clear(path, cut, &limit, empty)?;
            top = level;
        }
        path.leave()
    }

    /// Roughs a round pocket ring by ring, each as a helix to the full depth.
    pub(crate) fn rough_by_helix(&self, path: &mut CyclePath, cut: &CuttingData) -> PlanResult {
        let limit = self.shape.inset(cut.radius + self.allowances.wall)?.half_width();
        let rings = equal_steps(limit, cut.step_over.min(cut.radius)).max(1);
        for ring in 1..=rings {
            self.spiral_down(path, cut, limit * ring as f64 / rings as f64, self.rough_depth())?;
        }
        path.leave()
    }

    /// The wall, down to the stock on the floor.
    pub(crate) fn finish_wall(&self, path: &mut CyclePath, cut: &CuttingData) -> PlanResult {
        let wall = self.shape.inset(cut.radius)?;
        let (side, lead) =
            (wall.half_width(), wall.half_width().min(LEAD_RADIUS + self.allowances.wall));
        let (ahead, arc_center) = (if cut.clockwise { -lead } else { lead }, [0.0, lead - side]);
        path.approach(0.0, 0.0)?;
        for level in cut.levels(self.rough_depth()) {
            path.plunge(level, cut.plunge_feed)?;
            path.line(-ahead, arc_center[1], cut.feed)?;
            path.arc([0.0, -side], arc_center, cut.clockwise, cut.feed)?;
            wall.trace(path, cut.clockwise, cut.feed)?;
            path.arc([ahead, arc_center[1]], arc_center, cut.clockwise, cut.feed)?;
            path.line(0.0, 0.0, cut.feed)?;
        }
        path.leave()
    }

    pub(crate) fn finish_wall_by_helix(
        &self,
        path: &mut CyclePath,
        cut: &CuttingData,
    ) -> PlanResult {
        let radius = self.shape.inset(cut.radius)?.half_width();
        self.spiral_down(path, cut, radius, self.rough_depth())?;
        path.leave()
    }

    pub(crate) fn finish_floor(&self, path: &mut CyclePath, cut: &CuttingData) -> PlanResult {
        let limit = self.shape.inset(cut.radius)?;
        path.approach(0.0, 0.0)?;
        path.plunge((path.clearance() - self.rough_depth()).min(path.height()), cut.feed)?;
        self.enter(path, cut, &limit, -self.depth)?;
        clear(path, cut, &limit, -1.0)?;
        path.leave()
    }

    fn rough_depth(&self) -> f64 {
        (self.depth - self.allowances.floor).max(0.0)
    }

    fn spiral_down(
        &self,
        path: &mut CyclePath,
        cut: &CuttingData,
        radius: f64,
        depth: f64,
    ) -> PlanResult {
        path.approach(0.0, -radius)?;
        path.plunge(0.0, cut.plunge_feed)?;
        for level in cut.levels(depth).chain([-depth]) {
            path.helix([0.0, -radius], [0.0, 0.0], level, cut.clockwise, cut.feed)?;
        }
        path.line(0.0, (LEAD_RADIUS - radius).min(0.0), cut.feed)
    }

    /// From above the middle down to `level`, inside `limit`.
    fn enter(
        &self,
        path: &mut CyclePath,
        cut: &CuttingData,
        limit: &PocketShape,
        level: f64,
    ) -> PlanResult {
        let (top, drop) = (path.height(), path.height() - level);
        let height = |step: usize, steps: usize| top - drop * step as f64 / steps as f64;
        match self.entry {
            PocketEntry::Predrilled => path.rapid_to_height(level),
            PocketEntry::Helix { radius, pitch } if radius.min(limit.half_width()) > NOISE => {
                let start = [0.0, -radius.min(limit.half_width())];
                path.line(start[0], start[1], cut.feed)?;
                let turns = equal_steps(drop, pitch).max(1);
                for turn in (1..=turns).chain([turns]) {
                    path.helix(start, [0.0, 0.0], height(turn, turns), cut.clockwise, cut.feed)?;
                }
                path.line(0.0, 0.0, cut.feed)
            }
            PocketEntry::Ramp { degrees } if limit.reach() > NOISE && degrees > 0.0 => {
                let center_line = limit.reach() - limit.half_width();
                let reach = center_line.max(limit.reach().min(cut.radius));
                let legs =
                    equal_steps(drop, 2.0 * reach * degrees.min(89.0).to_radians().tan()).max(1);
                path.line(-reach, 0.0, cut.feed)?;
                for leg in 1..=legs {
                    let end = if leg % 2 == 1 { reach } else { -reach };
                    path.ramp(end, 0.0, height(leg, legs), cut.feed)?;
                }
                path.line(0.0, 0.0, cut.feed)
            }
            _ => path.plunge(level, cut.plunge_feed),
        }
    }
}

/// Lifts off the floor at `floor`, and crosses to the middle.
fn return_to_middle(path: &mut CyclePath, floor: f64) -> PlanResult {
    path.rapid_to_height(floor + path.clearance())?;
    path.rapid(0.0, 0.0)
}

/// One level: the centre line, then ever wider rings up to `limit`. Rings within `empty` are left out.
fn clear(path: &mut CyclePath, cut: &CuttingData, limit: &PocketShape, empty: f64) -> PlanResult {
    let width = limit.half_width();
    let rings = equal_steps(width, cut.step_over.min(WIDEST_STEP * cut.radius));
    if rings > MAX_CYCLE_MOVES {
        return Err(PlanError::TooManyMoves);
    }
    for rings_left in (0..=rings).rev() {
        let ring = limit.inset(width * rings_left as f64 / rings.max(1) as f64)?;
        if rings_left == 0 || ring.half_width() > empty {
            ring.trace(path, cut.clockwise, cut.feed)?;
        }
    }
    Ok(())
}

/// A slot as wide as the cutter, centred on the origin: to and fro, deeper at each end.
pub(crate) fn long_hole(
    path: &mut CyclePath,
    cut: &CuttingData,
    length: f64,
    depth: f64,
    ramp: bool,
) -> PlanResult {
    let mut end = cut.radius - length / 2.0;
    if end > NOISE {
        return Err(PlanError::CutterTooLarge);
    }
    path.approach(end, 0.0)?;
    if ramp {
        path.plunge(0.0, cut.plunge_feed)?;
    }
    for level in cut.levels(depth).chain(ramp.then_some(-depth)) {
        if !ramp {
            path.plunge(level, cut.plunge_feed)?;
        }
        end = -end;
        path.ramp(end, 0.0, level, cut.feed)?;
    }
    path.leave()
}

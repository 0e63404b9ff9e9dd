//! How far a move strays from another program's paths.

use ncproof_model::Point;

use crate::sweep::Sweep;
use crate::sweep_index::{DistanceQuery, NearestSweep, SweepIndex};

/// In mm: how much the farthest distance may be short of the truth.
const ACCURACY: f64 = 5e-4;
/// The most points of one move that are measured, once it is known to stray.
const MAX_POINTS: u32 = 64;

/// A point of a move, and the other program's nearest path.
#[derive(Clone, Copy)]
pub struct Departure {
    pub at: Point,
    /// `None` if the other has no path to compare with.
    pub gap: Option<NearestSweep>,
}

pub struct PathFollower<'a> {
    index: &'a SweepIndex,
    others: &'a [Sweep],
    tolerance: f64,
    /// The other's last nearest sweep: the next is mostly that or the one after.
    hint: Option<usize>,
}

impl<'a> PathFollower<'a> {
    pub fn new(index: &'a SweepIndex, others: &'a [Sweep], tolerance: f64) -> Self {
        Self { index, others, tolerance, hint: None }
    }

    /// The farthest point of `sweep` from the others of `tool`, if that is beyond the tolerance.
    pub fn departure(&mut self, sweep: &Sweep, tool: Option<u32>) -> Option<Departure> {
        let unmatched = Some(Departure { at: sweep.to, gap: None });
        let Some(tool) = tool else { return unmatched };
        let (mut bar, mut farthest, mut points) = (self.tolerance, None, 0);
        let mut pending = smallvec::SmallVec::<[[f64; 2]; 16]>::from_slice(&[[0.0, 1.0]]);
        let length = sweep.length();
        while !pending.is_empty() && points < MAX_POINTS {
            // Once it is known to stray, the few points that are left go to the longest stretches.
            let [start, end] =
                pending.remove(if farthest.is_some() { 0 } else { pending.len() - 1 });
            let middle = 0.5 * (start + end);
            let ends = [start, end].map(|share| sweep.point_at(share));
            let mut nearest = |at: Point| {
                let gap = self.index.nearest_path(
                    self.others,
                    tool,
                    DistanceQuery::new(at, 0.5 * self.tolerance, self.hint),
                )?;
                self.hint = Some(gap.sweep);
                if gap.distance > bar {
                    (bar, farthest) = (gap.distance, Some(Departure { at, gap: Some(gap) }));
                }
                Some(gap)
            };
            let Some(gap) = nearest(sweep.point_at(middle)) else { return unmatched };
            let other = &self.others[gap.sweep];
            let off = ends.map(|at| (other.nearest_tip(at) - at).norm());
            if end - start == 1.0 {
                ends.into_iter()
                    .zip(off)
                    .filter(|end| end.1 > self.tolerance)
                    .for_each(|end| _ = nearest(end.0));
            }
            // Between its ends, the distance to one sweep bulges no more than the two curves do.
            let stretch = length * (end - start);
            let bulge = match same_circle(sweep, other) {
                Some(apart) if end - start <= 0.5 => apart,
                _ => sweep.sag(end - start) + other.sag((stretch / other.length()).min(1.0)),
            };
            let bound = (off[0].max(off[1]) + bulge).min(gap.distance + 0.5 * stretch);
            points += u32::from(farthest.is_some());
            if bound > bar + ACCURACY {
                pending.extend([[middle, end], [start, middle]]);
            }
        }
        farthest
    }
}

/// How far apart the centres of two arcs are, if that is next to nothing.
fn same_circle(one: &Sweep, other: &Sweep) -> Option<f64> {
    Some((one.turning()?.0 - other.turning()?.0).norm()).filter(|&apart| apart < 0.002)
}

//! What one program cuts and the other doesn't.

use ncproof_model::Point;
use ncproof_model::parallel::prelude::*;

use super::path::{Departure, Follower};
use super::recording::{Lane, Recording};
use super::volume::{Material, Standing};
use super::{Change, Changes};
use crate::air::{Air, Query};
use crate::blame;
use crate::neighbours::{neighbourhoods, tool_mark};
use crate::tool::Solid;

/// The most places that are listed for each program.
const MAX_CHANGES: usize = 100;

/// Where one sweep differs most.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) sweep: usize,
    pub(super) at: Point,
    pub(super) size: Option<f64>,
}

/// One program, held against the other.
pub(super) struct Side<'a> {
    own: &'a Recording,
    other: &'a Recording,
    air: Air<'a>,
    material: Material<'a>,
    tolerance: f64,
}

impl<'a> Side<'a> {
    pub(super) fn new(
        own: &'a Recording,
        other: &'a Recording,
        material: Material<'a>,
        tolerance: f64,
    ) -> Self {
        let air = Air::new(&other.sweeps, other.lanes.iter().map(|lane| lane.shape.as_ref()));
        // Two programs' chords of one helix differ by this much.
        Self {
            own,
            other,
            air,
            material,
            tolerance: tolerance + 2.0 * crate::sweep::PATH_TOLERANCE,
        }
    }

    pub(super) fn changes(&self, counterparts: &[Option<u32>]) -> Changes {
        let twins = self.twins(counterparts);
        let changed = self.departures(&twins);
        let standing = Standing::new(&self.air, self.material);
        let (mut marks, spacing) = standing.marks(self.own, &changed, self.tolerance);
        let sampled = changed.iter().any(|change| self.shape(change.0).is_some());
        marks.extend(changed.iter().filter(|change| self.shape(change.0).is_none()).map(
            |&(sweep, Departure { at, gap })| Mark { sweep, at, size: gap.map(|gap| gap.distance) },
        ));
        marks.sort_by_key(|mark| mark.sweep);
        let mut places = self.places(&marks, &changed);
        let largest_first = |a: Option<f64>, b: Option<f64>| {
            b.unwrap_or(f64::MAX).total_cmp(&a.unwrap_or(f64::MAX))
        };
        places.sort_by(|a, b| largest_first(a.0.size, b.0.size));
        let unlisted = places.split_off(places.len().min(MAX_CHANGES)).len();
        let describe = |(mark, lines): (Mark, Option<(u32, u32)>)| {
            let (sweep, shape) = (&self.own.sweeps[mark.sweep], self.shape(mark.sweep));
            let Mark { at, size, .. } =
                shape.map_or(mark, |solid| standing.refine(mark, sweep, solid, spacing));
            let query = Query::new(at, 0.0, None);
            let nearest = match shape {
                Some(_) => self.air.nearest(query),
                None => {
                    twins[sweep.tool as usize].and_then(|lane| self.air.nearest_path(lane, query))
                }
            };
            let other = nearest.map(|gap| self.other.sweeps[gap.sweep].source.clone());
            let tool = self.own.lanes[sweep.tool as usize].key.tool.clone();
            Change {
                size,
                by_path: shape.is_none(),
                at,
                tool,
                source: sweep.source.clone(),
                lines,
                other,
            }
        };
        let mut places: Vec<Change> = places.into_par_iter().map(describe).collect();
        places.sort_by(|a, b| largest_first(a.size, b.size));
        Changes { places, unlisted, spacing: sampled.then_some(spacing) }
    }

    fn shape(&self, sweep: usize) -> Option<&'a Solid> {
        self.own.lanes[self.own.sweeps[sweep].tool as usize].shape.as_ref()
    }

    /// For each lane, the other's lane in which the same path makes the same cut.
    fn twins(&self, counterparts: &[Option<u32>]) -> Vec<Option<u32>> {
        let twin = |(lane, counterpart): (&Lane, &Option<u32>)| {
            let same_shape = |&index: &u32| self.other.lanes[index as usize].shape == lane.shape;
            let renumbered = || {
                lane.shape
                    .as_ref()
                    .and_then(|_| (0..self.other.lanes.len() as u32).find(same_shape))
            };
            counterpart.filter(same_shape).or_else(renumbered)
        };
        self.own.lanes.iter().zip(counterparts).map(twin).collect()
    }

    fn departures(&self, twins: &[Option<u32>]) -> Vec<(usize, Departure)> {
        const BATCH: usize = 1024;
        let batches = self.own.sweeps.par_chunks(BATCH).enumerate();
        let departures = batches.flat_map_iter(|(batch, sweeps)| {
            let mut follower = Follower::new(&self.air, &self.other.sweeps, self.tolerance);
            sweeps.iter().zip(batch * BATCH..).filter_map(move |(sweep, index)| {
                Some((index, follower.departure(sweep, twins[sweep.tool as usize])?))
            })
        });
        departures.collect()
    }

    /// The largest mark of each neighbourhood, with its first and last line.
    fn places(
        &self,
        marks: &[Mark],
        changed: &[(usize, Departure)],
    ) -> Vec<(Mark, Option<(u32, u32)>)> {
        let sweeps = &self.own.sweeps;
        let rank = |sweep: usize| changed.partition_point(|change| change.0 < sweep);
        let spots = marks.iter().enumerate().map(|(index, mark)| {
            let (tool, before) = (sweeps[mark.sweep].tool, marks[index.saturating_sub(1)].sweep);
            // Short moves are searched by the bundle, so one that follows need not be the next.
            let unbroken = mark.sweep - before == rank(mark.sweep) - rank(before);
            let key = |lane: u32| &self.own.lanes[lane as usize].key.tool;
            // Rapids that can cut nothing have been left out, and show as gaps.
            let joined = || {
                sweeps[before..=mark.sweep]
                    .array_windows()
                    .all(|[one, next]| (one.to - next.from).norm() < 1e-3)
            };
            let follows = unbroken
                && key(sweeps[before].tool) == key(tool)
                && joined()
                && (mark.sweep == before + 1
                    || !sweeps[before..mark.sweep].iter().any(|sweep| sweep.rapid));
            tool_mark(mark.at, tool, self.shape(mark.sweep).map_or(1.0, Solid::radius), follows)
        });
        let place = |members: Vec<usize>| {
            let members = || members.iter().map(|&member| marks[member]);
            let size = |mark: &Mark| mark.size.unwrap_or(f64::MAX);
            let peak = members().reduce(|a, b| if size(&b) > size(&a) + 5e-4 { b } else { a })?;
            let sources = members().map(|mark| &sweeps[mark.sweep].source);
            Some((peak, blame::lines(&sweeps[peak.sweep].source, sources)))
        };
        neighbourhoods(spots).into_iter().filter_map(place).collect()
    }
}

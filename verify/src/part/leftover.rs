//! Material that the program leaves on the part.
//!
//! Points are spread evenly over the part's faces. The thickness at one is the distance to the
//! nearest air in front of the face: a sweep, or the outside of the stock.

use ncproof_model::finding::{Finding, Log};
use ncproof_model::parallel::prelude::*;
use ncproof_model::path::Source;
use ncproof_model::{Point, Vector};

use super::codes::LEFTOVER;
use crate::air::{Air, Query, way_out};
use crate::mesh::{Mesh, Triangle};
use crate::neighbours::{Spot, neighbourhoods};
use crate::search::GOLDEN;
use crate::sweep::Sweep;
use crate::text::{mm, number};
use crate::tool::Tool;

const MAX_POINTS: f64 = 250_000.0;
/// In mm: the points' spacing on a part that is neither tiny nor large.
const SPACING: f64 = 0.25;
/// In mm: what chords and rounding can add to a thickness that is just allowed.
const BENEFIT_OF_DOUBT: f64 = 0.001;
/// In mm: a face is in sight from above if a point this far off it is.
const STAND_OFF: f64 = 0.02;
/// The most places that are listed one by one.
const MAX_PLACES: usize = 100;
const BATCH: usize = 1024;

/// A point of the part's surface.
#[derive(Clone, Copy)]
struct Patch {
    at: Point,
    normal: Vector,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Finished,
    Hidden,
    Left,
}

/// The thickest point of one place so far.
#[derive(Clone, Copy)]
struct Peak {
    at: Point,
    thickness: f64,
    /// The sweep that was last nearest.
    hint: Option<usize>,
}

pub(super) struct Leftover<'a, F> {
    mesh: &'a Mesh,
    sweeps: &'a [Sweep],
    tools: &'a [Tool],
    air: Air<'a>,
    in_stock: F,
    allowance: f64,
}

impl<'a, F: Fn(Point) -> bool + Sync> Leftover<'a, F> {
    pub(super) fn new(
        mesh: &'a Mesh,
        sweeps: &'a [Sweep],
        tools: &'a [Tool],
        in_stock: F,
        allowance: f64,
    ) -> Self {
        let air = Air::new(sweeps, tools.iter().map(|tool| Some(&tool.envelope)));
        Self { mesh, sweeps, tools, air, in_stock, allowance }
    }

    pub(super) fn check(&self, log: &mut Log) {
        self.mesh.prepare();
        let area: f64 = self.mesh.triangles().map(|triangle| triangle.area_vector().norm()).sum();
        let spacing = (area / MAX_POINTS).sqrt().max(SPACING.min(area.sqrt() / 150.0));
        let patches = spread(self.mesh, spacing);
        let states = patches.par_chunks(BATCH).flat_map_iter(|patches| {
            let mut hint = None;
            patches.iter().map(move |&patch| self.state(patch, &mut hint))
        });
        let states: Vec<State> = states.collect();
        let hidden = states.iter().filter(|&&state| state == State::Hidden).count();
        if hidden > 0 {
            let area = area_text(hidden, spacing);
            log.skip(format!(
                "leftover on {area} of the part's faces, which this setup can't reach from above"
            ));
        }
        let left = patches.into_iter().zip(states).filter(|(_, state)| *state == State::Left);
        self.report(&left.map(|(patch, _)| patch).collect::<Vec<_>>(), spacing, log);
    }

    fn report(&self, patches: &[Patch], spacing: f64, log: &mut Log) {
        let reach = (6.0 * spacing).max(2.0);
        let spots =
            patches.iter().map(|patch| Spot { at: patch.at, kind: 0, reach, follows: false });
        let thickest = |members: &Vec<usize>| {
            let mut peak =
                Peak { at: patches[members[0]].at, thickness: self.allowance, hint: None };
            // A few points first, as the higher the peak, the less the others cost.
            for &member in members.iter().step_by(97).chain(members) {
                self.raise(&mut peak, patches[member]);
            }
            (peak, members.len())
        };
        let mut places: Vec<_> = neighbourhoods(spots).par_iter().map(thickest).collect();
        places.sort_by(|a, b| b.0.thickness.total_cmp(&a.0.thickness));
        let unlisted = places.split_off(places.len().min(MAX_PLACES)).len();
        let refined = places
            .par_iter()
            .map(|&(peak, points)| self.finding(self.refine(peak, spacing), points, spacing));
        let mut findings: Vec<Finding> = refined.collect();
        if let Some(last) = findings.last_mut().filter(|_| unlisted > 0) {
            last.count += unlisted as u64;
            last.help = Some(format!("{unlisted} thinner places are counted here and not listed"));
        }
        findings.into_iter().for_each(|finding| log.report_distinct(finding));
    }

    fn finding(&self, peak: Peak, points: usize, spacing: f64) -> Finding {
        let nearest = self.air.nearest(Query::new(peak.at, 0.0, None));
        let sweep = nearest.map(|gap| &self.sweeps[gap.sweep]);
        let message = format!(
            "up to {} of material is left on the part, over about {}; the allowance is {}",
            mm(peak.thickness),
            area_text(points, spacing),
            mm(self.allowance)
        );
        let source = sweep.map_or(Source::at_line(1), |sweep| sweep.source.clone());
        Finding::new(&LEFTOVER, source, message)
            .value(peak.thickness)
            .at(peak.at)
            .tool(sweep.and_then(|sweep| self.tools[sweep.tool as usize].id.clone()))
            .help("this line comes nearest; add a pass or a smaller tool, or raise `allowance`")
    }

    fn state(&self, patch: Patch, hint: &mut Option<usize>) -> State {
        if self.is_hidden(patch) {
            return State::Hidden;
        }
        let enough = self.allowance + BENEFIT_OF_DOUBT;
        if patch.ways_out().iter().any(|way| !(self.in_stock)(patch.just_off() + way * enough)) {
            return State::Finished;
        }
        let gap = self.air.nearest(Query { limit: enough, ..Query::new(patch.at, enough, *hint) });
        *hint = gap.map(|gap| gap.sweep).or(*hint);
        if gap.is_some() { State::Finished } else { State::Left }
    }

    fn is_hidden(&self, Patch { at, normal }: Patch) -> bool {
        normal.z <= -0.01 || {
            let (off, mut spans) = (at + normal * STAND_OFF, Vec::new());
            self.mesh.spans_at(off.x, off.y, &mut spans);
            spans.last().is_some_and(|span| span[1] > off.z)
        }
    }

    /// Moves the peak to the patch, if the material is thicker there.
    fn raise(&self, peak: &mut Peak, patch: Patch) {
        let bar = peak.thickness + 1e-4;
        if patch.ways_out().iter().any(|way| !(self.in_stock)(patch.just_off() + way * bar)) {
            return;
        }
        let shortest = |limit, way| way_out(&self.in_stock, patch.just_off(), way, limit);
        let limit = patch.ways_out().into_iter().fold(f64::INFINITY, shortest);
        let mut thickness = limit;
        if let Some(gap) = self.air.nearest(Query { limit, ..Query::new(patch.at, bar, peak.hint) })
        {
            peak.hint = Some(gap.sweep);
            let behind = (gap.at - patch.at).dot(&patch.normal) < -0.5 * gap.distance;
            thickness = if behind { self.ball_in_front(patch, limit, bar) } else { gap.distance };
        }
        if thickness > bar {
            (peak.at, peak.thickness) = (patch.at, thickness);
        }
    }

    /// The diameter of the largest ball on the patch that no sweep touches, as long as that is over
    /// `bar`. It doesn't see the cut on the far side of a thin wall.
    fn ball_in_front(&self, Patch { at, normal }: Patch, mut diameter: f64, bar: f64) -> f64 {
        while diameter > bar {
            let (radius, center) = (0.5 * diameter, at + normal * 0.5 * diameter);
            let query =
                Query { limit: radius - 2e-4, ..Query::new(center, radius - 0.25 * bar, None) };
            let Some(gap) = self.air.nearest(query) else { break };
            diameter =
                ((gap.at - at).norm_squared() / (gap.at - at).dot(&normal)).min(diameter - 2e-4);
        }
        diameter
    }

    /// Walks over the surface to the thickest point near a sampled one.
    fn refine(&self, mut peak: Peak, spacing: f64) -> Peak {
        let mut stride = spacing;
        for _ in 0..60 {
            let start = peak.at;
            for way in
                [Vector::x(), Vector::y(), Vector::z()].into_iter().flat_map(|way| [way, -way])
            {
                let nearest = self.mesh.nearest(start + way * stride);
                let triangle = self.mesh.triangle(nearest.face);
                // Just off an edge, so that the point is not on the next face too.
                let at = nearest.point + (triangle.center() - nearest.point).cap_magnitude(2e-4);
                let patch = triangle.normal().map(|normal| Patch { at, normal });
                if let Some(patch) = patch.filter(|&patch| !self.is_hidden(patch)) {
                    self.raise(&mut peak, patch);
                }
            }
            stride *= if peak.at == start { 0.5 } else { 1.0 };
            if stride < 3e-4 {
                break;
            }
        }
        peak
    }
}

impl Patch {
    /// Not on a face that the part shares with the stock.
    fn just_off(self) -> Point {
        self.at + self.normal * 1e-4
    }

    fn ways_out(self) -> [Vector; 2] {
        [self.normal, Vector::z()]
    }
}

fn area_text(points: usize, spacing: f64) -> String {
    let area = points as f64 * spacing * spacing;
    format!(
        "{} mm²",
        number(if area < 10.0 { (area * 100.0).round() / 100.0 } else { area.round() })
    )
}

/// One point for each square of this side, on triangles of any shape.
fn spread(mesh: &Mesh, spacing: f64) -> Vec<Patch> {
    let (mut points, mut due, mut across) = (Vec::new(), 0.5, 0.0_f64);
    for triangle in mesh.triangles() {
        let Some(normal) = triangle.normal() else { continue };
        let share = triangle.area_vector().norm() / (spacing * spacing);
        let Triangle(mut corners) = triangle;
        let base = |apex: usize| (corners[(apex + 1) % 3] - corners[(apex + 2) % 3]).norm_squared();
        let sharpest = (0..3).min_by(|&a, &b| base(a).total_cmp(&base(b))).unwrap_or(0);
        corners.rotate_left(sharpest);
        let [apex, left, right] = corners;
        while due < share {
            across = (across + GOLDEN).fract();
            let on_base = left + (right - left) * across;
            points.push(Patch { at: apex + (on_base - apex) * (due / share).sqrt(), normal });
            due += 1.0;
        }
        due -= share;
    }
    points
}

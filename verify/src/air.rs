//! How far a point is from the space that a program's tools have passed through.

use ncproof_model::{Point, Vector};

use crate::mesh::Bounds;
use crate::part::depth::{Barrel, Body};
use crate::sweep::{Course, Sweep};
use crate::tool::{ENDLESS, Solid};

const LEAF_SIZE: usize = 4;
const PARALLEL_SIZE: usize = 4096;
/// In mm: how closely the way out of the stock is measured.
const EXIT_PRECISION: f64 = 1e-4;

/// The nearest swept point to another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    pub distance: f64,
    pub at: Point,
    pub sweep: usize,
}

/// What is asked of [`Air::nearest`].
#[derive(Clone, Copy)]
pub(crate) struct Query {
    pub point: Point,
    /// Any sweep this near ends the search.
    pub enough: f64,
    /// Sweeps this far off are of no interest.
    pub limit: f64,
    /// A sweep that is likely to be near.
    pub hint: Option<usize>,
}

impl Query {
    pub(crate) fn new(point: Point, enough: f64, hint: Option<usize>) -> Self {
        Self { point, enough, limit: f64::INFINITY, hint }
    }
}

/// A tree for each tool over the path of its tip. Boxes round the tip's path, unlike boxes round
/// the sweeps, hardly overlap, so a search among a million finishing moves stays short.
pub(crate) struct Air<'a> {
    sweeps: &'a [Sweep],
    tools: Vec<Swept<'a>>,
    /// Those that have a shape. `diff` has a bare path for each angle of a rotary axis.
    shaped: Vec<usize>,
}

struct Swept<'a> {
    /// `None` for the bare path.
    solid: Option<&'a Solid>,
    barrels: Vec<Barrel>,
    /// A complete binary tree, depth first, over halves of `members`.
    boxes: Vec<Bounds>,
    members: Vec<u32>,
}

impl<'a> Air<'a> {
    /// `solids` has an entry for each of the sweeps' tools.
    pub(crate) fn new(
        sweeps: &'a [Sweep],
        solids: impl Iterator<Item = Option<&'a Solid>>,
    ) -> Self {
        let swept = |solid: Option<&'a Solid>| {
            let barrels = solid.map_or_else(Vec::new, |solid| Barrel::split(solid, ENDLESS));
            Swept { solid, barrels, boxes: Vec::new(), members: Vec::new() }
        };
        let mut tools: Vec<Swept<'_>> = solids.map(swept).collect();
        let mut entries = vec![Vec::new(); tools.len()];
        for (sweep, index) in sweeps.iter().zip(0..) {
            let middle = nalgebra::center(&sweep.from, &sweep.to);
            entries[sweep.tool as usize].push((middle.cast().into(), index));
        }
        for (tool, mut entries) in tools.iter_mut().zip(entries) {
            tool.boxes =
                vec![Bounds::EMPTY; 2 * entries.len().div_ceil(LEAF_SIZE).next_power_of_two() - 1];
            build(sweeps, &mut entries, &mut tool.boxes);
            tool.members = entries.into_iter().map(|entry| entry.1).collect();
        }
        let shaped = (0..tools.len()).filter(|&tool| tools[tool].solid.is_some()).collect();
        Self { sweeps, tools, shaped }
    }

    /// The nearest sweep of any tool that has a shape.
    pub(crate) fn nearest(&self, query: Query) -> Option<Gap> {
        let mut search = Search { sweeps: self.sweeps, query, found: None, bare: false };
        if let Some(hint) = query.hint {
            search.try_sweep(&self.tools[self.sweeps[hint].tool as usize], hint);
        }
        for tool in self.shaped.iter().map(|&tool| &self.tools[tool]) {
            if search.may_improve(search.least(tool, &tool.boxes[0])) {
                search.descend(tool, &tool.boxes, &tool.members);
            }
        }
        search.found
    }

    /// The nearest point on the path of one tool's tip.
    pub(crate) fn nearest_path(&self, tool: u32, query: Query) -> Option<Gap> {
        let mut search = Search { sweeps: self.sweeps, query, found: None, bare: true };
        let swept = &self.tools[tool as usize];
        let beside = query.hint.into_iter().flat_map(|hint| [hint, hint + 1, hint.wrapping_sub(1)]);
        for index in
            beside.filter(|&index| self.sweeps.get(index).is_some_and(|sweep| sweep.tool == tool))
        {
            search.try_sweep(swept, index);
        }
        search.descend(swept, &swept.boxes, &swept.members);
        search.found
    }
}

/// The point of the barrel's sweep that is nearest to `point`: itself, if inside.
pub(crate) fn nearest_on(barrel: &Barrel, sweep: &Sweep, point: Point) -> Point {
    if sweep.course == Course::Line && sweep.from.z != sweep.to.z {
        return Body::new(barrel, sweep.from, sweep.to).nearest(point);
    }
    let tip = sweep.point_at(sweep.nearest_share(point.x, point.y));
    tip + barrel.nearest(point - tip)
}

/// How far a ray from a point of the stock stays in it, up to `limit`.
pub(crate) fn way_out(
    in_stock: &impl Fn(Point) -> bool,
    from: Point,
    along: Vector,
    limit: f64,
) -> f64 {
    let holds = |length: f64| in_stock(from + along * length);
    let (mut inside, mut next) = (0.0, limit.min(1.0));
    while holds(next) {
        if next >= limit.min(ENDLESS) {
            return limit.min(ENDLESS);
        }
        (inside, next) = (next, limit.min(2.0 * next));
    }
    let [inside, outside] = crate::search::edge([inside, next], EXIT_PRECISION, holds);
    0.5 * (inside + outside)
}

fn build(sweeps: &[Sweep], entries: &mut [([f32; 3], u32)], boxes: &mut [Bounds]) {
    if boxes.len() == 1 {
        let bounds = entries.iter().map(|entry| sweeps[entry.1 as usize].path_bounds());
        boxes[0] = bounds.fold(Bounds::EMPTY, Bounds::union);
        return;
    }
    let middles = entries.iter().map(|entry| Point::from(entry.0.map(f64::from)));
    let (axis, count, half_boxes) =
        (Bounds::around(middles).size().imax(), entries.len(), boxes.len() / 2);
    entries.select_nth_unstable_by(count / 2, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (low, high) = entries.split_at_mut(count / 2);
    let (low_boxes, high_boxes) = boxes[1..].split_at_mut(half_boxes);
    if count > PARALLEL_SIZE {
        ncproof_model::parallel::join(
            || build(sweeps, low, low_boxes),
            || build(sweeps, high, high_boxes),
        );
    } else {
        build(sweeps, low, low_boxes);
        build(sweeps, high, high_boxes);
    }
    boxes[0] = boxes[1].union(boxes[1 + half_boxes]);
}

struct Search<'a> {
    sweeps: &'a [Sweep],
    /// Its limit falls to the distance of each sweep that is found.
    query: Query,
    found: Option<Gap>,
    /// To the path, whatever the tool.
    bare: bool,
}

impl Search<'_> {
    fn may_improve(&self, least: f64) -> bool {
        // Passes that repeat each other are all equally near, and one of them will do.
        least < self.query.limit - 1e-5
            && self.found.is_none_or(|gap| gap.distance > self.query.enough)
    }

    /// No sweep of a tip within the bounds is nearer than this.
    fn least(&self, tool: &Swept<'_>, tips: &Bounds) -> f64 {
        let point = self.query.point;
        let way = point - point.sup(&tips.min).inf(&tips.max);
        let (level, height) = (way.xy().norm(), point.z - tips.min.z);
        match tool.solid.filter(|_| !self.bare) {
            _ if tips.is_empty() => f64::INFINITY,
            None => way.norm(),
            Some(solid) if solid.undercuts() || level > 3.0 * solid.radius() => {
                Vector::new((level - solid.radius()).max(0.0), 0.0, height.min(0.0)).norm()
            }
            Some(solid) => solid.signed_distance(level, height.min(0.5 * ENDLESS)),
        }
    }

    fn descend(&mut self, tool: &Swept<'_>, boxes: &[Bounds], members: &[u32]) {
        if boxes.len() == 1 {
            return members.iter().for_each(|&member| self.try_sweep(tool, member as usize));
        }
        let (boxes, members) =
            (boxes[1..].split_at(boxes.len() / 2), members.split_at(members.len() / 2));
        let halves = [(boxes.0, members.0), (boxes.1, members.1)];
        let least = halves.map(|half| self.least(tool, &half.0[0]));
        let first = usize::from(least[1] < least[0]);
        for half in [first, 1 - first] {
            if self.may_improve(least[half]) {
                self.descend(tool, halves[half].0, halves[half].1);
            }
        }
    }

    fn try_sweep(&mut self, tool: &Swept<'_>, index: usize) {
        let (sweep, point) = (&self.sweeps[index], self.query.point);
        if !self.may_improve(self.least(tool, &sweep.path_bounds())) {
            return;
        }
        let mut offer = |at: Point| {
            let distance = (at - point).norm();
            if distance < self.query.limit {
                (self.query.limit, self.found) =
                    (distance, Some(Gap { distance, at, sweep: index }));
            }
        };
        if self.bare {
            offer(sweep.nearest_tip(point));
        } else {
            tool.barrels.iter().for_each(|barrel| offer(nearest_on(barrel, sweep, point)));
        }
    }
}

//! A tree of boxes over the triangles.
//!
//! The boxes lean with the surface. A finishing tool runs within microns of the part, where boxes
//! along the axes would hold it at every slope, and so prune nothing.

use ncproof_model::{Point, Vector};

use super::Triangle;
use crate::bounds::Bounds;

const KEYS: usize = 5;
const LENGTH: usize = 3;
const LEAF_SIZE: usize = 4;
/// A larger branch's box takes its lean from this many of its triangles.
const SAMPLE_SIZE: usize = 48;
/// Smaller branches aren't worth a task of their own.
const PARALLEL_SIZE: usize = 4096;
/// Covers rounding in the boxes, in mm.
const PADDING: f64 = 1e-9;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct OrientedBox {
    pub center: Point,
    /// Unit vectors at right angles. The last is the surface's mean normal, where it has one.
    pub axes: [Vector; 3],
    pub half: [f64; 3],
}

impl OrientedBox {
    /// How far it reaches from its centre along `direction`, times the length of that.
    #[inline]
    pub(crate) fn reach(&self, direction: &Vector) -> f64 {
        let along = |axis: usize| self.axes[axis].dot(direction).abs() * self.half[axis];
        along(0) + along(1) + along(2)
    }

    /// The shortest way from the box to `point`.
    #[inline]
    pub(crate) fn way_to(&self, point: &Point) -> Vector {
        let [u, v, w] = self.excess(point);
        self.axes[0] * u + self.axes[1] * v + self.axes[2] * w
    }

    #[inline]
    pub(super) fn distance_squared(&self, point: &Point) -> f64 {
        let [u, v, w] = self.excess(point);
        u * u + v * v + w * w
    }

    #[inline]
    fn excess(&self, point: &Point) -> [f64; 3] {
        let offset = point - self.center;
        let beyond = |axis: usize| {
            let along = self.axes[axis].dot(&offset);
            along - along.max(-self.half[axis]).min(self.half[axis])
        };
        [beyond(0), beyond(1), beyond(2)]
    }

    /// Whether the upright line through `x`, `y` passes through it.
    #[inline]
    pub(super) fn covers(&self, x: f64, y: f64) -> bool {
        let offset = Vector::new(x - self.center.x, y - self.center.y, 0.0);
        let across = self.axes.iter().map(|axis| Vector::new(-axis.y, axis.x, 0.0));
        across.into_iter().all(|across| across.dot(&offset).abs() <= self.reach(&across))
    }

    /// The smallest of a few likely boxes round the faces.
    fn around(vertices: &[Point], entries: &[TreeEntry]) -> Self {
        let triangle = |entry: &TreeEntry| Triangle::of(vertices, entry.corners);
        let stride = entries.len().div_ceil(SAMPLE_SIZE);
        let triangles = || entries.iter().step_by(stride).map(triangle);
        let (mut area, mut longest) = (Vector::zeros(), Vector::zeros());
        for triangle in triangles() {
            area += triangle.area_vector();
            let edge = |from: usize| triangle.0[(from + 1) % 3] - triangle.0[from];
            for edge in [edge(0), edge(1), edge(2)] {
                if edge.norm_squared() > longest.norm_squared() {
                    longest = edge;
                }
            }
        }
        let upright = [Vector::x(), Vector::y(), Vector::z()];
        let normal = area.try_normalize(1e-14).unwrap_or(Vector::z());
        let frame = |toward: Vector| {
            let across = normal.cross(&toward).try_normalize(1e-6)?;
            Some([across.cross(&normal), across, normal])
        };
        let frames = [frame(upright[normal.iamin()]), frame(longest), Some(upright)];
        let boxes = frames.into_iter().flatten().map(|axes| Self::along(axes, triangles()));
        let best = boxes.min_by(|a, b| a.bulk().total_cmp(&b.bulk())).unwrap_or_default();
        if stride == 1 { best } else { Self::along(best.axes, entries.iter().map(triangle)) }
    }

    fn along(axes: [Vector; 3], triangles: impl Iterator<Item = Triangle>) -> Self {
        let (mut low, mut high) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
        for triangle in triangles {
            for corner in triangle.0 {
                for axis in 0..3 {
                    let along = axes[axis].dot(&corner.coords);
                    low[axis] = if along < low[axis] { along } else { low[axis] };
                    high[axis] = if along > high[axis] { along } else { high[axis] };
                }
            }
        }
        let middle = |axis: usize| axes[axis] * (0.5 * (low[axis] + high[axis]));
        let half = std::array::from_fn(|axis| 0.5 * (high[axis] - low[axis]) + PADDING);
        Self { center: Point::from(middle(0) + middle(1) + middle(2)), axes, half }
    }

    fn surface(&self) -> f64 {
        let [a, b, c] = self.half.map(|half| half + 0.1);
        a * b + b * c + c * a
    }

    /// The volume, with a skin so that flat boxes compare by area.
    fn bulk(&self) -> f64 {
        self.half.iter().map(|half| half + 0.005).product()
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct TreeEntry {
    pub corners: [u32; 3],
    /// Its index in the mesh.
    pub face: u32,
    /// What it can be sorted by: its centre, its length, and how level it is.
    keys: [f32; KEYS],
}

/// A complete binary tree, stored depth first. A branch holds a run of `entries`, and each of its
/// children half of that.
#[derive(Debug)]
pub(super) struct Tree {
    boxes: Vec<OrientedBox>,
    entries: Vec<TreeEntry>,
}

#[derive(Clone, Copy)]
pub(super) struct Branch<'a> {
    boxes: &'a [OrientedBox],
    pub entries: &'a [TreeEntry],
}

impl Tree {
    pub(super) fn new(vertices: &[Point], faces: &[[u32; 3]]) -> Self {
        let entry = |(&corners, face)| {
            let triangle = Triangle::of(vertices, corners);
            let (center, length) = (triangle.center(), Bounds::around(triangle.0).size().max());
            let level = triangle.normal().map_or(0.0, |normal| normal.z);
            let keys = [center.x, center.y, center.z, length, level].map(|key| key as f32);
            TreeEntry { corners, face, keys }
        };
        let mut entries: Vec<TreeEntry> = faces.iter().zip(0..).map(entry).collect();
        let leaves = entries.len().div_ceil(LEAF_SIZE).next_power_of_two();
        let mut boxes = vec![OrientedBox::default(); 2 * leaves - 1];
        if !entries.is_empty() {
            build(vertices, &mut entries, &mut boxes);
        }
        Self { boxes, entries }
    }

    pub(super) fn root(&self) -> Branch<'_> {
        Branch { boxes: &self.boxes, entries: &self.entries }
    }
}

impl<'a> Branch<'a> {
    #[inline]
    pub(super) fn hull(&self) -> &'a OrientedBox {
        &self.boxes[0]
    }

    /// `None` for a leaf.
    #[inline]
    pub(super) fn children(&self) -> Option<[Self; 2]> {
        (self.boxes.len() > 1).then(|| {
            let boxes = self.boxes[1..].split_at(self.boxes.len() / 2);
            let entries = self.entries.split_at(self.entries.len() / 2);
            [
                Self { boxes: boxes.0, entries: entries.0 },
                Self { boxes: boxes.1, entries: entries.1 },
            ]
        })
    }
}

fn build(vertices: &[Point], entries: &mut [TreeEntry], boxes: &mut [OrientedBox]) {
    boxes[0] = OrientedBox::around(vertices, entries);
    if boxes.len() == 1 {
        return;
    }
    let (key, count, half_boxes) = (best_key(vertices, entries), entries.len(), boxes.len() / 2);
    entries.select_nth_unstable_by(count / 2, |a, b| a.keys[key].total_cmp(&b.keys[key]));
    let (low, high) = entries.split_at_mut(count / 2);
    let (low_boxes, high_boxes) = boxes[1..].split_at_mut(half_boxes);
    if count > PARALLEL_SIZE {
        ncproof_model::parallel::join(
            || build(vertices, low, low_boxes),
            || build(vertices, high, high_boxes),
        );
    } else {
        build(vertices, low, low_boxes);
        build(vertices, high, high_boxes);
    }
}

/// The key that parts a sample of the triangles into the smallest boxes. CAD exports have long
/// slivers among their small triangles, and those are better kept apart than sorted by place.
fn best_key(vertices: &[Point], entries: &[TreeEntry]) -> usize {
    let sample = || entries.iter().step_by(entries.len().div_ceil(SAMPLE_SIZE));
    let centers = sample().map(|entry| Point::from([0, 1, 2].map(|axis| entry.keys[axis].into())));
    let spread = Bounds::around(centers).size();
    let lengths = sample().map(|entry| entry.keys[LENGTH]);
    let (shortest, longest) =
        lengths.fold((f32::MAX, 0.0_f32), |(a, b), length| (a.min(length), b.max(length)));
    if f64::from(longest) < 0.5 * spread.max() || (longest < 1.5 * shortest && entries.len() <= 16)
    {
        return spread.imax();
    }
    let mut sample: Vec<TreeEntry> = sample().copied().collect();
    let costs: [f64; KEYS] = std::array::from_fn(|key| {
        sample.sort_unstable_by(|a, b| a.keys[key].total_cmp(&b.keys[key]));
        let (low, high) = sample.split_at(sample.len() / 2);
        OrientedBox::around(vertices, low).surface() + OrientedBox::around(vertices, high).surface()
    });
    (0..KEYS).min_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(0)
}

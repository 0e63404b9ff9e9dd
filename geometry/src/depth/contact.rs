//! Where a convex body meets a solid, and whether a short move takes it out.

use std::cell::Cell;

use ncproof_model::{Point, Vector};

use super::ConvexSweep;
use super::cell::HalfSpace;
use super::gjk::{Convex, Meeting, meeting};
use super::target::CountedMesh;
use crate::mesh::OrientedBox;

/// How often the way out may be bent round another face.
const MAX_BENDS: usize = 3;
/// What it costs to hold a body against a triangle, in tests of a box.
const MEETING_STEPS: u64 = 6;

/// A point of a body that is not outside the solid.
#[derive(Clone, Copy, Debug)]
pub(super) struct MeshContact {
    pub at: Point,
    /// The outward normal, if the point is on the surface. Otherwise the whole body is buried.
    pub normal: Option<Vector>,
}

/// A convex body that can tell roughly where it is near a point.
pub(super) trait ContactTest: Convex {
    fn near(&self, point: &Point) -> Point;
}

impl ContactTest for ConvexSweep<'_> {
    #[inline]
    fn near(&self, point: &Point) -> Point {
        self.core_near(point)
    }
}

/// The convex hull of some points.
pub(super) struct Hull {
    points: Vec<Point>,
    center: Point,
}

impl Hull {
    pub(super) fn new(points: Vec<Point>) -> Self {
        let sum: Vector = points.iter().map(|point| point.coords).sum();
        Self { center: Point::from(sum / points.len() as f64), points }
    }
}

impl Convex for Hull {
    #[inline]
    fn support(&self, direction: &Vector) -> Point {
        let (mut best, mut most) = (self.center, f64::NEG_INFINITY);
        for point in &self.points {
            if point.coords.dot(direction) > most {
                (best, most) = (*point, point.coords.dot(direction));
            }
        }
        best
    }
}

impl ContactTest for Hull {
    fn near(&self, _: &Point) -> Point {
        self.center
    }
}

struct Shifted<'a, B>(&'a B, Vector);

impl<B: ContactTest> Convex for Shifted<'_, B> {
    #[inline]
    fn support(&self, direction: &Vector) -> Point {
        self.0.support(direction) + self.1
    }

    #[inline]
    fn reach(&self, direction: &Vector) -> f64 {
        self.0.reach(direction) + self.1.dot(direction)
    }
}

impl<B: ContactTest> ContactTest for Shifted<'_, B> {
    #[inline]
    fn near(&self, point: &Point) -> Point {
        self.0.near(&(point - self.1)) + self.1
    }
}

/// `None` if the body is wholly outside the solid.
pub(super) fn contact(target: &CountedMesh<'_>, body: &impl ContactTest) -> Option<MeshContact> {
    // The plane that parted the body from one triangle mostly parts it from the next ones too.
    let last = Cell::new(None::<HalfSpace>);
    let may_hold = |hull: &OrientedBox| {
        target.spend(1);
        let behind =
            |plane: HalfSpace| plane.beyond(&hull.center) + hull.reach(&plane.normal) < 0.0;
        !last.get().is_some_and(behind) && may_meet(body, hull)
    };
    let crossing = target.mesh.find(may_hold, |triangle| {
        let behind = |plane: HalfSpace| triangle.0.iter().all(|corner| plane.beyond(corner) < 0.0);
        let normal = (!last.get().is_some_and(behind)).then(|| triangle.normal())??;
        target.spend(MEETING_STEPS);
        match meeting(body, triangle, normal) {
            Meeting::At(at) => Some(MeshContact { at, normal: Some(normal) }),
            Meeting::Parted(plane) => {
                last.set(Some(plane));
                None
            }
        }
    });
    crossing.or_else(|| {
        let at = body.support(&Vector::z());
        target.contains(at).then_some(MeshContact { at, normal: None })
    })
}

/// Moves the body by `distance`, first along `way` and then bent by the faces that it still meets.
/// `None` if one such move takes it wholly outside. Otherwise the first contact, moved back.
pub(super) fn escape(
    target: &CountedMesh<'_>,
    body: &impl ContactTest,
    way: Vector,
    distance: f64,
) -> Option<MeshContact> {
    let (mut shift, mut first) = (way * distance, None);
    for _ in 0..=MAX_BENDS {
        let moved = Shifted(body, shift);
        let MeshContact { at, normal } = contact(target, &moved)?;
        first.get_or_insert(MeshContact { at: at - shift, normal });
        let Some(normal) = normal else { break };
        let beneath = -HalfSpace::through(at, normal).beyond(&moved.support(&-normal));
        if beneath > distance || normal.dot(&shift) > 0.999 * distance || normal.dot(&way) < -0.9 {
            break;
        }
        shift = (shift + normal * (1.2 * beneath + 0.02 * distance)).normalize() * distance;
    }
    first
}

#[inline]
fn may_meet(body: &impl ContactTest, hull: &OrientedBox) -> bool {
    let parted =
        |away: &Vector, reach: f64| -body.reach(&-away) - hull.center.coords.dot(away) > reach;
    let away = hull.way_to(&body.near(&hull.center));
    if away.norm_squared() < 1e-18 {
        return true;
    }
    let side = |axis: usize| {
        let out = hull.axes[axis];
        parted(&if out.dot(&away) < 0.0 { -out } else { out }, hull.half[axis])
    };
    !(parted(&away, hull.reach(&away)) || side(2) || side(1))
}

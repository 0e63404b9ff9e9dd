use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use super::*;
use crate::mesh::{Triangle, shapes};
use crate::test_solids::{block, circle, terrain, turned};
use crate::tool::{Slab, SlabSide, Solid};

const ACCURACY: f64 = 0.001;

fn bull(radius: f64, corner: f64) -> ConvexSolid {
    let side = SlabSide::Round { flat: radius - corner, level: corner, corner };
    let slabs = [Slab { bottom: 0.0, top: corner, side }, Slab::cylinder(radius, corner, 50.0)];
    ConvexSolid::split(&Solid::new(slabs), 12.0).remove(0)
}

fn cone() -> ConvexSolid {
    let slabs = [Slab::cone(0.0, 3.0, 0.0, 3.0), Slab::cylinder(3.0, 3.0, 50.0)];
    ConvexSolid::split(&Solid::new(slabs), 12.0).remove(0)
}

/// The deepest point, and how many cells it took.
fn depth_search(
    mesh: &Mesh,
    convex: &ConvexSolid,
    from: [f64; 3],
    to: [f64; 3],
) -> (Option<DepthSample>, u64) {
    let mut search = DepthSearch::new(mesh, 0.002, ACCURACY, 100_000_000);
    search.measure(ConvexSweep::new(convex, from.into(), to.into()), []);
    assert!(!search.gave_up, "{from:?} to {to:?}");
    (search.deepest, search.cells)
}

#[track_caller]
fn assert_depth(
    solid: Vec<Triangle>,
    convex: ConvexSolid,
    path: [[f64; 3]; 2],
    depth: f64,
    cells: u64,
) {
    let (deepest, spent) = depth_search(&Mesh::new(solid), &convex, path[0], path[1]);
    let found = deepest.map_or(0.0, |sample| sample.depth);
    assert!((depth - ACCURACY..depth + 1e-6).contains(&found), "{found}, not {depth}");
    assert!(spent <= cells, "{spent} cells");
}

fn plate() -> Vec<Triangle> {
    block([0.0, 0.0, -10.0], [300.0, 50.0, 0.0])
}

/// A boss of radius 10 on a floor at Z0, or a blind hole if `height` is negative.
fn round_step(height: f64) -> Vec<Triangle> {
    let outline =
        [[0.0, -20.0], [40.0, -20.0], [40.0, 0.0], [10.0, 0.0], [10.0, height], [0.0, height]];
    turned(&outline, 1440)
}

#[test]
fn running_on_a_wall_or_a_floor_is_clear_and_needs_no_search() {
    assert_depth(plate(), bull(5.0, 0.0), [[-9.0, -5.0, -4.0], [310.0, -5.0, -4.0]], 0.0, 0);
    assert_depth(plate(), bull(5.0, 0.0), [[-9.0, 3.0, 0.0], [310.0, 40.0, 0.0]], 0.0, 0);
    assert_depth(round_step(8.0), bull(3.0, 0.0), [[13.0, -9.0, 0.0], [13.0, 9.0, 0.0]], 0.0, 0);
    assert_depth(round_step(-8.0), bull(10.0, 0.0), [[0.0, 0.0, 5.0], [0.0, 0.0, -8.0]], 0.0, 0);
}

#[test]
fn an_even_overcut_is_cheap_however_fine_the_mesh() {
    let path = [[-9.0, -3.0, -0.3], [9.0, 7.0, -0.3]];
    assert_depth(terrain(20.0, 100, |_, _| 0.0), bull(5.0, 0.0), path, 0.3, 0);
    assert_depth(plate(), bull(5.0, 1.0), [[-9.0, -4.98, -4.0], [310.0, -4.98, -4.0]], 0.02, 10);
}

#[test]
fn a_corner_between_wall_and_floor_counts_from_its_edge() {
    let path = [[12.7, -9.0, -0.4], [12.7, 9.0, -0.4]];
    assert_depth(round_step(8.0), bull(3.0, 0.0), path, 0.5, 200);
}

#[test]
fn a_chamfer_on_a_sharp_edge_is_deepest_between_its_faces() {
    assert_depth(plate(), cone(), [[-9.0, -1.0, -1.4], [310.0, -1.0, -1.4]], 0.2, 200);
    let center = -(3.0 - 0.1 * SQRT_2) * FRAC_1_SQRT_2;
    let path = [[10.0, center, -center - 3.0], [200.0, center, -center - 3.0]];
    assert_depth(plate(), bull(3.0, 3.0), path, 0.1, 200);
}

#[test]
fn a_rib_that_is_cut_away_counts_half_its_thickness() {
    let rib = shapes::prism(&[[0.0, 0.0], [80.0, 60.0], [79.4, 60.8], [-0.6, 0.8]], -30.0, 0.0);
    assert_depth(rib, bull(5.0, 0.0), [[0.0, 0.0, -8.0], [80.0, 60.0, -8.0]], 0.5, 200);
}

#[test]
fn a_buried_tool_is_found() {
    let solid = block([-30.0; 3], [30.0, 30.0, 40.0]);
    assert_depth(solid, bull(1.0, 1.0), [[-12.0, 9.0, 0.0], [-8.0, 9.0, 0.0]], 22.0, 100);
}

#[test]
fn an_oversize_drill_and_a_swallowed_pin_are_round() {
    let path = [[0.0, 0.0, 5.0], [0.0, 0.0, -6.0]];
    assert_depth(round_step(-8.0), bull(10.1, 0.0), path, 0.1 + 3e-5, 5000);
    let pin = shapes::prism(&circle(1.0, 360), -30.0, 0.0);
    assert_depth(pin, bull(4.0, 0.0), [[-9.0, 1.0, -5.0], [9.0, 1.0, -5.0]], 1.0, 5000);
}

#[test]
fn no_sampled_point_is_deeper_than_the_one_found() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut between = |low: f64, high: f64| low + (high - low) * random.f64();
    let waves = |x: f64, y: f64| 2.0 * (0.5 * x).sin() * (0.4 * y).cos();
    let steps = |x: f64, y: f64| if (x + 0.3 * y).rem_euclid(7.0) < 2.0 { 2.0 } else { -1.0 };
    let meshes =
        [terrain(15.0, 60, waves), terrain(15.0, 30, steps), round_step(2.0)].map(Mesh::new);
    let convex_parts = [bull(2.0, 0.0), bull(3.0, 1.0), bull(1.5, 1.5), cone()];
    for trial in 0..120 {
        let (mesh, convex) = (&meshes[trial % 3], &convex_parts[trial % 4]);
        let [from, to] =
            [(); 2].map(|_| [between(-14.0, 14.0), between(-14.0, 14.0), between(-1.5, 3.0)]);
        let body = ConvexSweep::new(convex, from.into(), to.into());
        let (deepest, _) = depth_search(mesh, convex, from, to);
        if let Some(sample) = deepest {
            assert!((body.nearest(sample.at) - sample.at).norm() < 1e-6, "trial {trial}");
        }
        let limit = deepest.map_or(0.002, |sample| sample.depth) + ACCURACY;
        // Random points, then a walk from the deepest of them.
        let mut best = (f64::MIN, Point::origin());
        for step in 0..1500 {
            let reach = if step < 700 { 4.0 } else { 0.99_f64.powi(step - 700) };
            let around =
                if step < 700 { body.from + body.travel * between(0.0, 1.0) } else { best.1 };
            let point = body.nearest(around + Vector::from_fn(|_, _| between(-reach, reach)));
            let depth = -mesh.signed_distance(point);
            if depth > best.0 {
                best = (depth, point);
            }
        }
        assert!(best.0 <= limit, "trial {trial}: {best:?} beneath {limit}");
    }
}

use std::f64::consts::PI;

use ncproof_model::path::ToolId;

use super::*;

/// D1 holds 5 mm.
fn given(text: &str) -> Ran {
    run(&format!("G10 L12 P1 R5. F100 / {text}"))
}

#[track_caller]
fn path(text: &str) -> Vec<[f64; 2]> {
    let ran = given(text);
    assert_eq!(ran.codes(), [], "{:#?}", ran.findings());
    ran.points().iter().map(|point| [point[0], point[1]]).collect()
}

/// T1 is 10 mm across, and nothing says what D holds.
fn guessed(text: &str) -> Ran {
    let mut bench = Bench::new();
    bench.settings.tool_diameters.insert(ToolId::Number(1), 10.0);
    run_on(&bench, &format!("T1 M6 F100 / {text}"))
}

#[test]
fn inside_corners_are_cut_back_and_outside_ones_extended() {
    assert_eq!(
        path("G41 D1 G1 X20. / X50. / Y30. / X80. / G40 X99."),
        [[20.0, 5.0], [45.0, 5.0], [45.0, 35.0], [80.0, 35.0], [99.0, 30.0]]
    );
    assert_eq!(
        path("G42 D1 G1 X20. / X50. / Y30. / G40 Y50."),
        [[20.0, -5.0], [55.0, -5.0], [55.0, 30.0], [50.0, 50.0]]
    );
}

#[test]
fn a_sharp_outside_corner_is_gone_round_by_a_radius() {
    assert_eq!(
        path("G41 D1 G1 X20. / X50. / X20. / G40 X0"),
        [[20.0, 5.0], [55.0, 5.0], [55.0, -5.0], [20.0, -5.0], [0.0, 0.0]]
    );
}

#[test]
fn a_negative_radius_swaps_the_side_and_wear_adds() {
    assert_eq!(path("G10 L13 P1 R-7. / G41 D1 G1 X20. / X50."), [[20.0, -2.0], [50.0, -2.0]]);
}

#[test]
fn arcs_and_helices_keep_their_centre() {
    let inside = given("G41 D1 G1 X20. / G3 I-20. Z-3. / G40 G1 X0");
    assert_near(inside.travels().nth(1).unwrap().length(), (30.0 * PI).hypot(3.0));
    let outside = given("G42 D1 G1 X20. / G3 I-20. / G40 G1 X40.");
    assert_near(outside.travels().nth(1).unwrap().length(), 50.0 * PI);
}

#[test]
fn a_line_meets_an_arc_where_their_offsets_cross() {
    // Y5 crosses the circle of radius 13 about the origin at X12.
    assert_eq!(path("G41 D1 G1 X1. / X18. / G3 X0 Y18. I-18.")[1..], [[12.0, 5.0], [0.0, 13.0]]);
}

#[test]
fn every_plane_compensates() {
    assert_eq!(given("G18 G41 D1 G1 Z20. / Z50.").points()[1], [5.0, 0.0, 50.0]);
    assert_eq!(given("G19 G41 D1 G1 Y20. / Y50.").points()[1], [0.0, 50.0, 5.0]);
    assert_eq!(given("G41 D1 G1 X20. / G18 X30.").codes(), [("alarm", 3)]);
}

#[test]
fn a_mirror_swaps_the_side() {
    assert_eq!(path("G51.1 Y0 / G41 D1 G1 X20. / X50."), [[20.0, -5.0], [50.0, -5.0]]);
}

#[test]
fn a_plunge_waits_for_the_next_move_in_the_plane() {
    assert_eq!(
        given("G41 D1 G1 X20. / Z-4. / M8 / Y30.").points()[..2],
        [[15.0, 0.0, 0.0], [15.0, 0.0, -4.0]]
    );
}

#[test]
fn too_many_still_blocks_end_the_move_square() {
    let mut bench = Bench::new();
    bench.machine.options.compensation_blocks = 3;
    let ran = run_on(&bench, "G10 L12 P1 R5. / G41 D1 G1 X9. F100 / X20. / Z-4. / M8 / Y30.");
    assert_eq!((ran.codes(), ran.points()[1]), (vec![("compensation", 5)], [20.0, 5.0, 0.0]));
}

#[test]
fn g40_alone_takes_effect_in_the_next_move_in_the_plane() {
    assert_eq!(
        given("G41 D1 G1 X20. / X50. / G40 / G0 Z9. / X60.").points()[2..],
        [[50.0, 5.0, 9.0], [60.0, 0.0, 9.0]]
    );
}

#[test]
fn type_b_starts_by_going_round_the_corner() {
    let mut bench = Bench::new();
    bench.machine.options.compensation_type_b = true;
    assert_eq!(
        run_on(&bench, "G10 L12 P1 R5. / G41 D1 G1 X20. F100 / Y-30.").points()[0],
        [25.0, 5.0, 0.0]
    );
}

const NARROW_SLOT: &str = "G41 D1 G1 X20. / X50. / Y6. / X20. / G40 X0";

#[test]
fn a_given_radius_that_interferes_is_an_alarm() {
    assert_eq!(given(NARROW_SLOT).codes(), [("alarm", 4)]);
    assert_eq!(given("G41 D1 G1 X20. / X30. / G3 X33. Y3. J3. / G1 Y30.").codes(), [("alarm", 4)]);
    assert_eq!(given("G41 D1 G2 X20. I10.").codes(), [("alarm", 2)]);
    assert_eq!(given("G41 D1 G1 X20. / X30. / G3 X35. Y5. J5. / G1 Y30.").codes(), []);
}

#[test]
fn a_guessed_radius_is_the_tools() {
    let ran = guessed("G41 D1 G1 X20. / X50.");
    assert_eq!((ran.codes(), ran.points()[1]), (vec![], [50.0, 5.0, 0.0]));
    assert!(ran.assumes("D1 of T1 is 5 mm"));
    assert_eq!(end("G41 D1 G1 X20. F100 / X50."), [50.0, 0.0, 0.0]);
}

#[test]
fn a_guessed_radius_that_interferes_anywhere_is_wear_everywhere() {
    let ran = guessed(&format!("G41 D1 G1 X20. / X50. / G40 X0 / {NARROW_SLOT}"));
    assert_eq!((ran.codes(), ran.points()[1]), (vec![("compensation", 2)], [50.0, 0.0, 0.0]));
}

#[test]
fn the_post_can_announce_wear() {
    let ran = guessed(
        "(T1 | FLAT END MILL | H1 | D1 | WEAR COMP | TOOL DIA. - 10.) / G41 D1 G1 X20. / X50.",
    );
    assert_eq!((ran.codes(), ran.points()[1]), (vec![], [50.0, 0.0, 0.0]));
}

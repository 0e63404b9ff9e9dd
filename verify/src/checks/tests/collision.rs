use super::*;
use crate::testing::{TestJob, assert_near};

const HELD: &str = "shape = 'flat', diameter = 10, flute_length = 12, stickout = 20, \
                    holder = [{ diameter = 30, length = 5 }, { diameter = 50, length = 40 }]";
const T_SLOT: &str = "shape = 't-slot', diameter = 20, flute_length = 4, neck_diameter = 8";

fn on_each_grid(tools: &[&str]) -> impl Iterator<Item = TestJob> {
    GRIDS.into_iter().map(|grid| TestJob::with_tools(tools).grid(grid))
}

#[test]
fn a_rapid_into_the_stock_has_its_true_size() {
    let cases = [
        ("G0 X50. Y30. Z5. / Z-3.", 3.0),
        ("G0 X50. Y30. Z5. / Z-12.", 12.0),
        ("G0 X50. Y30. Z5. / Z-0.02", 0.02),
        ("G0 X-20. Y30. Z-2. / X120.", 2.0),
        ("G0 X-20. Y-4.95 Z-9. / X120.", 0.05),
        // Past the corner at 45°, with the centre 4.95 from it.
        ("G0 X-20. Y12.9996 Z-9. / X12.9996 Y-20.", 0.05),
    ];
    for job in on_each_grid(&[FLAT]) {
        for (moves, size) in cases {
            let found = job.fault(&format!("{START} / {moves}"), "rapid-into-stock@4");
            assert_near(found.value, size, 0.002);
        }
        job.clean(&format!("{START} / G0 X-20. Y-5. Z-9. / X120. / Z0. / X-20. Y60."));
    }
}

#[test]
fn a_rapid_finds_a_wall_or_a_corner_between_the_columns() {
    let fin = format!("{START} / G0 X40.3 Y-9. Z-5. / G1 Y69. / X50.35 / Y-9. / G0 Y30.");
    let step = format!("{START} / G0 X30.4 Y-9. Z-5. / G1 Y69. / G0 Y20.");
    for job in on_each_grid(&[FLAT]) {
        job.clean(&fin);
        job.fault(&format!("{fin} / X40.3"), "rapid-into-stock@8");
        let found = job.fault(&format!("{step} / Z5. / X30.43 / Z-4."), "rapid-into-stock@8");
        assert_near(found.value, 0.03, 0.002);
    }
}

#[test]
fn going_back_through_a_cut_is_no_collision() {
    let shapes = [
        FLAT,
        HELD,
        "shape = 'ball', diameter = 6",
        "shape = 'bull', diameter = 8, corner_radius = 1",
        "shape = 'chamfer', diameter = 12, angle = 90",
        "shape = 'corner-rounding', diameter = 12, corner_radius = 3",
    ];
    let program = format!(
        "{START} / G0 X20. Y20. Z2. / G1 Z-3. / X60. Y35. Z-6. / G2 I5. / G0 X20. Y20. Z-3. / Z5. / \
         X60.001 Y34.999 / Z-6. / Z5."
    );
    for shape in shapes {
        on_each_grid(&[shape]).for_each(|job| drop(job.clean(&program)));
    }
}

#[test]
fn rounding_to_a_ten_thousandth_of_an_inch_is_no_collision() {
    let program = format!(
        "G20 {START} / G0 X1. Y1. Z.1 / G1 Z-.3 / G0 Z.1 / X1.0001 Y1.0001 / Z-.3001 / Z.1"
    );
    on_each_grid(&[FLAT]).for_each(|job| drop(job.clean(&program)));
}

#[test]
fn pecks_and_rapids_down_a_drilled_hole_are_clean() {
    for job in on_each_grid(&[DRILL]) {
        let pecks = format!("{START} / G0 Z9. / G83 X20. Y20. Z-25. R1. Q2. / X40. / G80");
        job.clean(&format!("{pecks} / G0 X20. / Z-25. / Z9."));
        assert_near(
            job.fault(&format!("{pecks} / G0 Z-25.5"), "rapid-into-stock@7").at.unwrap().x,
            40.0,
            2.5,
        );
        job.fault(&format!("{START} / G0 Z10. / G83 X5. Y5. Z-12. R-9. Q1."), "rapid-into-stock@4");
    }
}

#[test]
fn a_dog_leg_hits_what_a_straight_rapid_misses() {
    let program = format!("{START} / G0 X-10. Y30. Z20. / X-60. Y-10. / Z-5. / X-5. Y100.");
    let mut job = TestJob::with_tools(&[FLAT]).grid(1.0);
    job.machine = ncproof_model::machine::Machine::preset("fanuc-vmc").unwrap();
    job.machine.options.dog_leg_rapids = false;
    let past_the_corner = program.replace("X-5. Y100.", "X5. Y120.");
    job.clean(&past_the_corner);
    job.machine.options.dog_leg_rapids = true;
    job.clean(&program);
    job.fault(&past_the_corner, "rapid-into-stock@6");
}

#[test]
fn a_fault_in_a_loop_or_along_a_pass_is_one_finding() {
    let job = TestJob::with_tools(&[HELD]).grid(0.5);
    let in_a_loop = format!(
        "{START} / #1=1 / WHILE [#1 LE 4] DO1 / G0 X[#1*20] Y30. Z5. / Z-1. / Z5. / #1=#1+1 / END1"
    );
    assert_eq!(job.fault(&in_a_loop, "rapid-into-stock@6").count, 4);
    let pass = format!("{START} / G0 X-9. Y10. Z-14. / G1 X30. / X60. / G3 Y40. J15.");
    let found = job.fault(&pass, "shank-contact@4");
    assert_eq!((found.count, found.lines), (3, Some((4, 6))));
    assert_near(found.value, 2.0, 0.002);
}

#[test]
fn the_shank_may_follow_a_wall_that_the_flutes_have_cut() {
    let steps = |y: f64| format!("{START} / G0 X-9. Y10. Z-9. / G1 X109. / Y{y} Z-18. / X-9.");
    for job in on_each_grid(&[HELD]) {
        job.clean(&steps(10.001));
        assert_near(job.fault(&steps(10.04), "shank-contact@6").value, 0.04, 0.002);
        job.clean(&format!(
            "{START} / G0 X50. Y30. Z1. / G3 I2. Z-6. / I2. Z-12. / I2. Z-18. / G0 Z5."
        ));
    }
}

#[test]
fn a_thick_shank_hits_the_top() {
    let tool =
        "shape = 'ball', diameter = 2, flute_length = 3, neck_length = 6, shank_diameter = 6";
    for job in on_each_grid(&[tool]) {
        job.clean(&format!("{START} / G0 X50.2 Y30.4 Z1. / G1 Z-2.9"));
        let faults = job.faults(&format!("{START} / G0 X50.2 Y30.4 Z1. / G1 Z-6.3"));
        assert_eq!(faults, ["shank-contact@4"]);
    }
}

#[test]
fn a_hole_deeper_than_the_flutes_is_a_warning() {
    let job = TestJob::with_tools(&["shape = 'drill', diameter = 5, flute_length = 20"]).grid(0.5);
    job.clean(&format!("{START} / G83 X20. Y20. Z-20. R1. Q3."));
    job.fault(&format!("{START} / G83 X20. Y20. Z-24. R1. Q3."), "shank-contact@3?");
}

#[test]
fn the_holder_collides_below_the_shortest_stickout() {
    let beside = |y: f64, z: f64| {
        format!("{START} / G0 X-40. Y{y:.2} Z{z:.2} / G1 X140. / G0 Z5. / X50. Y30. / G1 Z-1.")
    };
    for job in on_each_grid(&[HELD]) {
        assert_near(
            job.clean(&beside(-6.0, -17.0)).stock().unwrap().stickouts[0].shortest,
            17.0,
            0.002,
        );
        // Only the second step is over the stock.
        assert_near(
            job.clean(&beside(-20.0, -24.0)).stock().unwrap().stickouts[0].shortest,
            19.0,
            0.002,
        );
        let found = job.fault(&beside(-6.0, -21.5), "holder-collision@4");
        assert_near(found.value, 1.5, 0.002);
        assert!(found.help.unwrap().contains("21.5 mm"));
        assert_near(job.fault(&beside(-14.9, -23.0), "holder-collision@4").value, 0.1, 0.002);
        job.clean(&beside(-15.0, -25.0));
    }
}

#[test]
fn a_holder_without_a_stickout_is_told_the_shortest() {
    let tool = "shape = 'flat', diameter = 10, holder = [{ diameter = 30, length = 40 }]";
    let program = format!("{START} / G0 X50. Y30. Z1. / G1 Z-26. / G0 Z5.");
    let verified = TestJob::with_tools(&[tool]).grid(0.5).clean(&program);
    assert_near(verified.stock().unwrap().stickouts[0].shortest, 26.0, 0.002);
    assert_eq!(
        (
            verified.stock().unwrap().stickouts[0].given,
            verified.stock().unwrap().stickouts[0].source.line
        ),
        (None, 4)
    );
}

#[test]
fn any_holder_collides_below_the_stickout() {
    let job = TestJob::with_tools(&["shape = 'flat', diameter = 10, stickout = 20"]).grid(0.5);
    job.clean(&format!("{START} / G0 X50. Y30. Z1. / G1 Z-20."));
    job.fault(&format!("{START} / G0 X50. Y30. Z1. / G1 Z-20.5"), "holder-collision@4");
}

#[test]
fn a_graze_along_the_floor_and_a_wall_is_as_deep_as_the_deeper() {
    let program = format!("{START} / G0 X-9. Y20.3 Z-5. / G1 X50. / G0 X20. Y20.35 Z-5.02");
    for job in on_each_grid(&[FLAT]) {
        assert_near(job.fault(&program, "rapid-into-stock@5").value, 0.05, 0.002);
    }
}

#[test]
fn a_t_slot_cutter_needs_a_slot_for_its_neck_and_a_way_out() {
    let slot = format!("{START} / G0 X-20. Y30. Z-12. / G1 X120. / G0 Z5.");
    let head = "T2 M6 / S500 M3 / G0 X-20. Y30. / Z-12. / G1 X50.";
    for job in on_each_grid(&[FLAT, T_SLOT]) {
        job.clean(&format!("{slot} / {head} / G0 X-20. / Z5."));
        job.fault(&format!("{slot} / {head} / G0 Z5."), "rapid-into-stock@11");
        job.fault(&format!("{slot} / {head} / G91 G28 Z0."), "rapid-into-stock@11");
        job.fault(head, "shank-contact@5");
    }
}

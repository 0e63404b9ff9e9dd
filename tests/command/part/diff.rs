use super::*;
use crate::support::{Ran, assert_near, ncproof};

const SLOT: &str = "X-30. / G1 Z-2. / X5. / G3 X10. Y5. R5. / G1 Y25.";

fn run(old: &str, new: &str, setup: &str, format: &str) -> Ran {
    let files = [("old.nc", old), ("new.nc", new), ("ncproof.toml", setup)];
    Shop::with(&files).run(&["diff", "old.nc", "new.nc", "--format", format])
}

#[track_caller]
fn diff(old: &str, new: &str, setup: &str, code: i32) -> Value {
    let ran = run(&program(old), &program(new), setup, "json");
    assert_eq!(ran.code, code, "{}{}", ran.stdout, ran.stderr);
    ran.json()
}

fn stocked() -> String {
    format!("{PLATE_STOCK}{FLAT_6}")
}

fn kinds(diff: &Value) -> Vec<&str> {
    diff["differences"]
        .as_array()
        .unwrap()
        .iter()
        .map(|found| found["kind"].as_str().unwrap())
        .collect()
}

#[test]
fn the_same_path_in_other_words_is_the_same() {
    let turn = |step: i32| (f64::from(step) * FRAC_PI_2 / 20.0).sin_cos();
    let chords: Vec<_> = (1..=20)
        .map(turn)
        .map(|(sin, cos)| format!("X{:.3} Y{:.3}", 5.0 + 5.0 * sin, 5.0 - 5.0 * cos))
        .collect();
    let versions = [
        "N10 G00 X-30.000 (NEW) / N20 G01 Z-2.0 / N30 X-3.3 / N35 X5. / N40 G03 X10. Y5. I0. J5. / N50 G1 Y25.".into(),
        "X-30. / G91 G1 Z-32. / X35. / G3 X5. Y5. J5. / G1 Y20. / G90".into(),
        format!("X-30. / G1 Z-2. / X5. / {} / Y25.", chords.join(" / ")),
    ];
    for setup in [&stocked(), FLAT_6, ""] {
        versions
            .iter()
            .for_each(|new: &String| assert_eq!(diff(SLOT, new, setup, 0)["status"], "same"));
    }
}

#[test]
fn the_same_cut_by_another_path_is_the_same() {
    let reversed = "X10. Y25. / G1 Z-1. / Y5. / G2 X5. Y0. R5. / G1 X-30. / Z-2. / X5. / G3 X10. Y5. R5. / G1 Y30.";
    diff(SLOT, reversed, &stocked(), 0);
    diff(SLOT, reversed, "", 1);
}

#[test]
fn dialects_and_units_may_differ() {
    let sinumerik = "; SLOT\nG17 G71 G90 G94\nT=\"MILL6\"\nM6\nS5000 M3 F500\nG0 X-30 Y0 Z30\nG1 Z-2\nX5\nG3 X10 Y5 CR=5\nG1 Y25\nG0 Z30\nM30\n";
    let inch = "G20 G90\nS5000 M3 F19.7\nG0 X-1.1811 Y0. Z1.1811\nG1 Z-.0787\nX.1969\nG3 X.3937 Y.1969 R.1969\nG1 Y.9843\nM30\n";
    for new in [sinumerik, inch] {
        for setup in [&stocked().replace("number = 1\n", ""), ""] {
            let ran = run(&program(SLOT), new, setup, "json");
            assert_eq!(ran.code, 0, "{ran:#?}");
        }
    }
}

#[test]
fn a_deeper_floor_has_its_size_and_lines() {
    for setup in [&stocked(), FLAT_6] {
        let found = diff(SLOT, &SLOT.replace("Z-2.", "Z-2.05"), setup, 1);
        assert_eq!(kinds(&found), ["cuts-more"]);
        assert_near(&found["max_difference_mm"], 0.05, 0.002);
        assert_eq!(found["differences"][0]["new"]["lines"][1], 8);
        assert_eq!(kinds(&diff(SLOT, &SLOT.replace("Z-2.", "Z-1.9"), setup, 1)), ["cuts-less"]);
    }
    diff(SLOT, &SLOT.replace("Z-2.", "Z-2.008"), &stocked(), 0);
}

#[test]
fn a_nick_far_finer_than_the_grid_is_found() {
    let nicked = SLOT.replace("X5. /", "X-7. / X-6. Y0.02 / X-5. Y0. / X5. /");
    for (setup, kind) in
        [(&*format!("resolution = 1\n{}", stocked()), "cuts-more"), ("", "path-added")]
    {
        let found = diff(SLOT, &nicked, setup, 1);
        let nick = found["differences"]
            .as_array()
            .unwrap()
            .iter()
            .find(|place| place["kind"] == kind)
            .unwrap();
        assert_near(&nick["size_mm"], 0.02, 0.002);
        assert_near(&nick["at_mm"][0], -6.0, 0.2);
        assert_eq!((&nick["new"]["line"], &nick["old"]["line"]), (&7.into(), &6.into()));
    }
}

#[test]
fn a_dropped_hole_and_a_rib_are_left_standing() {
    let holed = format!("X-10. Y-10. / G1 Z-4. / G0 Z30. / Y0. / {SLOT}");
    assert_near(&diff(&holed, SLOT, &stocked(), 1)["max_difference_mm"], 4.0, 0.01);
    let passes = |middle: &str| format!("X-30. / G1 Z-2. / X30. / {middle}Y6.4 / X-30.");
    let ribbed = diff(&passes("Y3. / X-30. / X30. / "), &passes(""), &stocked(), 1);
    assert_eq!(kinds(&ribbed), ["cuts-less"]);
    assert_near(&ribbed["max_difference_mm"], 0.2, 0.002);
}

#[test]
fn another_tool_on_the_same_path_differs() {
    let tools = format!("{}[[tool]]\nnumber = 2\nshape = 'flat'\ndiameter = 6.2\n", stocked());
    let [old, new] = [1, 2].map(|tool| format!("T{tool} M6 / S5000 M3 / G0 X0. Y0. Z30. / {SLOT}"));
    let found = diff(&old, &new, &tools, 1);
    assert_near(&found["max_difference_mm"], 0.1, 0.002);
    assert_eq!(
        (&found["tools"][0]["changes"][0], &found["tools"][1]["changes"][0]),
        (&"added".into(), &"removed".into())
    );
    diff(&old, &new, &tools.replace("6.2", "6"), 0);
    diff(&old, &new, "", 1);
}

#[test]
fn feeds_time_and_findings_are_told_though_the_cut_is_the_same() {
    let found = diff(SLOT, &SLOT.replace("X5. /", "G0 X0. / G1 X5. F250. /"), &stocked(), 0);
    assert_eq!(found["tools"][0]["changes"][0], "feeds");
    assert_eq!(found["tools"][0]["new"]["feeds_mm_min"], serde_json::json!([250.0, 500.0]));
    assert_eq!(found["new_findings"][0]["code"], "rapid-into-stock");
    let crash = SLOT.replace("X5. /", "G0 X5. /");
    assert_eq!(
        diff(&crash, &format!("(MOVED) / {crash}"), &stocked(), 0)["new_findings"],
        serde_json::json!([])
    );
}

#[test]
fn another_angle_of_a_rotary_axis_differs() {
    diff(&format!("A90. / {SLOT}"), &format!("A90. / {SLOT}"), "", 0);
    diff(&format!("A90. / {SLOT}"), &format!("A45. / {SLOT}"), "", 1);
}

#[test]
fn what_could_not_be_run_is_not_called_the_same() {
    let found = diff(SLOT, &format!("{SLOT} / M98 P4711"), "", 3);
    assert_says(&found["not_checked"], "line 9");
}

#[test]
fn a_program_without_a_setup_borrows_the_other_one() {
    let files = [
        ("old.nc", &*program(SLOT)),
        ("a.nc", &*program(&SLOT.replace("Z-2.", "Z-3."))),
        ("a.setup.toml", &*stocked()),
    ];
    assert_eq!(
        kinds(&Shop::with(&files).run(&["diff", "old.nc", "a.nc", "--format", "json"]).json()),
        ["cuts-more"]
    );
}

#[test]
fn text_and_markdown() {
    let run = |format| {
        ncproof(&[
            "diff",
            "fixtures/part/boss.nc",
            "fixtures/part/boss-gouge.nc",
            "--machine",
            "ideal",
            "--format",
            format,
        ])
    };
    insta::assert_snapshot!("text", run("text").stdout);
    insta::assert_snapshot!("markdown", run("markdown").stdout);
}

#[test]
fn a_change_to_cuts_that_miss_the_stock_is_a_difference() {
    let second = |z: &str| format!("G0 X100. / G1 Z{z} / X110.");
    for first in [&format!("{SLOT} / G0 Z30."), "G0 X1."] {
        let [old, new] = ["-2.", "-2.5"].map(|z| format!("{first} / {}", second(z)));
        let found = diff(&old, &new, &stocked(), 1);
        assert_near(&found["max_difference_mm"], 0.5, 0.002);
        assert_says(&found["assumptions"], "compared without it");
    }
    assert_near(
        &diff("G1 Z5. / X9.", "G1 Z4. / X9.", &stocked(), 1)["max_difference_mm"],
        1.0,
        0.002,
    );
}

#[test]
fn places_and_feeds_past_their_limits_are_summed_up() {
    let hole = |at: u32| format!("G0 X{}. / G1 Z-1. F{}. / G0 Z30.", 20 * at, 100 + at);
    let holes: Vec<_> = (1..=250).map(hole).collect();
    let found = diff("G1 Z-1.", &format!("G1 Z-1. / G0 Z30. / {}", holes.join(" / ")), "", 1);
    assert_eq!((kinds(&found).len(), &found["unlisted"]), (100, &150.into()));
    let feeds = found["tools"][0]["new"]["feeds_mm_min"].as_array().unwrap();
    assert_eq!((feeds.len(), &feeds[0], &feeds[199]), (200, &101.0.into(), &500.0.into()));
}

#[test]
fn a_program_of_too_many_chords_is_not_called_the_same() {
    // Each turn has 4,215 chords.
    let helix = format!("G91 / {}G90", "G3 I900. Z-0.01 / ".repeat(1430));
    let found = diff(&helix, SLOT, &stocked(), 3);
    assert_says(&found["not_checked"], "more than 6000000");
}

const BLOCK_AND_FLAT: &str = "[stock]\nmin = [0, 0, -20]\nmax = [100, 60, 0]\n\
                              [[tool]]\nnumber = 1\nshape = 'flat'\ndiameter = 10\n";

/// Compares two whole programs on the block, and gives `check`'s summary of each with the result.
#[track_caller]
fn diff_on_block([old, new]: [&str; 2], machine: &str, code: i32) -> Value {
    let whole = |blocks: &str| {
        format!("G21 G90 G17 / T1 M6 / S5000 M3 F500. / {blocks} / G0 Z30. / M30\n")
            .replace(" / ", "\n")
    };
    let setup = format!("machine = '{machine}'\n{BLOCK_AND_FLAT}");
    let ran = run(&whole(old), &whole(new), &setup, "json");
    assert_eq!(ran.code, code, "{}{}", ran.stdout, ran.stderr);
    ran.json()
}

#[test]
fn a_dog_leg_through_the_stock_differs_from_a_feed_past_it() {
    let [feed, rapid] = ["G1", "G0"].map(|code| format!("G0 X-30. Y-10. Z-5. / {code} X0. Y300."));
    let found = diff_on_block([&feed, &rapid], "haas-vmc", 1);
    assert_eq!(
        (&found["old"]["status"], &found["new"]["status"]),
        (&"pass".into(), &"fail".into())
    );
    // X arrives at Y20, and the tool then runs half inside the block's side, 5 mm deep.
    assert_eq!(kinds(&found), ["cuts-more"]);
    assert_near(&found["max_difference_mm"], 5.0, 0.002);
}

#[test]
fn whole_turns_of_a_rotary_axis_make_no_difference() {
    let cut = |angle: i32| format!("G0 A{angle}. / G0 X-10. Y30. Z5. / G1 Z-2. / X110.");
    for angles in [[0, 360], [-720, 360], [90, 450], [180, -180]] {
        diff_on_block([&cut(angles[0]), &cut(angles[1])], "fanuc-vmc", 0);
    }
    diff_on_block([&cut(0), &cut(90)], "fanuc-vmc", 1);
    let deeper = cut(360).replace("Z-2.", "Z-2.5");
    assert_near(
        &diff_on_block([&cut(0), &deeper], "fanuc-vmc", 1)["max_difference_mm"],
        0.5,
        0.002,
    );
}

#[test]
fn a_feed_from_home_is_a_plunge_at_its_end() {
    let home = |then: &str| format!("G91 G28 Z0. / G28 X0. Y0. / G90 / {then}");
    let (feed, plunge) = (home("G1 X50. Y40. Z-5."), home("G0 X50. Y40. Z5. / G1 Z-5."));
    let found = diff_on_block([&feed, &plunge], "fanuc-vmc", 0);
    for version in ["old", "new"] {
        assert_near(&found[version]["removed_mm3"], 5.0 * 25.0 * std::f64::consts::PI, 1.0);
    }
}

#[test]
fn a_feed_at_home_height_is_clear_but_a_helix_from_there_is_compared() {
    let approach = |code: &str| format!("{code} X10. Y10. / G0 Z5. / G1 Z-2. / X50.");
    let found = diff_on_block([&approach("G0"), &approach("G1")], "fanuc-vmc", 0);
    assert_says(&found["assumptions"], "from an unknown position");
    let helix = |radius: u8| format!("G0 X30. Y30. / G3 I{radius}. Z-10. L20");
    diff_on_block([&helix(10), &helix(10)], "fanuc-vmc", 0);
    diff_on_block([&helix(10), &helix(5)], "fanuc-vmc", 1);
}

#[test]
fn cuts_that_are_not_placed_still_differ_by_their_path_and_their_tool() {
    let program = |start: &str, tool: u8, corner: u8, length: u8| {
        let comment = format!("(T{tool} D=10. CR={corner}. - BULLNOSE END MILL)");
        let blocks =
            format!("G21 / T{tool} M6 / S5000 M3 / {start} / G91 G1 X{length}. F500. / M30");
        format!("{comment} / {blocks}").replace(" / ", "\n")
    };
    let stock = BLOCK_AND_FLAT.split("[[tool]]").next().unwrap();
    let (no_z, incremental, turned) = ("G0 X0. Y0.", "G91 G1 Z-5. F99.", "G0 X0. Y0. Z-1. A90.");
    for (start, setup) in
        [no_z, incremental, turned].into_iter().flat_map(|at| [(at, stock), (at, "")])
    {
        let code = |new: String| run(&program(start, 1, 1, 20), &new, setup, "json").code;
        assert_eq!(code(program(start, 1, 1, 20)), 0, "{start}");
        assert_eq!(code(program(start, 1, 1, 21)), 1, "{start}");
        assert_eq!(code(program(start, 1, 3, 20)), 1, "{start}");
        if start != turned {
            assert_eq!(code(program(start, 2, 1, 20)), 0, "{start}");
        }
    }
}

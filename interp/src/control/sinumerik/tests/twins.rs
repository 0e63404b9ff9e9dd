//! The same random path, written in both dialects, must give the same moves.

use std::fmt::Write;

use ncproof_model::path::ToolId;

use super::*;

#[derive(Default)]
struct Twins {
    fanuc: String,
    siemens: String,
}

impl Twins {
    fn write(&mut self, fanuc: &str, siemens: &str) {
        writeln!(self.fanuc, "{fanuc}").unwrap();
        writeln!(self.siemens, "{siemens}").unwrap();
    }

    fn both(&mut self, line: &str) {
        self.write(line, line);
    }
}

fn random_twins(random: &mut fastrand::Rng) -> Twins {
    let mut twins = Twins::default();
    twins.write("G21 G90 G17 F500. S1000 M3", "G710 G90 G17 F500 S1000 M3 CFTCP");
    for _ in 0..25 {
        let [x, y, z] = [(); 3].map(|()| f64::from(random.i32(-4000..4000)) / 100.0);
        let (size, turn) = (f64::from(random.u8(5..30)), random.u8(2..=3));
        let place = format!("X{x:.2} Y{y:.2} Z{z:.2}");
        match random.u8(..9) {
            0 => twins.both(&format!("G{} {place}", turn - 2)),
            1 => twins.write(
                &format!("G91 G1 {place} F{size}0.\nG90"),
                &format!("G1 X=IC({x}) Y=IC({y}) Z=IC({z}) F={size}*10"),
            ),
            2 => {
                let (plane, [first, second], center) =
                    [(17, ['X', 'Y'], 'I'), (18, ['Z', 'X'], 'K'), (19, ['Y', 'Z'], 'J')]
                        [random.usize(..3)];
                twins.both(&format!(
                    "G{plane} G91 G{turn} {first}{size}. {second}{size}. {center}{size}.\nG17 G90"
                ));
            }
            3 => {
                let arc = format!("G91 G{turn} X{size}. Y-3. Z{z:.2}");
                let radius = if random.bool() { size } else { -size };
                twins.write(&format!("{arc} R{radius}.\nG90"), &format!("{arc} CR={radius}\nG90"));
            }
            4 => {
                let (top, bottom) = (z - 2.0, z - size);
                twins.both(&format!("G0 {place}"));
                twins.write(
                    &format!("G98 G82 Z{bottom:.2} R{top:.2} P500\nG80"),
                    &format!("CYCLE82({z},{top}-1,1,{bottom},,0.5)"),
                );
            }
            5 => {
                twins.write(&format!("G68 X0. Y0. R{size}."), &format!("ROT RPL={size}"));
                twins.both(&format!("G1 {place}"));
                twins.write("G69", "ROT");
            }
            6 => twins.write(
                &format!("G91 G1 X{size}. ,R2.\nY{size}. ,C1.\nX-9.\nG90"),
                &format!("G91 G1 X{size} RND=2\nY{size} CHR=1\nX-9\nG90"),
            ),
            7 => twins.both(&format!(
                "G91 G1 G41 D1 X{size}.\nX{size}.\nY{size}.\nG3 X-10. Y10. I-10.\nG1 G40 X-9.\nG90"
            )),
            _ => {
                twins.write(&format!("G52 X{size}. Y{y:.2}"), &format!("TRANS X{size} Y{y}"));
                twins.both(&format!("G1 {place}"));
                twins.write("G52 X0. Y0.", "TRANS");
                twins.both("X0. Y0.");
            }
        }
    }
    twins.both("M30");
    twins
}

#[test]
fn both_dialects_give_the_same_moves() {
    let mut bench = Bench::new();
    bench.settings.tool_in_spindle = Some(ToolId::Number(1));
    bench.settings.radius_offsets.insert(1, 2.0);
    let mut random = fastrand::Rng::with_seed(840);
    for _ in 0..200 {
        let twins = random_twins(&mut random);
        let (fanuc, siemens) = (
            bench.run(Dialect::Fanuc, &twins.fanuc),
            bench.run(Dialect::Sinumerik, &twins.siemens),
        );
        assert_eq!(siemens.findings(), [], "{}", twins.siemens);
        assert_eq!(fanuc.travels().count(), siemens.travels().count(), "{}", twins.siemens);
        for (one, other) in fanuc.travels().zip(siemens.travels()) {
            let apart =
                [0.3, 1.0].map(|share| (one.point_at(share) - other.point_at(share)).norm());
            let is_same = apart.iter().all(|&gap| gap < 1e-6)
                && (one.speed - other.speed).abs() < 1e-9
                && one.is_rapid() == other.is_rapid();
            assert!(is_same, "{one:#?} {other:#?}\n{}", twins.siemens);
        }
    }
}

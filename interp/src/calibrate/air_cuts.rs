//! Short programs that cut only air, each of which brings out one or two figures of a machine.

use ncproof_model::machine::Units;

use crate::control::Dialect;

pub struct AirCut {
    pub file_name: String,
    pub purpose: &'static str,
    pub text: String,
}

/// Every move is incremental and stays within 150 mm of +X and +Y from where the tool stands.
pub fn air_cuts(dialect: Dialect, units: Units) -> Vec<AirCut> {
    let post = Post { is_fanuc: dialect == Dialect::Fanuc, units };
    let line =
        |x, y, feed| format!("G1 X{} Y{} F{}\n", post.length(x), post.length(y), post.length(feed));
    let to_and_fro =
        |x: f64, feed, times| (line(x, 0.0, feed) + &line(-x, 0.0, feed)).repeat(times);
    let rapids =
        |x: f64, times| format!("G0 X{}\nX{}\n", post.length(x), post.length(-x)).repeat(times);
    let zigzag = |x: f64| (line(x, 1.0, 4000.0) + &line(x, -1.0, 4000.0)).repeat(15);
    let circle =
        |radius| format!("G2 X0. Y0. I{} J0. F{}\n", post.length(radius), post.length(6000.0));
    let steps = |x| line(x, 0.0, 6000.0) + &format!("X{}\n", post.length(x)).repeat(1999);
    let spindle = |rpm: u32, times| {
        (format!("S{rpm} M3\n") + &to_and_fro(1.0, 600.0, 1) + "M5\n").repeat(times)
    };
    let circles = |radius: f64, times| {
        line(0.0, radius, 1000.0) + &circle(radius).repeat(times) + &line(0.0, -radius, 1000.0)
    };
    let bodies = [
        ("rapids-long", "rapid rate", rapids(150.0, 30)),
        ("rapids-short", "rapid acceleration and in-position time", rapids(15.0, 75)),
        ("strokes-long", "acceleration", to_and_fro(25.0, 9000.0, 45)),
        ("strokes-short", "jerk", to_and_fro(1.0, 3000.0, 150)),
        ("corners", "corner speed", (zigzag(4.0) + &zigzag(-4.0)).repeat(5)),
        ("circles", "acceleration in curves", circles(4.0, 60)),
        ("short-blocks", "block time", steps(0.0254) + &steps(-0.0254)),
        ("macro-loop", "macro statement time", post.looped(&to_and_fro(2.0, 3000.0, 1))),
        ("spindle-slow", "at-speed wait", spindle(600, 20)),
        ("spindle-fast", "spindle ramp up to 4000 rpm", spindle(4000, 10)),
        ("tool-change", "tool change between T1 and T2", "T1 M6\nT2 M6\n".repeat(4)),
        ("coolant", "M code time with coolant on and off", "M8\nM9\n".repeat(20)),
    ];
    let numbered = bodies.into_iter().zip(7001..);
    numbered
        .map(|((name, purpose, body), number)| post.program(name, number, purpose, &body))
        .collect()
}

struct Post {
    is_fanuc: bool,
    units: Units,
}

impl Post {
    fn length(&self, mm: f64) -> String {
        let digits = if self.units == Units::Inch { 4 } else { 3 };
        format!("{:.digits$}", mm / self.units.in_mm()).trim_end_matches('0').into()
    }

    fn looped(&self, moves: &str) -> String {
        if self.is_fanuc {
            let sums = "#2=SIN[#1]*2\n#3=#2+#1\n".repeat(8);
            format!("#1=0\nWHILE[#1LT100]DO1\n{sums}{moves}#1=#1+1\nEND1\n")
        } else {
            let sums = "LEVEL=SIN(PASSES)*2\nLEVEL=LEVEL+PASSES\n".repeat(8);
            format!("WHILE PASSES<100\n{sums}STOPRE\n{moves}PASSES=PASSES+1\nENDWHILE\n")
        }
    }

    fn program(&self, name: &str, number: u32, purpose: &'static str, body: &str) -> AirCut {
        let title = purpose.to_uppercase();
        let room = "START CLEAR OF THE WORK WITH 160 MM FREE IN +X AND +Y";
        let is_inch = self.units == Units::Inch;
        if self.is_fanuc {
            let units = if is_inch { "G20" } else { "G21" };
            let text = format!(
                "%\nO{number}({title})\n({room})\n{units}\nG17 G40 G80 G94 G91\n{body}G90\nM30\n%\n"
            );
            AirCut { file_name: format!("{name}.nc"), purpose, text }
        } else {
            let units = if is_inch { "G700" } else { "G710" };
            let own = if body.contains("PASSES") { "DEF REAL PASSES, LEVEL\n" } else { "" };
            let text =
                format!("; {title}\n; {room}\n{own}{units} G17 G40 G94 G64 G91\n{body}G90\nM30\n");
            AirCut { file_name: format!("{}.mpf", name.replace('-', "_")), purpose, text }
        }
    }
}

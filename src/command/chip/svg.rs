//! The chip as a drawing: from above, in section, and by edge angle.

use std::ops::Range;

use ncproof_verify::load::ChipSection;

use super::{Shown, table};
use crate::report::escape::xml;
use crate::report::show::trimmed;

const STYLE: &str = "text{font:13px sans-serif;fill:#222}.head{font-weight:bold}\
    .tick{font-size:11px;fill:#555}.grid{stroke:#ddd}.line{fill:none;stroke:#555}\
    .chip{fill:#f0a04b;stroke:#b45f06;stroke-linejoin:round}";
const WIDTH: f64 = 900.0;
const LINE: f64 = 18.0;
/// The height of a row of pictures, with its headings and scales.
const ROW: f64 = 310.0;

pub(super) fn draw(shown: &Shown) -> String {
    let mut body = label([20.0, 28.0], "head", "start", &shown.title());
    let mut top = 34.0;
    for (title, text) in table::figures(shown) {
        top += LINE;
        body += &label([20.0, top], "head", "start", title);
        body += &label([100.0, top], "", "start", &text);
    }
    let degrees = shown.cutting_degrees();
    let area = |degree: &usize| shown.section(*degree).area_mm2;
    if let Some(largest) = degrees.clone().max_by(|a, b| area(a).total_cmp(&area(b))) {
        let (unit, upper, lower) = (shown.lengths.unit(), top + 40.0, top + 40.0 + ROW);
        body += &from_above(shown, degrees.clone(), upper);
        body += &in_section(shown, largest, [WIDTH / 2.0, upper]);
        let area = |section: &ChipSection| shown.sized(section.area_mm2, 2);
        body += &by_angle(shown, area, &format!("Area, {unit}²"), [0.0, lower]);
        let thickness = |section: &ChipSection| shown.sized(section.radial_thickness_mm, 1);
        let heading = format!("Radial thickness, {unit}");
        body += &by_angle(shown, thickness, &heading, [WIDTH / 2.0, lower]);
        top += 2.0 * ROW;
    }
    let (height, title) = (top + 20.0, xml(&shown.title()));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
         viewBox=\"0 0 {WIDTH} {height}\" role=\"img\">\n<title>{title}</title>\n\
         <style>{STYLE}</style>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}</svg>\n"
    )
}

fn label([x, y]: [f64; 2], class: &str, anchor: &str, text: &str) -> String {
    let place = format!("x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\"");
    format!("<text {place} class=\"{class}\">{}</text>\n", xml(text))
}

fn shape(element: &str, class: &str, points: impl IntoIterator<Item = [f64; 2]>) -> String {
    let points: Vec<_> = points.into_iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
    format!("<{element} class=\"{class}\" points=\"{}\"/>\n", points.join(" "))
}

/// A line with a head at its last point.
fn arrow(points: &[[f64; 2]]) -> String {
    let [.., [from_x, from_y], [x, y]] = *points else { return String::new() };
    let back = (from_y - y).atan2(from_x - x);
    let barb = |side: f64| [x + 8.0 * (back + side).cos(), y + 8.0 * (back + side).sin()];
    shape("polyline", "line", points.to_vec())
        + &shape("polyline", "line", [barb(0.4), [x, y], barb(-0.4)])
}

/// The tool's circle, with the radial thickness drawn inside it, enlarged.
fn from_above(shown: &Shown, degrees: Range<usize>, top: f64) -> String {
    const RADIUS: f64 = 105.0;
    const THICKEST: f64 = 30.0;
    let at = |degree: f64, radius: f64| {
        let (sin, cos) = degree.to_radians().sin_cos();
        [WIDTH / 4.0 + radius * sin, top + 145.0 - radius * cos]
    };
    let thickness = |degree: usize| shown.section(degree).radial_thickness_mm;
    let scale = THICKEST / degrees.clone().map(thickness).fold(0.0, f64::max);
    let closed = degrees.start..degrees.end + usize::from(degrees.len() == 360);
    let outer = closed.clone().map(|degree| at(degree as f64, RADIUS));
    let inner = closed.rev().map(|degree| at(degree as f64, RADIUS - scale * thickness(degree)));
    let mut drawing = label([20.0, top], "head", "start", "From above, thickness not to scale");
    drawing += &shape("polyline", "line", (0..=120).map(|step| at(f64::from(3 * step), RADIUS)));
    drawing += &shape("polygon", "chip", outer.chain(inner));
    let marks = [
        (0.0, "0° +Y", "middle"),
        (90.0, "90° +X", "start"),
        (180.0, "180°", "middle"),
        (270.0, "270°", "end"),
    ];
    for (degree, text, anchor) in marks {
        let [x, y] = at(degree, RADIUS + 11.0);
        drawing += &label([x, y + 4.0], "tick", anchor, text);
    }
    let way = shown.chip.direction;
    let heading = way.x.atan2(way.y).to_degrees();
    if way.xy().norm() > 0.01 {
        drawing += &arrow(&[at(heading, 0.0), at(heading, 45.0)]);
        let [x, y] = at(heading, 60.0);
        drawing += &label([x, y + 4.0], "tick", "middle", "feed");
    }
    let turn =
        |step: i32| at(heading + 180.0 + shown.chip.rpm.signum() * f64::from(5 * step), 55.0);
    drawing + &arrow(&(-8..=8).map(turn).collect::<Vec<_>>())
}

/// Axes with their grid, in half of the drawing's width.
struct Chart {
    corner: [f64; 2],
    ranges: [[f64; 2]; 2],
}

impl Chart {
    const SIZE: [f64; 2] = [340.0, 220.0];
    /// From the corner to the origin.
    const INSET: [f64; 2] = [85.0, 235.0];

    fn at(&self, values: [f64; 2]) -> [f64; 2] {
        [(0, 1.0), (1, -1.0)].map(|(axis, way): (usize, f64)| {
            let [low, high] = self.ranges[axis];
            let along = (values[axis] - low) / (high - low).max(1e-12) * Self::SIZE[axis];
            self.corner[axis] + Self::INSET[axis] + way * along
        })
    }

    /// Round values along an axis, each with its text.
    fn ticks(&self, axis: usize) -> impl Iterator<Item = (f64, String)> {
        let [low, high] = self.ranges[axis];
        let least = (high - low).max(1e-12) / 6.0;
        let decade = 10_f64.powf(least.log10().floor());
        let steps = [1.0, 2.0, 5.0].map(|step| step * decade);
        let step = steps.into_iter().find(|&step| step >= least).unwrap_or(10.0 * decade);
        let decimals = (-step.log10().floor()).max(0.0) as usize;
        let values = (0..8).map(move |count| ((low / step).ceil() + f64::from(count)) * step);
        values
            .take_while(move |&value| value <= high)
            .map(move |value| (value, trimmed(value, decimals)))
    }

    /// `name` gives the text of a value along the bottom, from its usual text.
    fn frame(&self, heading: &str, caption: &str, name: impl Fn(f64, String) -> String) -> String {
        let ([[left, right], [bottom, top]], [x, y]) = (self.ranges, self.corner);
        let mut drawing = label([x + 20.0, y], "head", "start", heading);
        for (value, text) in self.ticks(0) {
            let [x, y] = self.at([value, bottom]);
            drawing += &shape("polyline", "grid", [[x, y], self.at([value, top])]);
            drawing += &label([x, y + 15.0], "tick", "middle", &name(value, text));
        }
        for (value, text) in self.ticks(1) {
            let [x, y] = self.at([left, value]);
            drawing += &shape("polyline", "grid", [[x, y], self.at([right, value])]);
            drawing += &label([x - 6.0, y + 4.0], "tick", "end", &text);
        }
        let [x, y] = self.at([0.5 * (left + right), bottom]);
        drawing += &label([x, y + 32.0], "tick", "middle", caption);
        let corners = [[left, top], [left, bottom], [right, bottom]];
        drawing + &shape("polyline", "line", corners.map(|corner| self.at(corner)))
    }
}

fn by_angle(
    shown: &Shown,
    value: impl Fn(&ChipSection) -> f64,
    heading: &str,
    corner: [f64; 2],
) -> String {
    let Range { start, end } = shown.cutting_degrees();
    let points: Vec<_> =
        (start..end).map(|degree| [degree as f64, value(shown.section(degree))]).collect();
    let most = points.iter().map(|point| point[1]).fold(0.0, f64::max);
    let [first, last] = [start as f64, (end - 1) as f64];
    let chart = Chart { corner, ranges: [[first - 3.0, last + 3.0], [0.0, 1.08 * most]] };
    let outline = [[first, 0.0]].into_iter().chain(points).chain([[last, 0.0]]);
    chart.frame(heading, "edge angle", |degree, _| format!("{}°", degree.rem_euclid(360.0)))
        + &shape("polygon", "chip", outline.map(|point| chart.at(point)))
}

/// The chip in the plane of the edge. Its two scales differ, as most chips are tall and thin.
fn in_section(shown: &Shown, degree: usize, corner: [f64; 2]) -> String {
    let slices = shown.section(degree).slices.split(|slice| slice.width == 0.0);
    let outlines = slices.filter(|layer| !layer.is_empty()).map(|layer| {
        let outer = layer.iter().map(|slice| [slice.radii[1], slice.height]);
        let inner = layer.iter().rev().map(|slice| [slice.radii[0], slice.height]);
        outer.chain(inner).map(|point| point.map(|mm| shown.sized(mm, 1))).collect::<Vec<_>>()
    });
    let outlines: Vec<_> = outlines.collect();
    let ranges = [(0, 0.3), (1, 0.06)].map(|(axis, margin): (usize, f64)| {
        let values = || outlines.iter().flatten().map(|point| point[axis]);
        let (low, high) = (values().fold(f64::MAX, f64::min), values().fold(0.0, f64::max));
        [(low - margin * (high - low)).max(0.0), high + margin * (high - low)]
    });
    let (chart, unit) = (Chart { corner, ranges }, shown.lengths.unit());
    let heading = format!("Section at {}°: height above the tip, {unit}", degree % 360);
    let chips = outlines
        .iter()
        .map(|outline| shape("polygon", "chip", outline.iter().map(|&point| chart.at(point))));
    chart.frame(&heading, &format!("radius, {unit}"), |_, text| text) + &chips.collect::<String>()
}

//! The chip as JSON, always in mm.

use serde::Serialize;

use super::Shown;
use crate::report::escape;

#[derive(Serialize)]
struct ChipJson<'a> {
    schema: u32,
    file: &'a str,
    line: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pass: Option<u32>,
    tool: Option<String>,
    at_mm: [f64; 3],
    cut: &'static str,
    engagement_deg: f64,
    ae_mm: f64,
    ap_mm: f64,
    feed_mm_min: f64,
    edge_feed_mm_min: f64,
    feed_per_tooth_mm: Option<f64>,
    spindle_rpm: f64,
    effective_diameter_mm: f64,
    cutting_speed_m_min: f64,
    max_thickness_mm: Option<f64>,
    mean_thickness_mm: Option<f64>,
    volume_per_rev_mm3: Option<f64>,
    removal_rate_mm3_min: f64,
    effective_removal_rate_mm3_min: Option<f64>,
    continuous: Option<bool>,
    duty: Option<f64>,
    mean_force_n: Option<f64>,
    peak_force_n: Option<f64>,
    power_w: Option<f64>,
    spindle_power_w: Option<f64>,
    torque_nm: Option<f64>,
    work_per_rev_j: Option<f64>,
    angles: Vec<Angle>,
}

#[derive(Serialize)]
struct Angle {
    deg: u32,
    area_mm2: f64,
    radial_thickness_mm: f64,
    force_n: Option<f64>,
}

pub(super) fn render(shown: &Shown) -> std::io::Result<String> {
    let (chip, load) = (&shown.chip, &shown.chip.load);
    let angles = (0..).zip(&chip.sections).map(|(deg, section)| Angle {
        deg,
        area_mm2: tidy(section.area_mm2),
        radial_thickness_mm: tidy(section.radial_thickness_mm),
        force_n: section.force_n.map(tidy),
    });
    escape::json(&ChipJson {
        schema: 1,
        file: &shown.file,
        line: shown.source.line,
        pass: Some(shown.source.pass).filter(|&pass| pass > 0),
        tool: chip.tool.id.as_ref().map(ToString::to_string),
        at_mm: <[f64; 3]>::from(chip.tip).map(|at| (at * 1e6).round() / 1e6 + 0.0),
        cut: load.cut.name(),
        engagement_deg: tidy(load.engagement_deg),
        ae_mm: tidy(load.ae_mm),
        ap_mm: tidy(load.ap_mm),
        feed_mm_min: tidy(chip.feed_mm_min),
        edge_feed_mm_min: tidy(chip.edge_feed_mm_min),
        feed_per_tooth_mm: load.feed_per_tooth_mm.map(tidy),
        spindle_rpm: tidy(chip.rpm),
        effective_diameter_mm: tidy(load.effective_diameter_mm),
        cutting_speed_m_min: tidy(load.cutting_speed_m_min),
        max_thickness_mm: load.max_thickness_mm.map(tidy),
        mean_thickness_mm: load.mean_thickness_mm.map(tidy),
        volume_per_rev_mm3: load.volume_per_rev_mm3.map(tidy),
        removal_rate_mm3_min: tidy(load.removal_rate_mm3_min),
        effective_removal_rate_mm3_min: load.effective_removal_rate_mm3_min.map(tidy),
        continuous: load.is_continuous(),
        duty: load.duty.map(tidy),
        mean_force_n: load.mean_force_n.map(tidy),
        peak_force_n: load.peak_force_n.map(tidy),
        power_w: load.power_w.map(tidy),
        spindle_power_w: load.spindle_power_w.map(tidy),
        torque_nm: load.torque_nm.map(tidy),
        work_per_rev_j: chip.work_per_rev_j().map(tidy),
        angles: angles.collect(),
    })
}

/// To six digits, which is more than is measured.
fn tidy(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value) + 0.0
}

//! The columns of `trace --load`. Rows wait here, so that many are measured at once.

use std::io::{self, Write};

use ncproof_model::timed::{Sample, TimedMove};
use ncproof_verify::load::{LoadQuery, MoveLoad, TraceMeter, TraceRow};
use rayon::prelude::*;

use super::numbers;

pub(super) const COLUMNS: &str = ",cut,engagement_deg,ae_mm,ap_mm,chip_mm,mean_chip_mm,\
    effective_diameter_mm,cutting_speed_m_min,volume_per_rev_mm3,removal_rate_mm3_min,\
    effective_removal_rate_mm3_min,continuous,force_n,torque_nm,power_w,work_j";
const BATCH: usize = 1024;

pub(super) struct LoadRows<'a> {
    meter: TraceMeter<'a>,
    waiting: Vec<TraceRow>,
    /// For each row, the cells before the load's.
    cells: Vec<Vec<u8>>,
}

impl<'a> LoadRows<'a> {
    pub(super) fn new(loads: LoadQuery<'a>, period: Option<f64>) -> io::Result<Self> {
        let meter = loads.meter(period).map_err(io::Error::other)?;
        Ok(Self { meter, waiting: Vec::new(), cells: Vec::new() })
    }

    pub(super) fn push(
        &mut self,
        cells: &[u8],
        (move_index, timed): (u32, &TimedMove),
        sample: Sample,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        self.waiting.push(TraceRow { move_index, timed: timed.clone(), sample });
        self.cells.push(cells.into());
        if self.waiting.len() < BATCH { Ok(()) } else { self.flush(out) }
    }

    pub(super) fn flush(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let measured = self.meter.measure(&self.waiting).map_err(io::Error::other)?;
        self.waiting.clear();
        self.cells.par_iter_mut().zip(measured).for_each(|(row, load)| add_cells(row, load));
        self.cells.drain(..).try_for_each(|row| out.write_all(&row))
    }
}

fn add_cells(row: &mut Vec<u8>, measured: Option<MoveLoad>) {
    let Some(MoveLoad { load, work_j }) = measured else {
        row.extend(COLUMNS.bytes().filter(|&byte| byte == b',').chain([b'\n']));
        return;
    };
    row.extend([",", load.cut.name(), ","].into_iter().flat_map(str::bytes));
    let figures = [
        Some(load.engagement_deg),
        Some(load.ae_mm),
        Some(load.ap_mm),
        load.max_thickness_mm,
        load.mean_thickness_mm,
        Some(load.effective_diameter_mm),
        Some(load.cutting_speed_m_min),
        load.volume_per_rev_mm3,
        Some(load.removal_rate_mm3_min),
        load.effective_removal_rate_mm3_min,
        load.is_continuous().map(f64::from),
        load.peak_force_n,
        load.torque_nm,
        load.power_w,
        work_j,
    ];
    numbers(row, figures.map(|figure| figure.map(five_digits)));
    row.pop();
    row.push(b'\n');
}

fn five_digits(value: f64) -> f64 {
    let scale = 10_f64.powf((4.0 - value.abs().log10().floor()).clamp(0.0, 12.0));
    (value * scale).round() / scale
}

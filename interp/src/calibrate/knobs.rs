//! The figures that a fit may change, and how far it may doubt each.

use toml::{Table, Value};

use crate::machine_writer::number;

/// One figure. Under `axis` it is that of X, Y and Z, which keep their ratios.
pub(super) struct Knob {
    pub label: &'static str,
    table: &'static str,
    /// The first of these that the machine gives is the one that changes.
    keys: &'static [&'static str],
    /// The doubt about the starting value: one standard deviation of its logarithm.
    pub spread: f64,
    /// What a real machine can have.
    bounds: (f64, f64),
    /// Where to start if the machine has no such limit or delay and the times call for one.
    usual: Option<f64>,
}

const fn knob(
    label: &'static str,
    table: &'static str,
    keys: &'static [&'static str],
    spread: f64,
    bounds: (f64, f64),
    usual: Option<f64>,
) -> Knob {
    Knob { label, table, keys, spread, bounds, usual }
}

#[rustfmt::skip]
static KNOBS: [Knob; 17] = [
    knob("acceleration", "axis", &["max_cutting_acceleration", "max_acceleration"], 0.7, (20.0, 2e4), Some(1000.0)),
    knob("jerk", "axis", &["max_cutting_jerk", "max_jerk"], 0.9, (200.0, 2e6), Some(25e3)),
    knob("curve acceleration", "axis", &["curve_acceleration"], 0.7, (20.0, 2e4), None),
    knob("corner step", "axis", &["corner_step"], 0.7, (10.0, 5000.0), None),
    knob("corner tolerance", "corner", &["tolerance"], 1.0, (0.001, 1.0), None),
    knob("rapid rate", "axis", &["max_feed"], 0.2, (500.0, 12e4), Some(3e4)),
    knob("rapid acceleration", "axis", &["max_acceleration"], 0.4, (50.0, 2e4), None),
    knob("block time", "control", &["block_time"], 0.8, (1e-4, 0.1), Some(0.004)),
    knob("statement time", "control", &["statement_time"], 0.9, (1e-5, 0.1), Some(0.008)),
    knob("feed time constant", "control", &["feed_time_constant"], 0.6, (0.004, 0.5), None),
    knob("in-position time", "control", &["in_position_time"], 0.7, (0.001, 0.5), Some(0.05)),
    knob("spindle ramp", "spindle", &["acceleration"], 0.7, (50.0, 5e4), Some(3000.0)),
    knob("spindle braking", "spindle", &["deceleration"], 0.7, (50.0, 5e4), None),
    knob("at-speed wait", "spindle", &["start_delay"], 0.9, (0.01, 10.0), Some(0.3)),
    knob("tool change", "tool_change", &["time"], 0.6, (0.5, 180.0), Some(5.0)),
    knob("M code time", "delay", &["m_code"], 0.9, (0.004, 5.0), Some(0.1)),
    knob("start delay", "delay", &["start"], 1.0, (0.01, 30.0), Some(0.3)),
];

/// A knob on one machine.
pub(super) struct Dial {
    pub knob: &'static Knob,
    pub key: &'static str,
    /// Each table that holds the key, and its value at the start.
    pub starts: Vec<(String, f64)>,
    /// The machine had no value, so the usual one stands in.
    pub is_new: bool,
}

/// The dials of the machine that `keys` spells out; `with_new` adds those that it lacks.
pub(super) fn dials(keys: &Table, with_new: bool) -> Vec<Dial> {
    let mut dials: Vec<Dial> = Vec::new();
    for knob in &KNOBS {
        let tables = match knob.table {
            "axis" => ["axis.x", "axis.y", "axis.z"].map(String::from).into(),
            other => vec![String::from(other)],
        };
        let given = knob.keys.iter().find_map(|&key| {
            let starts =
                tables.iter().filter_map(|table| Some((table.clone(), read(keys, table, key)?)));
            let starts: Vec<_> = starts.collect();
            (!starts.is_empty()).then_some(Dial { knob, key, starts, is_new: false })
        });
        let new = knob.usual.zip(knob.keys.last()).filter(|_| with_new).map(|(usual, &key)| {
            let starts = tables.iter().map(|table| (table.clone(), usual)).collect();
            Dial { knob, key, starts, is_new: true }
        });
        let is_free = |dial: &Dial| {
            dials.iter().all(|other| (other.knob.table, other.key) != (knob.table, dial.key))
        };
        let dial = given.or(new).filter(is_free);
        dials.extend(dial);
    }
    dials
}

fn read(keys: &Table, table: &str, key: &str) -> Option<f64> {
    let table = table.split('.').try_fold(keys, |table, name| table.get(name)?.as_table())?;
    number(table.get(key)?).filter(|&value| value > 0.0 && value.is_finite())
}

impl Dial {
    /// Each table's value at `turn` standard deviations from the start.
    pub(super) fn values(&self, turn: f64) -> impl Iterator<Item = (&str, f64)> {
        let factor = (turn * self.knob.spread).exp();
        let (least, most) = self.knob.bounds;
        self.starts.iter().map(move |(table, start)| {
            (table.as_str(), (start * factor).clamp(least.min(*start), most.max(*start)))
        })
    }

    pub(super) fn write(&self, keys: &mut Table, turn: f64) {
        for (table, value) in self.values(turn) {
            let table = table
                .split('.')
                .try_fold(&mut *keys, |table, name| table.get_mut(name)?.as_table_mut());
            if let Some(table) = table {
                table.insert(self.key.into(), Value::Float(value));
            }
        }
    }
}

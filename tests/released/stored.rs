//! The files that a release wrote or read.
#![expect(clippy::disallowed_methods, clippy::disallowed_types, reason = "they run the command")]

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/0.1.0");

fn stored(name: &str) -> String {
    std::fs::read_to_string(Path::new(FOLDER).join(name)).unwrap()
}

fn ncproof(args: &str) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ncproof"));
    let output = command.current_dir(FOLDER).args(args.split(' ')).output().unwrap();
    assert!(!output.stdout.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn report(args: &str) -> Value {
    serde_json::from_str(&ncproof(&format!("{args} --format json"))).unwrap()
}

/// The stored report, and the one that the same command gives today.
fn reports() -> [Value; 2] {
    [serde_json::from_str(&stored("report.json")).unwrap(), report("check . missing.nc")]
}

/// Each number, text, flag and null, after the keys that lead to it. A list's items share a path.
fn leaves<'a>(value: &'a Value, path: &str) -> Vec<(String, &'a Value)> {
    match value {
        Value::Object(keys) => {
            keys.iter().flat_map(|(key, inner)| leaves(inner, &format!("{path}.{key}"))).collect()
        }
        Value::Array(items) => items.iter().flat_map(|item| leaves(item, path)).collect(),
        leaf => vec![(path.into(), leaf)],
    }
}

#[test]
fn every_field_of_the_report_is_still_written_with_its_type() {
    let kind = |leaf: &Value| match leaf {
        Value::Number(number) if number.is_u64() => "count",
        Value::Number(_) => "number",
        Value::String(_) => "text",
        Value::Bool(_) => "flag",
        _ => "null",
    };
    let [old, new] = reports();
    assert_eq!(old["schema"], new["schema"]);
    let [old, new] = [&old, &new].map(|report| {
        BTreeSet::from_iter(leaves(report, "").into_iter().map(|(path, leaf)| (path, kind(leaf))))
    });
    let lost: Vec<_> = old.difference(&new).collect();
    assert!(lost.is_empty(), "{lost:?}");
}

/// Times and forces are left out, as a better model may change them.
#[test]
fn the_setups_mean_what_they_did() {
    let [old, new] = reports();
    let settled = "file dialect machine status hidden.allowed length_mm.feed end_mm \
        tools.number tools.name tools.shape tools.diameter_mm stock.removed_mm3 \
        widths.name widths.nominal_mm widths.min_mm findings.code findings.severity findings.line";
    for field in settled.split(' ') {
        let [old, new] = [&old, &new].map(|report| {
            let all = leaves(&report["programs"], "").into_iter();
            Vec::from_iter(all.filter(|(path, _)| path[1..] == *field).map(|(_, leaf)| leaf))
        });
        let agree = |(old, new): (&&Value, &&Value)| match old.as_f64().zip(new.as_f64()) {
            Some((old, new)) => (new - old).abs() <= 0.005 * old.abs(),
            None => old == new,
        };
        let same = old.len() == new.len() && old.iter().zip(&new).all(agree);
        assert!(same && !old.is_empty(), "{field} was {old:?}, and is {new:?}");
    }
}

#[test]
fn the_setup_from_init_opens() {
    let report = report("time plate.nc --setup init.toml");
    assert_eq!(report["errors"], Value::Array(Vec::new()));
    assert_eq!(report["programs"][0]["tools"][1]["shape"], "drill");
}

#[test]
fn a_machine_file_keeps_every_value() {
    for file in ["mill.toml", "calibrated.toml"] {
        let [old, new] = [stored(file), ncproof(&format!("machine show {file}"))]
            .map(|text| toml::from_str::<Value>(&text).unwrap());
        let [old, new] = [&old, &new].map(|keys| {
            let shown = |leaf: &Value| leaf.as_f64().map_or(leaf.to_string(), |n| n.to_string());
            Vec::from_iter(leaves(keys, "").into_iter().map(|(path, leaf)| (path, shown(leaf))))
        });
        // `show` lays the base in instead of naming it.
        let lost = Vec::from_iter(old.iter().filter(|key| key.0 != ".base" && !new.contains(key)));
        assert!(lost.is_empty(), "{file}: {lost:?}");
    }
}

#[test]
fn the_baseline_still_answers_for_each_of_its_findings() {
    let baseline: Value = serde_json::from_str(&stored("baseline.json")).unwrap();
    let program = &report("check plate.nc --baseline baseline.json")["programs"][0];
    let known = baseline["programs"]["plate.nc"].as_array().unwrap();
    assert_eq!(program["hidden"]["baseline"], known.len());
    assert_eq!(program["status"], "pass");
}

use super::*;
use crate::machine::Basis;

fn error(text: &str) -> String {
    Machine::from_toml(text).unwrap_err().to_string()
}

#[test]
fn every_preset_loads_and_none_holds_a_limit_that_could_fail_a_program() {
    for preset in PRESETS {
        let machine =
            Machine::resolve(&MemoryFiles::default(), preset.name, Path::new("")).unwrap();
        assert_eq!(machine.name, preset.name);
        assert!(!machine.description.is_empty());
        assert_eq!((machine.travel(), machine.max_rpm()), ([None; 3], None));
        assert_eq!(machine.spindle.power_at(1000.0), None);
        assert_eq!(machine.options.arc_tolerance, None);
    }
    let ideal = Machine { description: String::new(), ..Machine::preset("ideal").unwrap() };
    assert_eq!(ideal, Machine::default());
}

#[test]
fn a_file_is_laid_over_its_bases_key_by_key() {
    let mut files = MemoryFiles::default();
    files
        .insert("shop/all.toml", "base = 'fanuc-vmc'\naxis.x.max_feed = 1234\naxis.y.max_feed = 5");
    files.insert("shop/mill-2.toml", "\u{feff}base = 'all.toml'\r\n[axis.y]\r\nmax_feed = inf");
    let machine = Machine::resolve(&files, "mill-2.toml", Path::new("shop")).unwrap();
    let typical = Machine::preset("fanuc-vmc").unwrap();
    assert_eq!((machine.name.as_str(), machine.basis), ("mill-2", Basis::Typical));
    assert_eq!(machine.axis.x.max_feed, Some(1234.0));
    assert_eq!(machine.axis.y.max_feed, Some(f64::INFINITY));
    assert_eq!(machine.axis.x.max_jerk, typical.axis.x.max_jerk);
    assert_eq!(machine.files.len(), 2);
}

#[test]
fn mistakes_are_named_with_their_line() {
    for (text, expected) in [
        ("\n[axis.x]\nmax_acel = 1", "machine:3: unknown key `max_acel`"),
        ("[axis.x]\nmax_fed = 1", "did you mean `max_feed`?"),
        ("[axis.X]\nmax_feed = 1", "did you mean `x`?"),
        ("[control]\nlookahead = 1", "did you mean `look_ahead`?"),
        ("corner.rule = 'tolerence'", "did you mean `tolerance`?"),
        ("\nbase = 'fanuc'", "machine:2: there is no machine `fanuc`; did you mean `fanuc-vmc`?"),
        ("[axis.x]\nmax_feed = 0", "machine:2: `max_feed` must be from 0.001"),
        ("[axis.x]\nmax_jerk = nan", "machine:2: `max_jerk` must be"),
        ("[axis.x]\nmax_feed = 'fast'", "expected a number"),
        ("[axis.x]\ntravel = [0, -500]", "machine:2: `travel` is [least, greatest]"),
        ("axis.x.travel = [-1, 0,5]", "`travel` takes 2 numbers"),
        ("options.work_offsets.G54 = [1, 2,5, 3]", "`G54` takes 3 numbers"),
        ("options.reference_points = [[1, 2, 3, 4]]", "takes 3 numbers"),
        ("[control]\nblock_time = -1", "machine:2: `block_time` must be from 0"),
        ("[control]\nblock_time = inf", "machine:2: `block_time` must be"),
        ("[control]\nlook_ahead = 0", "machine:2: `look_ahead` must be from 1"),
        ("[control]\nfeed_override = 0", "machine:2: `feed_override` must be from 1"),
        ("[delay.m_codes]\ncoolant = 1", "machine:2: `coolant` is not an M code"),
        ("spindle.power_curve = [[2000, 5], [1000, 5]]", "by rising speed"),
        ("[options]\ntypical_home = [0, 0, inf]", "machine:2: `typical_home` must be"),
        ("[options.routines.L6]\ntime = -3", "machine:2: `time` must be from 0"),
    ] {
        assert!(error(text).contains(expected), "{text:?} gave {:?}", error(text));
    }
}

#[test]
fn a_circle_of_bases_and_a_huge_file_are_refused() {
    let error = |bytes: Vec<u8>| {
        let files = MemoryFiles::from_iter([("self.toml", bytes)]);
        Machine::resolve(&files, "self.toml", Path::new("")).unwrap_err().to_string()
    };
    assert!(error("base = 'self.toml'".into()).contains("in a circle"));
    assert!(error(vec![b'\n'; MAX_FILE_BYTES as usize + 1]).contains("4 MB"));
}

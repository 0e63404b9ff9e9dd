//! A rapid from rest to rest, along a straight line or a dog-leg.

use ncproof_model::Vector;
use ncproof_model::path::{Action, Move};
use ncproof_model::timed::{Profile, SpeedProfile, UNLIMITED};

use super::drive::{Drive, Heading, extra_heading};
use super::segment::SHORTEST;

pub(super) struct Rapid {
    pub profile: Profile,
    pub time: f64,
    /// At the overridden rate all the way.
    pub asked_time: f64,
    /// At the full rate all the way.
    pub nominal: f64,
}

impl Rapid {
    pub(super) const NONE: Self =
        Self { profile: Profile::Still, time: 0.0, asked_time: 0.0, nominal: 0.0 };

    /// `factor` is the override.
    pub(super) fn plan(path: &Move, travel: f64, drive: &Drive, factor: f64) -> Self {
        let step = path.to - path.from;
        let whole = Heading { xyz: step / travel, extra: extra_heading(path, travel) };
        let nominal = travel * drive.pace(&whole);
        let asked_time = nominal / factor;
        let run = |heading: &Heading, length: f64| {
            let (pace, dynamics) = (drive.pace(heading), drive.dynamics(heading));
            if length < SHORTEST || (pace == 0.0 && dynamics == UNLIMITED) {
                return SpeedProfile::default();
            }
            SpeedProfile::from_rest_to_rest(dynamics, factor / pace, length)
        };
        if !matches!(path.action, Action::Rapid { dog_leg: true }) {
            let profile = run(&whole, travel);
            return Self {
                profile: Profile::whole(profile),
                time: profile.time,
                asked_time,
                nominal,
            };
        }
        let extra_travel = path.extra.as_ref().map_or(0.0, |extra| extra.travel()).min(travel);
        let profiles: [SpeedProfile; 4] = std::array::from_fn(|axis| match axis {
            0..3 => run(
                &Heading { xyz: Vector::ith(axis, 1.0), extra: None },
                step[axis].abs().min(travel),
            ),
            _ => run(
                &Heading { xyz: Vector::zeros(), extra: extra_heading(path, extra_travel) },
                extra_travel,
            ),
        });
        let time = profiles.iter().map(|profile| profile.time).fold(0.0, f64::max);
        let paces = Vector::from_fn(|axis, _| {
            drive.pace(&Heading { xyz: Vector::ith(axis, 1.0), extra: None })
        });
        Self { profile: Profile::dog_leg(profiles, paces), time, asked_time, nominal }
    }
}

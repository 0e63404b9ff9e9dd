//! The names of Siemens' cycles.

use super::lists::is_among;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cycle {
    Centring,
    Drilling,
    DeepDrilling,
    RigidTapping,
    FloatingTapping,
    Reaming,
    Boring,
    BoringWithStop,
    BoringWithDwellAndStop,
    BoringWithFeedOut,
    ThreadMilling,
    RowOfHoles,
    CircleOfHoles,
    GridOfHoles,
    ListedPositions,
    OldRectangularPocket,
    OldCircularPocket,
    RectangularPocket,
    CircularPocket,
    StraightSlots,
    CurvedSlots,
    LongHoles,
    OpenSlot,
    Facing,
    OldFacing,
    ContourMilling,
    ContourCall,
    Swivel,
    HighSpeed,
    Turning,
    Unsupported,
}

const MODELLED_CYCLES: [(&str, Cycle); 29] = [
    ("CYCLE81", Cycle::Centring),
    ("CYCLE82", Cycle::Drilling),
    ("CYCLE83", Cycle::DeepDrilling),
    ("CYCLE84", Cycle::RigidTapping),
    ("CYCLE840", Cycle::FloatingTapping),
    ("CYCLE85", Cycle::Reaming),
    ("CYCLE86", Cycle::Boring),
    ("CYCLE87", Cycle::BoringWithStop),
    ("CYCLE88", Cycle::BoringWithDwellAndStop),
    ("CYCLE89", Cycle::BoringWithFeedOut),
    ("CYCLE90", Cycle::ThreadMilling),
    ("HOLES1", Cycle::RowOfHoles),
    ("HOLES2", Cycle::CircleOfHoles),
    ("CYCLE801", Cycle::GridOfHoles),
    ("CYCLE802", Cycle::ListedPositions),
    ("POCKET1", Cycle::OldRectangularPocket),
    ("POCKET2", Cycle::OldCircularPocket),
    ("POCKET3", Cycle::RectangularPocket),
    ("POCKET4", Cycle::CircularPocket),
    ("SLOT1", Cycle::StraightSlots),
    ("SLOT2", Cycle::CurvedSlots),
    ("LONGHOLE", Cycle::LongHoles),
    ("CYCLE899", Cycle::OpenSlot),
    ("CYCLE61", Cycle::Facing),
    ("CYCLE71", Cycle::OldFacing),
    ("CYCLE72", Cycle::ContourMilling),
    ("CYCLE62", Cycle::ContourCall),
    ("CYCLE800", Cycle::Swivel),
    ("CYCLE832", Cycle::HighSpeed),
];

pub(crate) const TURNING_CYCLES: &str = "CYCLE92 CYCLE93 CYCLE94 CYCLE95 CYCLE96 CYCLE97 CYCLE98 \
    CYCLE99 CYCLE930 CYCLE940 CYCLE950 CYCLE951 CYCLE952";

pub(crate) const UNSUPPORTED_CYCLES: &str = "CYCLE60 CYCLE63 CYCLE64 CYCLE70 CYCLE73 CYCLE74 CYCLE75 \
    CYCLE76 CYCLE77 CYCLE78 CYCLE79 CYCLE830";

impl Cycle {
    pub(super) fn named(name: &str) -> Option<Self> {
        match MODELLED_CYCLES.iter().find(|(known, _)| *known == name) {
            Some(&(_, cycle)) => Some(cycle),
            None if is_among(TURNING_CYCLES, name) => Some(Self::Turning),
            None => is_among(UNSUPPORTED_CYCLES, name).then_some(Self::Unsupported),
        }
    }

    /// Empty for one that is not modelled.
    pub(crate) fn name(self) -> &'static str {
        MODELLED_CYCLES.iter().find(|(_, cycle)| *cycle == self).map_or("", |(name, _)| name)
    }
}

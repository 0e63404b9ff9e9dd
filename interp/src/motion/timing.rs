//! Where a program's time goes.

use std::ops::AddAssign;
use std::sync::Arc;

use ncproof_model::finding::Log;
use ncproof_model::path::{FileId, ToolId};

/// Lengths are in mm and times in seconds.
#[derive(Clone, Debug, Default)]
pub struct Timing {
    pub feed_length: f64,
    /// Without the machine's own positioning for a tool change.
    pub rapid_length: f64,
    pub time: Times,
    /// Each use of a tool, from its change to the next. They add up to the whole.
    pub tools: Vec<Subtotal>,
    /// The same, split further where the operation changes.
    pub operations: Vec<Subtotal>,
    /// The total less the nominal time, largest part first.
    pub losses: Vec<Loss>,
    /// Waits for the operator, which are counted and not timed.
    pub operator_stops: u64,
    /// M1, which is taken to be switched off.
    pub optional_stops: u64,
    pub log: Log,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Times {
    /// The sum of the six that follow.
    pub total: f64,
    pub feed: f64,
    pub rapid: f64,
    pub dwell: f64,
    pub spindle: f64,
    pub tool_change: f64,
    /// Start and end delays, M codes, declared routines, and waiting for macro statements.
    pub other: f64,
    /// Each length over its programmed feed or the rapid rate.
    pub nominal: f64,
}

impl AddAssign for Times {
    fn add_assign(&mut self, more: Self) {
        self.feed += more.feed;
        self.rapid += more.rapid;
        self.dwell += more.dwell;
        self.spindle += more.spindle;
        self.tool_change += more.tool_change;
        self.other += more.other;
        self.nominal += more.nominal;
        self.total =
            self.feed + self.rapid + self.dwell + self.spindle + self.tool_change + self.other;
    }
}

/// A part of the program, between two lines of the main file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Subtotal {
    /// The operation; `None` in the list of tools.
    pub name: Option<Arc<str>>,
    pub tool: Option<ToolId>,
    pub first_line: u32,
    pub last_line: u32,
    pub time: Times,
    pub feed_length: f64,
    pub rapid_length: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Loss {
    pub cause: Cause,
    /// Negative where the path runs faster than programmed.
    pub seconds: f64,
    /// The lines that lose most, the worst first.
    pub lines: Vec<LineLoss>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LineLoss {
    pub file: FileId,
    pub line: u32,
    pub seconds: f64,
}

/// Why a program takes longer than its nominal time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Acceleration,
    Corners,
    Curvature,
    BlockRate,
    LookAhead,
    MacroStatements,
    FeedLimit,
    FeedOverride,
    InPosition,
    Dwell,
    Spindle,
    ToolChange,
    Other,
}

impl Cause {
    pub const ALL: [Self; 13] = [
        Self::Acceleration,
        Self::Corners,
        Self::Curvature,
        Self::BlockRate,
        Self::LookAhead,
        Self::MacroStatements,
        Self::FeedLimit,
        Self::FeedOverride,
        Self::InPosition,
        Self::Dwell,
        Self::Spindle,
        Self::ToolChange,
        Self::Other,
    ];

    /// The name in JSON.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// The name for people.
    pub fn label(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Acceleration => ("acceleration", "acceleration"),
            Self::Corners => ("corners", "corners"),
            Self::Curvature => ("curvature", "curvature"),
            Self::BlockRate => ("block_rate", "block rate"),
            Self::LookAhead => ("look_ahead", "look-ahead depth"),
            Self::MacroStatements => ("macro_statements", "macro statements"),
            Self::FeedLimit => ("feed_limit", "feed limits"),
            Self::FeedOverride => ("feed_override", "override and feed correction"),
            Self::InPosition => ("in_position", "in-position waits"),
            Self::Dwell => ("dwell", "dwell"),
            Self::Spindle => ("spindle", "spindle"),
            Self::ToolChange => ("tool_change", "tool change"),
            Self::Other => ("other", "M codes and delays"),
        }
    }
}

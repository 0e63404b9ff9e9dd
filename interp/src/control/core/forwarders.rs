// FORWARDER: the whole file goes once its callers ask the core's parts.

use std::ops::{Deref, DerefMut};

use nalgebra::Affine3;
use ncproof_model::Point;
use ncproof_model::finding::{Code, Finding};
use ncproof_model::notes::ToolNote;
pub(crate) use ncproof_model::path::FeedLaw as FeedMode;
use ncproof_model::path::{Known, State, ToolId};

pub(crate) use super::{
    CompensationMode as Offsetting, CornerBreak as Corner, PreRunResult as Rehearsal,
};
use super::{Coordinate, Core, Frame, Monitor, Target, routines};

impl<'a> Deref for Core<'a> {
    type Target = Monitor<'a>;
    fn deref(&self) -> &Monitor<'a> {
        &self.monitor
    }
}

impl DerefMut for Core<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.monitor
    }
}

impl Core<'_> {
    pub(crate) fn finding(&self, code: &'static Code, message: impl Into<String>) -> Finding {
        self.monitor.finding(code, message)
    }

    pub(crate) fn report(&mut self, finding: Finding) {
        self.monitor.report(finding)
    }

    pub(crate) fn report_as_one(&mut self, key: &str, finding: Finding) {
        self.monitor.report_as_one(key, finding)
    }

    pub(crate) fn report_doubtful(&mut self, finding: Finding) {
        self.monitor.report_error(finding, true)
    }

    pub(crate) fn alarm(&mut self, text: impl Into<String>) {
        self.monitor.alarm(text)
    }

    pub(crate) fn assume(&mut self, text: impl Into<String>) {
        self.monitor.assume(text)
    }

    pub(crate) fn not_checked(&mut self, text: impl Into<String>) {
        self.monitor.not_checked(text)
    }

    pub(crate) fn past_limit(&mut self, text: impl Into<String>) {
        self.monitor.past_limit(text)
    }

    pub(crate) fn unsupported(&mut self, message: &str, help: &str) {
        self.monitor.unsupported(message, help)
    }

    pub(crate) fn charge(&mut self, blocks: u64) {
        self.monitor.charge(blocks)
    }

    pub(crate) fn run_declared(&mut self, name: &str) -> bool {
        routines::run_declared(self, name)
    }

    pub(crate) fn missing_callee(&mut self, name: &str) {
        routines::missing_callee(self, name)
    }

    pub(crate) fn auxiliary(&mut self, code: u32) {
        routines::auxiliary(self, code)
    }

    pub(crate) fn count_nc_block(&mut self) {
        self.counters.count_nc_block()
    }

    pub(crate) fn count_statement(&mut self) {
        self.counters.count_statement()
    }

    pub(crate) fn clock(&self) -> f64 {
        self.counters.clock()
    }

    pub(crate) fn here(&self) -> Point {
        self.position.here()
    }

    pub(crate) fn here_known(&self) -> Known {
        self.position.here_known()
    }

    pub(crate) fn extra_axes(&self) -> [f64; 6] {
        self.position.extra_axes()
    }

    pub(crate) fn resolve(&self, target: &Target) -> Point {
        self.position.resolve(target)
    }

    pub(crate) fn word_like(&self, model: &Target, axis: usize, at: f64) -> Coordinate {
        self.position.word_like(model, axis, at)
    }

    pub(crate) fn frame(&self) -> Affine3<f64> {
        let frame = self.position.frame();
        Affine3::from_matrix_unchecked(
            frame.linear.to_homogeneous().append_translation(&frame.shift),
        )
    }

    pub(crate) fn set_frame(&mut self, frame: Affine3<f64>) {
        let (linear, shift) =
            (frame.matrix().fixed_view::<3, 3>(0, 0).into(), frame.matrix().column(3).xyz());
        self.position.set_frame(Frame { linear, shift }, &mut self.monitor)
    }

    pub(crate) fn state(&self) -> &State {
        &self.state
    }

    pub(crate) fn state_mut(&mut self) -> &mut State {
        self.state.edit()
    }

    pub(crate) fn feed_per_minute(&self) -> f64 {
        self.modes.feed_per_minute(&self.state)
    }

    pub(crate) fn read_offset(&mut self, name: &str, axis: usize) -> (f64, bool) {
        self.offsets.read(name, axis)
    }

    pub(crate) fn store_offset(&mut self, name: &str, axis: usize, value: f64, is_known: bool) {
        self.offsets.store(name, axis, value, is_known, &mut self.monitor)
    }

    pub(crate) fn shift_offset(&mut self, name: &str, axis: usize, step: f64) {
        self.offsets.shift(name, axis, step, &mut self.monitor)
    }

    pub(crate) fn selected_tool(&self) -> Option<&ToolId> {
        self.tooling.selected()
    }

    pub(crate) fn tool_changes(&self) -> u32 {
        self.tooling.changes()
    }

    pub(crate) fn cutter_radius(&self) -> Option<f64> {
        self.tooling.cutter_radius(&self.state)
    }

    pub(crate) fn tool_note(&self) -> Option<&ToolNote> {
        self.tooling.note(&self.state)
    }

    pub(crate) fn unsafe_tool_change(&mut self, mode: &str, cancel: &str) {
        super::report_unsafe_tool_change(&mut self.monitor, mode, cancel)
    }

    pub(crate) fn stored_radius(&self, number: u32, wear: bool) -> Option<f64> {
        self.radii.stored(number, wear, &self.state)
    }

    pub(crate) fn radius_in_use(&mut self, number: u32) -> (f64, Option<(Option<ToolId>, u32)>) {
        self.radii.in_use(number, &self.state, &self.tooling, &mut self.monitor)
    }

    pub(crate) fn compensation(&self) -> Option<Offsetting> {
        self.contour.compensation()
    }

    pub(crate) fn declare_extra_axis(&mut self, axis: usize, position: f64) {
        self.position.declare_extra_axis(axis, position)
    }
}

//! Sums time over ranges of lines that may overlap, at one addition for each move.

use std::ops::RangeInclusive;

pub(super) struct RangeTimes {
    /// The lines after which a range starts or ends, in order.
    bounds: Vec<u32>,
    /// For the lines up to each bound, and for those after the last.
    seconds: Vec<f64>,
}

impl RangeTimes {
    pub(super) fn new<'a>(ranges: impl Iterator<Item = &'a RangeInclusive<u32>>) -> Self {
        let bounds = ranges.flat_map(|lines| [lines.start().saturating_sub(1), *lines.end()]);
        let mut bounds: Vec<u32> = bounds.collect();
        bounds.sort_unstable();
        bounds.dedup();
        Self { seconds: vec![0.0; bounds.len() + 1], bounds }
    }

    pub(super) fn add(&mut self, line: u32, seconds: f64) {
        let interval = self.interval(line);
        self.seconds[interval] += seconds;
    }

    /// The time of one of the ranges that it was made with.
    pub(super) fn over(&self, lines: &RangeInclusive<u32>) -> f64 {
        (self.interval(*lines.start())..=self.interval(*lines.end()))
            .map(|at| self.seconds[at])
            .sum()
    }

    fn interval(&self, line: u32) -> usize {
        self.bounds.partition_point(|&bound| bound < line)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn overlapping_ranges_each_get_their_own_lines() {
        let ranges = [1..=u32::MAX, 2..=4, 4..=4, 3..=7, 9..=u32::MAX];
        let mut range_times = RangeTimes::new(ranges.iter());
        (1..=10).for_each(|line| range_times.add(line, line.into()));
        assert_eq!(ranges.map(|lines| range_times.over(&lines)), [55.0, 9.0, 4.0, 25.0, 19.0]);
    }
}

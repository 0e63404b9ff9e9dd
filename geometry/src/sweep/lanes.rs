//! One number or a vector of them, so that the grid and the measurements share their formulas.

use std::ops::{Add, Div, Mul, Sub};

use pulp::Simd;

/// Every operation is rounded as IEEE 754 says, so results don't depend on the vector's width.
pub(crate) trait Lanes:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// In mm: how closely a search places a tool along its path.
    const PRECISION: f64;

    /// A constant of the same kind as `self`.
    fn all(self, value: f64) -> Self;
    fn sqrt(self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn if_at_most(self, limit: Self, then: Self, otherwise: Self) -> Self;
    fn is_any_below(self, limit: Self) -> bool;

    /// The square root, or 0 for a negative number.
    #[inline(always)]
    fn root(self) -> Self {
        self.max(self.all(0.0)).sqrt()
    }
}

impl Lanes for f64 {
    const PRECISION: f64 = 1e-5;

    #[inline(always)]
    fn all(self, value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        if self > other { self } else { other }
    }

    #[inline(always)]
    fn if_at_most(self, limit: Self, then: Self, otherwise: Self) -> Self {
        if self <= limit { then } else { otherwise }
    }

    #[inline(always)]
    fn is_any_below(self, limit: Self) -> bool {
        self < limit
    }
}

/// As many single-precision numbers as the processor takes at once.
#[derive(Clone, Copy)]
pub(crate) struct Wide<S: Simd>(pub(crate) S, pub(crate) S::f32s);

macro_rules! operator {
    ($name:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd> $name for Wide<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$instruction(self.1, other.1))
            }
        }
    };
}

operator!(Add, add, add_f32s);
operator!(Sub, sub, sub_f32s);
operator!(Mul, mul, mul_f32s);
operator!(Div, div, div_f32s);

impl<S: Simd> Lanes for Wide<S> {
    const PRECISION: f64 = 2e-3;

    #[inline(always)]
    fn all(self, value: f64) -> Self {
        Self(self.0, self.0.splat_f32s(value as f32))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0, self.0.sqrt_f32s(self.1))
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0, self.0.min_f32s(self.1, other.1))
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0, self.0.max_f32s(self.1, other.1))
    }

    #[inline(always)]
    fn if_at_most(self, limit: Self, then: Self, otherwise: Self) -> Self {
        let mask = self.0.less_than_or_equal_f32s(self.1, limit.1);
        Self(self.0, self.0.select_f32s(mask, then.1, otherwise.1))
    }

    #[inline(always)]
    fn is_any_below(self, limit: Self) -> bool {
        self.0.first_true_m32s(self.0.less_than_f32s(self.1, limit.1)) < S::F32_LANES
    }
}

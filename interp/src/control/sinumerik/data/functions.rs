//! The functions whose result depends on their arguments alone. Angles are in degrees.

use super::frame::FrameValue;
use super::operators::truncate;
use super::strings;
use super::value::{AxisId, Value};
use crate::control::sinumerik::error::{BlockError, BlockResult};

pub(crate) type OfValues = fn(&[Value]) -> BlockResult<Value>;

#[derive(Clone, Copy, Debug)]
pub(crate) enum PureFunction {
    /// Of one number. NaN means that the number is outside its domain.
    Scalar(fn(f64) -> f64),
    General(OfValues),
}

impl PureFunction {
    pub(crate) fn named(name: &str) -> Option<Self> {
        use PureFunction::{General, Scalar};
        Some(match name {
            "SIN" => Scalar(|angle| angle.to_radians().sin()),
            "COS" => Scalar(|angle| angle.to_radians().cos()),
            "TAN" => Scalar(|angle| angle.to_radians().tan()),
            "ASIN" => Scalar(|ratio| within_one(ratio).asin().to_degrees()),
            "ACOS" => Scalar(|ratio| within_one(ratio).acos().to_degrees()),
            "SQRT" => Scalar(f64::sqrt),
            "POT" => Scalar(|number| number * number),
            "ABS" => Scalar(f64::abs),
            "TRUNC" => Scalar(truncate),
            "ROUND" | "RTOI" => Scalar(f64::round),
            "ROUNDUP" => Scalar(|number| -floor(-number)),
            "LN" => Scalar(f64::ln),
            "EXP" => Scalar(f64::exp),
            "ITOR" | "BTOR" | "BTOI" | "QU" => Scalar(|number| number),
            "RTOB" | "ITOB" => Scalar(|number| f64::from(u8::from(number != 0.0))),
            "ATAN2" => General(|list| of_numbers(list, |[y, x]| y.atan2(x).to_degrees())),
            "MINVAL" => General(|list| of_numbers(list, |[one, other]| one.min(other))),
            "MAXVAL" => General(|list| of_numbers(list, |[one, other]| one.max(other))),
            "BOUND" => {
                General(|list| of_numbers(list, |[low, high, number]| number.min(high).max(low)))
            }
            "AXNAME" => General(axis_named),
            "AXSTRING" => General(|list| Value::string(&argument(list, 0)?.axis()?.to_string())),
            "ISAXIS" => General(|list| Ok((1..=3).contains(&argument(list, 0)?.integer()?).into())),
            "CTRANS" => General(|list| Ok(FrameValue::translation(by_axis(list)?).into())),
            "CFINE" => General(|list| Ok(FrameValue::fine_translation(by_axis(list)?).into())),
            "CROT" => General(|list| Ok(FrameValue::rotation(by_axis(list)?).into())),
            "CSCALE" => General(|list| Ok(FrameValue::scaling(by_axis(list)?).checked()?.into())),
            "CMIRROR" => General(mirror),
            "INVFRAME" => {
                General(|list| Ok(argument(list, 0)?.frame()?.inverse().checked()?.into()))
            }
            _ => General(strings::function(name)?),
        })
    }

    #[inline]
    pub(crate) fn call(self, name: &str, arguments: &[Value]) -> BlockResult<Value> {
        match (self, arguments) {
            (Self::General(function), _) => function(arguments),
            (Self::Scalar(function), [argument]) => Value::computed(function(argument.number()?))
                .map_err(|_| BlockError::alarm(14051, format!("{name}({argument}) has no value"))),
            // Newer controls give POT a second argument, the power.
            (_, [_, _]) if name == "POT" => of_numbers(arguments, |[base, power]| base.powf(power)),
            _ => Err(BlockError::refused(format!("{name} takes one argument"))),
        }
    }
}

pub(super) fn argument(list: &[Value], index: usize) -> BlockResult<&Value> {
    list.get(index).ok_or_else(|| BlockError::refused("a function has too few arguments"))
}

fn of_numbers<const COUNT: usize>(
    list: &[Value],
    function: fn([f64; COUNT]) -> f64,
) -> BlockResult<Value> {
    if list.len() > COUNT {
        return Err(BlockError::refused("a function has too many arguments"));
    }
    let mut numbers = [0.0; COUNT];
    for (index, number) in numbers.iter_mut().enumerate() {
        *number = argument(list, index)?.number()?;
    }
    Value::computed(function(numbers))
}

/// Rounding may put a sine just past 1.
fn within_one(ratio: f64) -> f64 {
    if super::equal(ratio.abs(), 1.0) { ratio.signum() } else { ratio }
}

fn floor(number: f64) -> f64 {
    if super::equal(number, number.round()) { number.round() } else { number.floor() }
}

fn axis_named(list: &[Value]) -> BlockResult<Value> {
    let name = argument(list, 0)?.text()?;
    let axis = AxisId::named(name);
    axis.map(Value::Axis)
        .ok_or_else(|| BlockError::unsupported(format!("the axis \"{name}\" is not modelled")))
}

/// `X,10,Y,20` as a value for each axis.
fn by_axis(list: &[Value]) -> BlockResult<[Option<f64>; AxisId::COUNT]> {
    let mut values = [None; AxisId::COUNT];
    for pair in list.chunks(2) {
        values[pair[0].axis()?.0] = Some(argument(pair, 1)?.number()?);
    }
    Ok(values)
}

fn mirror(list: &[Value]) -> BlockResult<Value> {
    let mut axes = [None; AxisId::COUNT];
    for axis in list {
        axes[axis.axis()?.0] = Some(0.0);
    }
    Ok(FrameValue::mirror(axes).into())
}

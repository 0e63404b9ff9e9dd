//! The stock before the program runs.

use nalgebra::Vector2;
use ncproof_model::Point;

use super::{Column, Span};
use crate::Error;
use crate::mesh::{Bounds, Mesh};
use crate::setup::{self, CylinderSpec, SetupError, StockSpec, require};

/// In mm: the least size of the stock along any axis.
const THINNEST: f64 = 0.01;

#[derive(Debug)]
pub struct Blank {
    bounds: Bounds,
    form: Form,
}

#[derive(Debug)]
enum Form {
    Box,
    Tube { outer: f64, inner: f64 },
    Model(Box<Mesh>),
}

impl Blank {
    /// `None` if the table says nothing about the shape.
    pub(crate) fn new(spec: &StockSpec) -> Result<Option<Self>, Error> {
        let place = |error: SetupError| Error::from(error.within("stock", "[stock]"));
        validate(spec).map_err(place)?;
        Ok(if let Some(path) = &spec.model {
            let file = setup::model_file(path, spec.units, spec.rotate, spec.translate);
            Some(Self::model(file.map_err(place)?.load()?).map_err(place)?)
        } else if let Some(cylinder) = &spec.cylinder {
            Some(Self::tube(cylinder))
        } else {
            spec.min.zip(spec.max).map(|(min, max)| Self::block(min.into(), max.into()))
        })
    }

    pub(crate) fn block(min: Point, max: Point) -> Self {
        Self { bounds: Bounds { min, max }, form: Form::Box }
    }

    fn tube(spec: &CylinderSpec) -> Self {
        let ([x, y], outer) = (spec.center.unwrap_or_default(), spec.diameter / 2.0);
        let min = Point::new(x - outer, y - outer, spec.bottom);
        let max = Point::new(x + outer, y + outer, spec.top);
        let inner = spec.bore.unwrap_or(0.0) / 2.0;
        Self { bounds: Bounds { min, max }, form: Form::Tube { outer, inner } }
    }

    pub(crate) fn model(mesh: Mesh) -> Result<Self, SetupError> {
        if let Some(opening) = mesh.opening() {
            let message = format!("the model is open, so it has no inside: {opening}");
            return Err(SetupError::new("model", message));
        }
        let bounds = mesh.bounds();
        setup::in_range("model", bounds.min.iter().chain(bounds.max.iter()).copied())?;
        let rule = "is under 0.01 mm thick; is its `units` right?";
        require(bounds.size().min() >= THINNEST, "model", rule)?;
        mesh.prepare();
        Ok(Self { bounds, form: Form::Model(Box::new(mesh)) })
    }

    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The model, if it is one.
    pub fn mesh(&self) -> Option<&Mesh> {
        match &self.form {
            Form::Model(mesh) => Some(mesh),
            _ => None,
        }
    }

    pub(crate) fn is_box(&self) -> bool {
        matches!(self.form, Form::Box)
    }

    /// The material on the upright line through a point.
    pub fn column(&self, x: f64, y: f64) -> Column {
        let Bounds { min, max } = self.bounds;
        if let Form::Model(mesh) = &self.form {
            let mut spans = Vec::new();
            mesh.spans_at(x, y, &mut spans);
            spans.into_iter().map(|[bottom, top]| Span::uncut(bottom, top)).collect()
        } else if self.plan_distance(x, y) <= 0.0 {
            Column::from_elem(Span::uncut(min.z, max.z), 1)
        } else {
            Column::new()
        }
    }

    pub fn contains(&self, point: Point) -> bool {
        match &self.form {
            Form::Model(mesh) => mesh.contains(point),
            _ => {
                self.height_distance(point.z) <= 0.0 && self.plan_distance(point.x, point.y) <= 0.0
            }
        }
    }

    /// The distance to the surface: negative inside.
    pub(crate) fn signed_distance(&self, point: Point) -> f64 {
        match &self.form {
            Form::Model(mesh) => mesh.signed_distance(point),
            _ => combined(self.plan_distance(point.x, point.y), self.height_distance(point.z)),
        }
    }

    fn plan_distance(&self, x: f64, y: f64) -> f64 {
        let Bounds { min, max } = self.bounds;
        if let Form::Tube { outer, inner } = self.form {
            let radius = (Vector2::new(x, y) - self.bounds.center().coords.xy()).norm();
            return if inner > 0.0 { (radius - outer).max(inner - radius) } else { radius - outer };
        }
        combined((min.x - x).max(x - max.x), (min.y - y).max(y - max.y))
    }

    fn height_distance(&self, z: f64) -> f64 {
        (self.bounds.min.z - z).max(z - self.bounds.max.z)
    }
}

/// The signed distance to what is inside two shapes that are square to each other.
fn combined(one: f64, other: f64) -> f64 {
    if one > 0.0 && other > 0.0 { (one * one + other * other).sqrt() } else { one.max(other) }
}

fn validate(spec: &StockSpec) -> Result<(), SetupError> {
    let is_box = spec.min.is_some() || spec.max.is_some();
    let shapes = [is_box, spec.cylinder.is_some(), spec.model.is_some()];
    if shapes.into_iter().filter(|&given| given).count() > 1 {
        return Err(SetupError::new(
            "",
            "give only one of `min` and `max`, `cylinder` and `model`",
        ));
    }
    for (key, values) in [("rotate", spec.rotate), ("translate", spec.translate)] {
        require(values.is_none() || spec.model.is_some(), key, "applies only to a `model`")?;
    }
    let rule = "is the unit of a `model`; the setup's own `units` goes above the first table";
    require(spec.units.is_none() || spec.model.is_some(), "units", rule)?;
    require(spec.min.is_none() || spec.max.is_some(), "min", "needs `max` too")?;
    require(spec.max.is_none() || spec.min.is_some(), "max", "needs `min` too")?;
    if let Some((min, max)) = spec.min.zip(spec.max) {
        setup::in_range("min", min)?;
        setup::in_range("max", max)?;
        for (axis, name) in ['X', 'Y', 'Z'].into_iter().enumerate() {
            let rule = format!("must be more than `min` in {name}, by 0.01 mm at least");
            require(max[axis] - min[axis] >= THINNEST, "max", &rule)?;
        }
    }
    let cylinder = spec.cylinder.as_ref().map_or(Ok(()), validate_cylinder);
    cylinder.map_err(|error| error.within("cylinder", "cylinder"))
}

fn validate_cylinder(spec: &CylinderSpec) -> Result<(), SetupError> {
    setup::positive("diameter", spec.diameter)?;
    require(spec.diameter >= THINNEST, "diameter", "must be 0.01 mm at least")?;
    setup::in_range("center", spec.center.into_iter().flatten())?;
    setup::in_range("bottom", [spec.bottom])?;
    setup::in_range("top", [spec.top])?;
    require(spec.top - spec.bottom >= THINNEST, "top", "must be above `bottom`")?;
    setup::not_negative("bore", spec.bore)?;
    require(spec.bore.unwrap_or(0.0) < spec.diameter, "bore", "must be less than `diameter`")
}

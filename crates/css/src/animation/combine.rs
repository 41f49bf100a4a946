//! Interpolation, addition and accumulation of computed values.
//!
//! The functions at the top are the ways of animating that the table of properties names.

use std::sync::Arc;

use kurbo::{BezPath, PathEl};
use multiplane_geometry::glam::DVec3;

use crate::calc::finite;
use crate::values::*;

/// How two values are combined (Web Animations §5.4.4).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Procedure {
    Interpolate(f64),
    Add,
    Accumulate,
}

impl Procedure {
    pub(super) fn weights(self) -> (f64, f64) {
        if let Self::Interpolate(progress) = self {
            (1.0 - progress, progress)
        } else {
            (1.0, 1.0)
        }
    }
}

pub(crate) fn discrete<T>(_: &T, _: &T, _: Procedure) -> Option<T> {
    None
}

pub(crate) use discrete as never;

pub(crate) fn by_value<T: Combine>(a: &T, b: &T, how: Procedure) -> Option<T> {
    a.combine(b, how)
}

pub(crate) fn non_negative<T: Combine + Clamp>(a: &T, b: &T, how: Procedure) -> Option<T> {
    a.combine(b, how).map(Clamp::at_least_zero)
}

pub(crate) fn unit_interval(a: &f32, b: &f32, how: Procedure) -> Option<f32> {
    a.combine(b, how).map(|value| value.clamp(0.0, 1.0))
}

/// Both lists are repeated to a common length.
pub(crate) fn repeatable<T: Combine>(a: &List<T>, b: &List<T>, how: Procedure) -> Option<List<T>> {
    let length = (1..=b.len())
        .map(|times| a.len() * times)
        .find(|length| length % b.len() == 0)
        .filter(|length| (1..=4096).contains(length))?;
    (0..length)
        .map(|index| a.cycled(index).combine(b.cycled(index), how))
        .collect()
}

/// `none` stands for the identity, unless both are `none` (§5).
pub(crate) fn from_identity<T: Identity>(
    a: &Option<T>,
    b: &Option<T>,
    how: Procedure,
) -> Option<Option<T>> {
    let identity = T::IDENTITY;
    a.as_ref().or(b.as_ref()).map_or(Some(None), |_| {
        a.as_ref()
            .unwrap_or(&identity)
            .combine(b.as_ref().unwrap_or(&identity), how)
            .map(Some)
    })
}

pub(crate) trait Combine: Sized {
    fn combine(&self, other: &Self, how: Procedure) -> Option<Self>;
}

pub(crate) trait Identity: Combine {
    const IDENTITY: Self;
}

pub(crate) trait Clamp {
    fn at_least_zero(self) -> Self;
}

impl Identity for Translate {
    const IDENTITY: Self = Self {
        x: LengthPercentage::ZERO,
        y: LengthPercentage::ZERO,
        z: 0.0,
    };
}

impl Identity for Rotation {
    const IDENTITY: Self = Self::IDENTITY;
}

impl Identity for Scale {
    const IDENTITY: Self = DVec3::ONE;
}

impl Clamp for f32 {
    fn at_least_zero(self) -> Self {
        self.max(0.0)
    }
}

impl Clamp for f64 {
    fn at_least_zero(self) -> Self {
        self.max(0.0)
    }
}

impl Clamp for LengthPercentage {
    fn at_least_zero(self) -> Self {
        self.at_least_zero()
    }
}

impl<T: Clamp> Clamp for Option<T> {
    fn at_least_zero(self) -> Self {
        self.map(T::at_least_zero)
    }
}

/// Implements [`Combine`] with an expression for each type.
macro_rules! combine {
    (|$a:ident, $b:ident, $how:ident| $($Type:ty => $body:expr;)+) => {$(
        impl Combine for $Type {
            fn combine(&self, $b: &Self, $how: Procedure) -> Option<Self> {
                let $a = self;
                Some($body)
            }
        }
    )+};
}

combine! { |a, b, how|
    f64 => finite(if let Procedure::Interpolate(progress) = how { a + (b - a) * progress } else { a + b });
    f32 => (f64::from(*a).combine(&f64::from(*b), how)? as f32).clamp(-MAX_LENGTH, MAX_LENGTH);
    i32 => (f64::from(*a).combine(&f64::from(*b), how)? + 0.5).floor() as i32;
    LengthPercentage => match (&a.0, &b.0) {
        (Mix::Length(a), Mix::Length(b)) => Self::px(a.combine(b, how)?),
        (Mix::Percent(a), Mix::Percent(b)) => Self::percent(a.combine(b, how)?),
        _ => a.to_calc().times(how.weights().0).plus(b.to_calc().times(how.weights().1)).without_zero_length().into(),
    };
    Point => Self { x: a.x.combine(&b.x, how)?, y: a.y.combine(&b.y, how)? };
    Radius => Self { x: non_negative(&a.x, &b.x, how)?, y: non_negative(&a.y, &b.y, how)? };
    Translate => Self { x: a.x.combine(&b.x, how)?, y: a.y.combine(&b.y, how)?, z: a.z.combine(&b.z, how)? };
    Rotation => if let Procedure::Interpolate(progress) = how { a.interpolate(*b, progress) } else { a.compose(*b) };
    Scale => match how {
        Procedure::Interpolate(progress) => *a + (*b - *a) * progress,
        Procedure::Add => *a * *b,
        Procedure::Accumulate => *a + *b - 1.0,
    };
    Transform => Self((a.0.is_some() || b.0.is_some()).then(|| Arc::new(match how {
        Procedure::Interpolate(progress) => TransformNode::Interpolate(a.clone(), b.clone(), progress),
        Procedure::Add => TransformNode::Add(a.clone(), b.clone()),
        Procedure::Accumulate => TransformNode::Accumulate(a.clone(), b.clone()),
    })));
    Rgba => Self::from_premultiplied(a.premultiplied().combine(&b.premultiplied(), how)?);
    Color => {
        let (legacy, current) = (a.legacy && b.legacy, a.current.combine(&b.current, how)?);
        let absolute = match how {
            Procedure::Interpolate(progress) if !legacy => ColorMixing::OKLAB.mix(a.absolute, b.absolute, progress as f32),
            _ => a.absolute.combine(&b.absolute, how)?,
        };
        Self { absolute, current, legacy }
    };
    Paint => match (a, b) {
        (Self::Color(a), Self::Color(b)) => Self::Color(a.combine(b, how)?),
        _ => return None,
    };
    Visibility => match how {
        Procedure::Interpolate(progress) if [a, b].contains(&&Self::Visible) => if progress <= 0.0 { *a } else if progress >= 1.0 { *b } else { Self::Visible },
        _ => return None,
    };
    LineHeight => match (a, b) {
        (Self::Number(a), Self::Number(b)) => Self::Number(non_negative(a, b, how)?),
        (Self::Length(a), Self::Length(b)) => Self::Length(non_negative(a, b, how)?),
        _ => return None,
    };
    Size => match (a, b) {
        (Self::Value(a), Self::Value(b)) => Self::Value(non_negative(a, b, how)?),
        _ => return None,
    };
    BackgroundSize => match (a, b) {
        (Self::Explicit(x, y), Self::Explicit(to_x, to_y)) => Self::Explicit(non_negative(x, to_x, how)?, non_negative(y, to_y, how)?),
        _ => return None,
    };
    Shadow => {
        let [x, y, blur, spread] = [a.x, a.y, a.blur, a.spread].combine(&[b.x, b.y, b.blur, b.spread], how).filter(|_| a.inset == b.inset)?;
        Self { x, y, blur: blur.max(0.0), spread, color: a.color.combine(&b.color, how)?, inset: a.inset }
    };
    List<Shadow> => padded(a, b, how, no_shadow)?;
    List<Filter> => padded(a, b, how, |filter| match filter {
        Filter::DropShadow(shadow) => Filter::DropShadow(no_shadow(shadow)),
        _ => amount(filter).map_or(filter.clone(), |(make, _, neutral)| make(neutral)),
    })?;
    Filter => match (a, b) {
        (Self::DropShadow(a), Self::DropShadow(b)) => Self::DropShadow(a.combine(b, how)?),
        _ if std::mem::discriminant(a) == std::mem::discriminant(b) => {
            let ((make, from, neutral), (_, to, _)) = (amount(a)?, amount(b)?);
            let value = (from - neutral).combine(&(to - neutral), how)? + neutral;
            make(if matches!(a, Self::HueRotate(_)) { value } else { value.max(0.0) })
        }
        _ => return None,
    };
    ShapeRadius => match (a, b) {
        (Self::Value(a), Self::Value(b)) => Self::Value(a.combine(b, how)?),
        _ => (a == b).then(|| a.clone())?,
    };
    PathData => Self(Arc::new(combine_paths(&a.0, &b.0, how)?));
    BasicShape => match (a, b) {
        (Self::Inset(insets, radii), Self::Inset(to_insets, to_radii)) => Self::Inset(insets.combine(to_insets, how)?, Box::new(radii.combine(to_radii, how)?)),
        (Self::Round(size, center), Self::Round(to_size, to_center)) => {
            let size = match (size, to_size) {
                (RadialSize::Circle(a), RadialSize::Circle(b)) => RadialSize::Circle(a.combine(b, how)?),
                (RadialSize::Ellipse(x, y), RadialSize::Ellipse(to_x, to_y)) => RadialSize::Ellipse(x.combine(to_x, how)?, y.combine(to_y, how)?),
                _ => return None,
            };
            let or_center = |point: &Option<Point>| point.clone().unwrap_or(Point::CENTER);
            Self::Round(size, center.as_ref().or(to_center.as_ref()).and_then(|_| or_center(center).combine(&or_center(to_center), how)))
        }
        (Self::Polygon(rule, from), Self::Polygon(to_rule, to)) if (rule, from.len()) == (to_rule, to.len()) => {
            Self::Polygon(*rule, from.iter().zip(to).map(|(a, b)| a.combine(b, how)).collect::<Option<_>>()?)
        }
        (Self::Path(rule, from), Self::Path(to_rule, to)) if rule == to_rule => Self::Path(*rule, from.combine(to, how)?),
        _ => return None,
    };
    ClipPath => match (a, b) {
        (Self::Shape(from, area), Self::Shape(to, to_area)) if area == to_area => Self::Shape(Arc::new((**from).combine(to, how)?), *area),
        _ => return None,
    };
    OffsetPath => {
        let shape = match (&a.shape, &b.shape) {
            _ if a.reference_box != b.reference_box => return None,
            (OffsetShape::Shape(from), OffsetShape::Shape(to)) => OffsetShape::Shape(Arc::new((**from).combine(to, how)?)),
            (OffsetShape::Ray(from), OffsetShape::Ray(to)) if (from.size, from.contain) == (to.size, to.contain) => {
                OffsetShape::Ray(Arc::new(Ray { angle: from.angle.combine(&to.angle, how)?, at: from.at.combine(&to.at, how)?, ..**from }))
            }
            _ => return None,
        };
        Self { shape, ..*a }
    };
    OffsetRotate => Self { angle: a.angle.combine(&b.angle, how).filter(|_| a.auto == b.auto)?, ..*a };
    OffsetPosition => match (a, b) {
        (Self::At(a), Self::At(b)) => Self::At(a.combine(b, how)?),
        _ => return None,
    };
}

impl<T: Combine> Combine for Option<T> {
    fn combine(&self, other: &Self, how: Procedure) -> Option<Self> {
        match (self, other) {
            (Some(a), Some(b)) => a.combine(b, how).map(Some),
            (None, None) => Some(None),
            _ => None,
        }
    }
}

impl<T: Combine, const N: usize> Combine for [T; N] {
    fn combine(&self, other: &Self, how: Procedure) -> Option<Self> {
        self.iter()
            .zip(other)
            .map(|(a, b)| a.combine(b, how))
            .collect::<Option<Vec<T>>>()?
            .try_into()
            .ok()
    }
}

/// Lists that are added by joining them, and otherwise item by item, with neutral items after the shorter.
fn padded<T: Combine + Clone>(
    a: &List<T>,
    b: &List<T>,
    how: Procedure,
    neutral: fn(&T) -> T,
) -> Option<List<T>> {
    if how == Procedure::Add {
        return Some(a.iter().chain(b).cloned().collect());
    }
    let item = |own: &List<T>, other: &List<T>, index: usize| {
        own.get(index)
            .cloned()
            .unwrap_or_else(|| neutral(&other[index]))
    };
    (0..a.len().max(b.len()))
        .map(|index| item(a, b, index).combine(&item(b, a, index), how))
        .collect()
}

fn no_shadow(like: &Shadow) -> Shadow {
    Shadow {
        x: 0.0,
        y: 0.0,
        blur: 0.0,
        spread: 0.0,
        color: Color::TRANSPARENT,
        inset: like.inset,
    }
}

type MakeFilter = fn(f32) -> Filter;

/// How to make a filter of this kind, its amount, and the amount that does nothing.
fn amount(filter: &Filter) -> Option<(MakeFilter, f32, f32)> {
    Some(match *filter {
        Filter::Blur(amount) => (Filter::Blur, amount, 0.0),
        Filter::Brightness(amount) => (Filter::Brightness, amount, 1.0),
        Filter::Contrast(amount) => (Filter::Contrast, amount, 1.0),
        Filter::Grayscale(amount) => (Filter::Grayscale, amount, 0.0),
        Filter::HueRotate(amount) => (Filter::HueRotate, amount, 0.0),
        Filter::Invert(amount) => (Filter::Invert, amount, 0.0),
        Filter::Opacity(amount) => (Filter::Opacity, amount, 1.0),
        Filter::Saturate(amount) => (Filter::Saturate, amount, 1.0),
        Filter::Sepia(amount) => (Filter::Sepia, amount, 0.0),
        Filter::DropShadow(_) => return None,
    })
}

fn combine_paths(from: &BezPath, to: &BezPath, how: Procedure) -> Option<BezPath> {
    let point = |a: kurbo::Point, b: kurbo::Point| {
        (a.to_vec2() * how.weights().0 + b.to_vec2() * how.weights().1).to_point()
    };
    let element = |pair| match pair {
        (PathEl::MoveTo(a), PathEl::MoveTo(b)) => Some(PathEl::MoveTo(point(a, b))),
        (PathEl::LineTo(a), PathEl::LineTo(b)) => Some(PathEl::LineTo(point(a, b))),
        (PathEl::QuadTo(a, b), PathEl::QuadTo(c, d)) => {
            Some(PathEl::QuadTo(point(a, c), point(b, d)))
        }
        (PathEl::CurveTo(a, b, c), PathEl::CurveTo(d, e, f)) => {
            Some(PathEl::CurveTo(point(a, d), point(b, e), point(c, f)))
        }
        (PathEl::ClosePath, PathEl::ClosePath) => Some(PathEl::ClosePath),
        _ => None,
    };
    (from.elements().len() == to.elements().len())
        .then(|| from.iter().zip(to).map(element).collect())?
}

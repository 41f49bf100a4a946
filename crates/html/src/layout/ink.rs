//! How far boxes paint, before any filter: their ink overflow (CSS Overflow 3 §2.1).

use kurbo::{Rect, Vec2};
use multiplane_css::Style;
use multiplane_css::values::Shadow;

use super::FragmentTree;
use crate::boxes::BoxId;

/// A blur ends at three standard deviations, and its radius is two.
const REACH_PER_BLUR_RADIUS: f64 = 1.5;

impl FragmentTree {
    /// A rectangle around a box and all of its content that it does not clip, before its own transform.
    pub(crate) fn ink_overflow(&self, id: BoxId) -> Rect {
        let own = &self[id];

        let mut content = Rect::ZERO;
        for &child in &own.children {
            let ink = self.ink_overflow(child);
            if ink.area() > 0.0
                && let Some(placed) = self.transformed_bounds(child, ink)
            {
                content = union(content, placed);
            }
        }

        let mut ink = own.rect;
        if own.key.is_some() {
            ink = decorated_bounds(ink, &own.style);
        }
        union(ink, self.visible_overflow(id, content))
    }
}

/// A rectangle around two, of which an empty one counts for nothing.
fn union(one: Rect, other: Rect) -> Rect {
    let is_empty = |rect: Rect| rect.width() <= 0.0 || rect.height() <= 0.0;
    if is_empty(other) {
        one
    } else if is_empty(one) {
        other
    } else {
        one.union(other)
    }
}

/// A border box with its shadows and its outline.
pub(crate) fn decorated_bounds(border_box: Rect, style: &Style) -> Rect {
    let mut rect = border_box;

    let shadows = style.effects.box_shadow.iter();
    for shadow in shadows.chain(style.text.shadow.iter()) {
        if !shadow.inset {
            rect = rect.union(shadow_bounds(border_box, shadow));
        }
    }

    if style.outline.style.is_drawn() {
        let reach = f64::from(style.outline.width + style.outline.offset.trunc()).max(0.0);
        rect = rect.union(border_box.inflate(reach, reach));
    }

    rect
}

fn shadow_bounds(border_box: Rect, shadow: &Shadow) -> Rect {
    let reach = f64::from(shadow.spread) + REACH_PER_BLUR_RADIUS * f64::from(shadow.blur);
    if border_box.size().min_side() + 2.0 * reach <= 0.0 {
        return border_box;
    }
    border_box.inflate(reach, reach) + Vec2::new(shadow.x.into(), shadow.y.into())
}

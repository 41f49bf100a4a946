//! An inline box that lines have cut, put together again (CSS Fragmentation 3 §5.4).
//!
//! Its images and shadows are laid out on one box as long as all its fragments, and each fragment
//! is a window onto its own stretch of that.
//!
//! ```text
//!            ┌────────┬ ─ ─ ─ ─ ─ ─ ┐
//!   line 1   │ window │
//!            └────────┴ ─ ─ ─ ─ ─ ─ ┘
//!   ┌ ─ ─ ─ ─┬─────────────┐
//!   line 2   │ window      │
//!   └ ─ ─ ─ ─┴─────────────┘
//! ```

use kurbo::Rect;
use multiplane_css::values::Direction;

use super::space::UNCLIPPED;
use super::{Boxes, Space};
use crate::boxes::Kind;
use crate::layout::BoxFragment;

/// One fragment of an inline box.
pub(crate) struct Slice {
    /// The box in one piece, lined up with this fragment.
    pub whole: Boxes,
    /// The part of that which this fragment shows. It is bounded only where the box was cut.
    pub window: Rect,
}

impl Space {
    /// The boxes that a box's effects refer to. Browsers give a `clip-path` those of an inline
    /// box's first fragment.
    pub(crate) fn effect_boxes(&self, own: &BoxFragment) -> Boxes {
        match own.line_fragments.first() {
            Some(first) if own.style.effects.clip_path.is_some() => {
                self.boxes_in(own, first.rect + own.lines_origin.to_vec2(), [true; 2])
            }
            _ => self.boxes_with_captions(own),
        }
    }

    /// The slices of an inline box that lies on several lines. Any other box has none.
    pub(crate) fn slices(&self, own: &BoxFragment) -> Vec<Slice> {
        let fragments = &own.line_fragments;
        if !matches!(own.kind, Kind::Inline) || fragments.len() < 2 {
            return Vec::new();
        }
        let total: f64 = fragments.iter().map(|fragment| fragment.rect.width()).sum();

        let mut slices = Vec::with_capacity(fragments.len());
        let mut before = 0.0;
        for fragment in fragments {
            let rect = fragment.rect + own.lines_origin.to_vec2();
            let after = total - before - rect.width();
            let (to_left, to_right) = match own.style.text.direction {
                Direction::Ltr => (before, after),
                Direction::Rtl => (after, before),
            };
            before += rect.width();

            let snapped = self.local(rect);
            let mut window = snapped.inflate(UNCLIPPED, UNCLIPPED);
            let mut whole = rect;
            let [has_left_edge, has_right_edge] = fragment.edges;
            if !has_left_edge {
                whole.x0 -= to_left;
                window.x0 = snapped.x0;
            }
            if !has_right_edge {
                whole.x1 += to_right;
                window.x1 = snapped.x1;
            }

            slices.push(Slice {
                whole: self.boxes_in(own, whole, [true; 2]),
                window,
            });
        }
        slices
    }
}

//! Warns of whatever was ignored and could have changed this picture, and of nothing else.
//!
//! Whether something could is known only after layout: `hyphens` needs text that wraps, and
//! `scroll-marker-group` a box that overflows. So the style stage keeps what it drops beside the rules
//! that it matches, and this goes through the elements that are displayed.

mod contents;
mod markup;

use std::cell::OnceCell;

use multiplane_css::values::{
    Appearance, Content, ContentVisibility, Display, Float, Radius, Size,
};
use multiplane_css::{Needs, PseudoElement, Report, Style};

use crate::dom::NodeId;
use crate::layout::FragmentTree;
use crate::resource::Loader;
use crate::style::{Key, Styles, warn_of_diagnostics};
use contents::Contents;

struct Audit<'a> {
    styles: &'a Styles<'a>,
    /// An SVG image has none.
    tree: Option<&'a FragmentTree>,
    /// Most pages never ask.
    contents: OnceCell<Contents>,
}

pub(crate) fn audit(styles: &Styles<'_>, tree: Option<&FragmentTree>, loader: &Loader) {
    let audit = Audit {
        styles,
        tree,
        contents: OnceCell::new(),
    };
    let document = &styles.document.parsed.document;
    let displayed = audit.displayed_elements();

    for (node, element) in document.elements() {
        markup::audit(styles, node, element, &displayed, loader);
    }

    let mut report = Report::new(styles.stylist());
    for (key, matched) in styles.matches() {
        if displayed[key.node.index()]
            && let Some(style) = styles.get(key)
            && audit.is_generated(key, style)
        {
            report.add_element(matched, style, &|needs| audit.has(key, style, needs));
            if let Some(animated) = styles.animated(key) {
                report.add_animations(&animated.animations, matched, styles.time());
            }
        }
    }
    warn_of_diagnostics(report.into_diagnostics(), loader);
}

impl Audit<'_> {
    /// Whether each node is an element that can be seen, or that takes room.
    fn displayed_elements(&self) -> Vec<bool> {
        let document = &self.styles.document.parsed.document;
        let mut displayed = vec![false; document.len()];

        for (node, element) in document.elements() {
            let is_in_view = match document.parent_element(node) {
                Some(parent) => displayed[parent.index()] && self.shows_child(parent, node),
                None => true,
            };
            // A reference can draw an SVG element from anywhere.
            let can_be_named = element.svg_name().is_some() && element.attribute("id").is_some();
            let has_display =
                matches!(self.styles.of(node), Some(style) if style.flow.display != Display::None);

            displayed[node.index()] = (is_in_view || can_be_named) && has_display;
        }
        displayed
    }

    fn shows_child(&self, parent: NodeId, child: NodeId) -> bool {
        let document = &self.styles.document.parsed.document;
        if matches!(
            document.html_name(parent),
            Some("audio" | "canvas" | "iframe" | "video")
        ) {
            return false;
        }

        let holders = [Key::element(parent), Key::of_slot(document, parent, child)];
        holders.into_iter().all(|key| {
            let Some(style) = self.styles.get(key) else {
                return true;
            };
            // That is how menus and dialogs wait to be opened.
            let has_vanished = style.effects.opacity == 0.0
                && style.flow.position.is_out_of_flow()
                && self.styles.animated(key).is_none();
            !has_vanished && style.flow.content_visibility != ContentVisibility::Hidden
        })
    }

    /// Whether a displayed element really has a pseudo-element that some rule selects.
    fn is_generated(&self, key: Key, style: &Style) -> bool {
        match key.pseudo {
            None => true,
            _ if style.flow.display == Display::None => false,
            Some(PseudoElement::Before | PseudoElement::After) => {
                matches!(style.generated.content, Content::Items(_))
            }
            Some(PseudoElement::FirstLetter) => self.contents().has(key.node, Needs::Text),
            Some(_) => self.contents().has_box(key),
        }
    }

    fn contents(&self) -> &Contents {
        self.contents
            .get_or_init(|| Contents::new(self.styles, self.tree))
    }

    fn has(&self, key: Key, style: &Style, needs: Needs) -> bool {
        match needs {
            Needs::Nothing => true,
            Needs::Unmet => false,
            Needs::Animation => style.timing.animation_name.iter().any(Option::is_some),
            Needs::Motion => self.styles.animated(key).is_some(),
            Needs::OutOfFlow => style.flow.position.is_out_of_flow(),
            Needs::Float => style.flow.float != Float::None,
            Needs::RoundedCorner => style.border.radii() != [&Radius::ZERO; 4],
            Needs::NativeControl => {
                style.flow.appearance != Appearance::None || style.size.width == Size::Auto
            }
            Needs::ScrollBar => {
                let root = self.styles.document.parsed.document.root_element();
                style.flow.overflow_y.scrolls() || root == Some(key.node)
            }
            Needs::OldFlexbox => style.is_old_flexbox(),
            _ => self.contents().has(key.node, needs),
        }
    }
}

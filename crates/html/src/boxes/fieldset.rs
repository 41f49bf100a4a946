//! The rendered legend of a fieldset (HTML §15.3.12).

use std::sync::Arc;

use multiplane_css::Style;

use super::{BoxId, BoxTree, Kind, Resolver};
use crate::dom::NodeId;

impl Resolver<'_> {
    /// The style that makes a fieldset's legend a block, if it is not one.
    pub(super) fn blockified_legend(&self, node: NodeId, style: &Style) -> Option<Arc<Style>> {
        let document = self.document;
        if !style.flow.display.is_inline_level()
            || document.html_name(node) != Some("legend")
            || document.html_name(document.parent_element(node)?) != Some("fieldset")
        {
            return None;
        }

        let mut block = style.clone();
        Arc::make_mut(&mut block.flow).display = style.flow.display.blockified();
        Some(Arc::new(block))
    }

    /// Gives a fieldset its children, with its rendered legend first.
    pub(super) fn fill_fieldset(&self, tree: &mut BoxTree, id: BoxId, mut children: Vec<BoxId>) {
        let Some(index) = children
            .iter()
            .position(|&child| self.is_legend(tree, child))
        else {
            return tree.fill(id, children);
        };

        let legend = children.remove(index);
        tree.fill(id, children);
        tree[legend].parent = Some(id);
        tree[id].children.insert(0, legend);
    }

    pub(super) fn is_rendered_legend(&self, tree: &BoxTree, id: BoxId) -> bool {
        let Some(parent) = tree[id].parent else {
            return false;
        };
        self.is_legend(tree, id)
            && self.is_box_of(tree, parent, "fieldset")
            && matches!(tree[parent].kind, Kind::Container)
            && tree[parent].children[0] == id
    }

    fn is_legend(&self, tree: &BoxTree, id: BoxId) -> bool {
        self.is_box_of(tree, id, "legend") && tree[id].is_in_flow() && !tree[id].style.was_floated()
    }

    fn is_box_of(&self, tree: &BoxTree, id: BoxId, name: &str) -> bool {
        match tree[id].key {
            Some(key) => key.pseudo.is_none() && self.document.html_name(key.node) == Some(name),
            None => false,
        }
    }
}

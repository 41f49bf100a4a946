//! Where the elements that a selector finds land on the canvas.

use multiplane_raster::kurbo::{Rect, Size};

use crate::region::Region;
use crate::{Error, Inspection, Page};

/// Ink that reaches further, in CSS pixels, runs off toward the eye and has no end.
const ENDLESS: f64 = 1e8;

/// A page's elements at one instant.
pub(crate) struct Elements<'a> {
    page: &'a Page,
    inspection: Inspection,
    /// What a visitor can scroll to.
    reachable: Rect,
}

impl<'a> Elements<'a> {
    pub(crate) fn at(page: &'a Page, time: f64) -> Result<Self, Error> {
        Ok(Self {
            page,
            inspection: page.inspect(time)?,
            reachable: page.scroll_area(time)?,
        })
    }

    /// A region for each element that `selector` finds and that is drawn, with its descendants.
    pub(crate) fn regions(&self, selector: &str) -> Result<Vec<Region>, Error> {
        let found = self.page.select(selector)?;
        let inks = self.inks_of_subtrees(&found);
        Ok(found.into_iter().filter_map(|index| inks[index]).collect())
    }

    /// For each element in the subtrees of `roots`, the ink of it and its descendants.
    fn inks_of_subtrees(&self, roots: &[usize]) -> Vec<Option<Region>> {
        let elements = self.inspection.elements();

        // In tree order, a parent comes before its children.
        let mut is_wanted = vec![false; elements.len()];
        for &root in roots {
            is_wanted[root] = true;
        }
        for element in elements {
            if let Some(parent) = element.parent {
                is_wanted[element.index] |= is_wanted[parent];
            }
        }

        // And in reverse, each subtree is complete before its parent takes it in.
        let mut inks = vec![None; elements.len()];
        for element in elements.iter().rev() {
            if !is_wanted[element.index] {
                continue;
            }
            let ink = union(inks[element.index], self.own_ink(element.index));
            inks[element.index] = ink;
            if let Some(parent) = element.parent {
                inks[parent] = union(inks[parent], ink);
            }
        }
        inks
    }

    fn own_ink(&self, index: usize) -> Option<Region> {
        let options = self.page.options();
        let mut ink = self.inspection.ink(index)?;

        // Authors hide things by putting them where no visitor can go.
        if !ink.overlaps(self.reachable) {
            return None;
        }

        // Scenery, such as a floor that runs to the horizon or past the eye, is made to be seen
        // through the viewport. It is known by how far it overhangs where no visitor can go.
        let viewport = Size::new(options.width.into(), options.height.into());
        let is_scenery = ink.size().max_side() > ENDLESS
            || ink.x0 < self.reachable.x0 - viewport.width
            || ink.y0 < self.reachable.y0 - viewport.height;
        if is_scenery {
            ink = ink.intersect(viewport.to_rect());
        }
        Region::covering(ink, options.scale)
    }
}

fn union(a: Option<Region>, b: Option<Region>) -> Option<Region> {
    Region::around([a, b].into_iter().flatten())
}

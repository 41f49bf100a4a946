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

    /// A region that holds all the ink of the page.
    pub(crate) fn extent(&self) -> Option<Region> {
        let mut extent = None;
        let mut has_scenery = false;
        for element in self.inspection.elements() {
            if let Some(ink) = self.visible_ink(element.index) {
                has_scenery |= self.is_scenery(ink);
                extent = union(extent, self.to_region(ink));
            }
        }

        // Text that overflows its box is no part of any element's ink, but it can be scrolled to.
        if !has_scenery {
            let scale = self.page.options().scale;
            extent = union(extent, Some(Region::nearest_to(self.reachable, scale)));
        }
        extent
    }

    fn own_ink(&self, index: usize) -> Option<Region> {
        self.to_region(self.visible_ink(index)?)
    }

    /// Authors hide things by putting them where no visitor can go.
    fn visible_ink(&self, index: usize) -> Option<Rect> {
        let ink = self.inspection.ink(index)?;
        if !ink.overlaps(self.reachable) {
            return None;
        }
        Some(ink)
    }

    /// Scenery, such as a floor that runs to the horizon or past the eye, is made to be seen through
    /// the viewport. It is known by how far it overhangs where a visitor can go.
    fn is_scenery(&self, ink: Rect) -> bool {
        let viewport = self.viewport();
        let limit = self.reachable.inflate(viewport.width(), viewport.height());
        ink.size().max_side() > ENDLESS || !limit.contains_rect(ink)
    }

    fn to_region(&self, mut ink: Rect) -> Option<Region> {
        if self.is_scenery(ink) {
            ink = ink.intersect(self.viewport());
        }
        Region::covering(ink, self.page.options().scale)
    }

    fn viewport(&self) -> Rect {
        let options = self.page.options();
        Size::new(options.width.into(), options.height.into()).to_rect()
    }
}

fn union(a: Option<Region>, b: Option<Region>) -> Option<Region> {
    Region::around([a, b].into_iter().flatten())
}

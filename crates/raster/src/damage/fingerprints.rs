//! Fingerprints of what a display list puts in one tile.

use crate::affine::pixel_under;
use crate::area::Area;
use crate::composite::region_read;
use crate::display::{Direct, Group, Kind, List, Node, Paged, least_in, painted_area};
use crate::fingerprint::{Fingerprint, Subject};
use crate::paint::seen_from;

/// Two fingerprints of a node, or of the nodes in a tile, that look at no picture's items.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fingerprints {
    /// Of everything that decides the pixels.
    pub whole: Fingerprint,
    /// Of where the pictures are put, and not of what they hold.
    pub placement: Fingerprint,
}

impl Fingerprints {
    pub(crate) fn of_tile(list: &List, tile: Area) -> Self {
        let mut fingerprints = Self {
            whole: Fingerprint::of(Subject::Tile),
            placement: Fingerprint::of(Subject::Tile),
        };
        fingerprints.add_list(list, tile);
        fingerprints
    }

    fn add_list(&mut self, list: &List, tile: Area) {
        for index in list.at(tile) {
            let node = &list.nodes[index];
            let own = list.fingerprints[index].get_or_init(|| Self::of_node(node));
            self.whole = self.whole.with(own.whole);
            self.placement = self.placement.with(own.placement);

            if let Kind::Group(_) | Kind::Context(_) = node.kind {
                self.whole = with_outline_in(tile, node, self.whole);
                for inner in inner_lists(node) {
                    crate::stack::descend(|| self.add_list(inner, tile));
                }
            }
        }

        // Marks where the list ends.
        self.whole = self.whole.with_word(0);
    }

    fn of_node(node: &Node) -> Self {
        let placement = placement_of(node);
        let content = match &node.kind {
            Kind::Solid(_) => placement,
            Kind::Direct(direct) => {
                let parts = direct.parts().iter();
                parts.fold(placement, |print, part| print.with(part.fingerprint))
            }
            Kind::Paged(paged) => placement.with(paged.part().fingerprint),
            // One child that moves can move the sides of a whole group, which most tiles do not see.
            Kind::Group(_) | Kind::Context(_) => {
                return Self {
                    whole: placement,
                    placement,
                };
            }
        };

        let mut whole = content.with_area(node.area);
        for cut in &node.cuts {
            whole = whole.with_numbers(&cut.0.to_array());
        }
        Self { whole, placement }
    }
}

/// A fingerprint of everything that decides the pixels of a tile, which a change to an item
/// elsewhere leaves as it is.
pub(crate) fn by_item(list: &List, tile: Area) -> Fingerprint {
    with_items(list, tile, Fingerprint::of(Subject::Tile))
}

fn with_items(list: &List, tile: Area, mut print: Fingerprint) -> Fingerprint {
    for index in list.at(tile) {
        let node = &list.nodes[index];
        let own = list.fingerprints[index].get_or_init(|| Fingerprints::of_node(node));
        print = with_outline_in(tile, node, print.with(own.placement));

        match &node.kind {
            Kind::Direct(direct) => {
                let area = direct.in_content(node.area.intersect(tile));
                print = print.with(of_direct_items(direct, area));
            }
            Kind::Paged(paged) => print = print.with(of_paged_items(paged, tile)),
            Kind::Solid(_) | Kind::Group(_) | Kind::Context(_) => {}
        }
        for inner in inner_lists(node) {
            print = crate::stack::descend(|| with_items(inner, tile, print));
        }
    }
    print.with_word(0)
}

/// A fingerprint of the items that are painted in an area of a node's own pixels, and of how.
pub(crate) fn of_direct_items(direct: &Direct, area: Area) -> Fingerprint {
    let map = direct.map.rest;
    let seen = seen_from(map, area);
    let pixel = pixel_under(map.inverse(), 1.0);

    let mut print = Fingerprint::of(Subject::Items);
    for part in direct.parts() {
        // The parts count only where they make a difference, since one more item can cut a picture
        // into other parts.
        let painted = painted_area(part, map).intersect(area);
        if painted.is_empty() {
            continue;
        }
        let mut frame = None;
        if direct.bleeds && part.is_square {
            frame = Some(print.with_rect(part.bounds));
        } else if part.is_edged && painted != area {
            frame = Some(print.with_area(painted));
        }

        let items = part.items.clone();
        print = direct
            .picture
            .fingerprint_within(items, seen, pixel, frame.unwrap_or(print));
        if frame.is_some() {
            print = print.with_word(0);
        }
    }
    print
}

fn of_paged_items(paged: &Paged, tile: Area) -> Fingerprint {
    let part = paged.part();

    // What repeats is read from its first period, wherever the tile is.
    if !part.is_divisible || part.period.is_some() {
        return part.fingerprint;
    }

    // All of these decide which texels there are, and which a pixel reads.
    let flags = [part.is_edged, part.is_striped, part.items.len() > 1];
    let mut print = Fingerprint::of(Subject::Items).with_rect(part.bounds);
    for flag in flags {
        print = print.with_word(flag.into());
    }

    let read = region_read(&paged.projection, part.bounds, tile);
    let picture = &paged.picture;
    picture.fingerprint_within(part.items.clone(), read.rect, read.texel, print)
}

/// A fingerprint of a node without its outline and the items of its pictures.
fn placement_of(node: &Node) -> Fingerprint {
    let print = Fingerprint::of(Subject::Node).with_numbers(&node.depth.0.to_array());

    match &node.kind {
        Kind::Solid(color) => print.with_words(0, (*color).into()),
        Kind::Direct(Direct { map, bleeds, .. }) => print
            .with_words(1, (*bleeds).into())
            .with_map(map.rest)
            .with_words(map.x as u64, map.y as u64),
        Kind::Paged(paged) => print
            .with_words(2, paged.opacity.into())
            .with_numbers(&paged.projection.map().to_cols_array()),
        Kind::Group(group) => with_effects(group, print.with_word(3)),
        Kind::Context(_) => print.with_word(4),
    }
}

fn with_effects(group: &Group, print: Fingerprint) -> Fingerprint {
    let mut print = print
        .with_words(group.opacity.into(), group.is_isolated.into())
        .with_words(group.blend as u64, group.mix.unwrap_or_default() as u64);

    for mask in &group.masks {
        print = print.with_words(mask.mode as u64, mask.is_clip.into());
    }
    print
}

/// The lists inside a node.
fn inner_lists(node: &Node) -> impl Iterator<Item = &List> {
    let (content, masks) = match &node.kind {
        Kind::Group(group) => (Some(&group.list), group.masks.as_slice()),
        Kind::Context(list) => (Some(list), &[][..]),
        Kind::Solid(_) | Kind::Direct(_) | Kind::Paged(_) => (None, &[][..]),
    };
    content
        .into_iter()
        .chain(masks.iter().map(|mask| &mask.list))
}

/// `print`, mixed with as much of a node's outline as a tile sees.
fn with_outline_in(tile: Area, node: &Node, print: Fingerprint) -> Fingerprint {
    let mut print = print.with_area(node.area.intersect(tile));

    for cut in &node.cuts {
        if least_in(tile, *cut) < 0.0 {
            print = print.with_numbers(&cut.0.to_array());
        }
    }
    print
}

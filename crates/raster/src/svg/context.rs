//! Writes the planes of a 3D context, as [`order`] has planned them.

use kurbo::Rect;
use multiplane_geometry::ConvexPolygon;

use super::markup::{self, LETS_THROUGH, Markup, color_attributes, group, opacity_attribute};
use super::node::{Ink, Node};
use super::sheet::{Face, Joint, MARGIN, Piece, Sheet};
use super::{Writer, order, outline};
use crate::BlendMode;
use crate::area::corners;

/// A filter's primitive that makes all ink opaque, and leaves its colours.
const MAKE_OPAQUE: &str = "<feColorMatrix values=\"1 0 0 0 0 0 1 0 0 0 0 0 1 0 0 0 0 0 255 0\"/>\n";

impl Writer<'_> {
    /// Gives nothing if the planes are too many or too tangled to sort.
    pub(super) fn in_depth_order(&mut self, mut planes: Vec<Node>) -> Option<Markup> {
        let sheets = order::plan(&planes, &self.settings.meter).ok()?;

        let mut uses = vec![0; planes.len()];
        count_uses(&sheets, &planes, &mut uses);
        for (plane, uses) in planes.iter_mut().zip(uses) {
            if uses > 1 && !matches!(plane.ink, Ink::Plain(_)) {
                self.share(plane);
            }
        }
        Some(self.sheets(&sheets, &planes))
    }

    /// Makes a plane a definition, so that each use of it takes only a line.
    fn share(&mut self, plane: &mut Node) {
        let content = std::mem::take(&mut plane.markup).isolated();
        let id = self.definitions.define("g", "", &content);
        plane.markup = Markup::new(format!("<use href=\"#{id}\"/>\n"), BlendMode::Normal);
    }

    fn sheets(&mut self, sheets: &[Sheet], planes: &[Node]) -> Markup {
        let mut markup = Markup::default();
        for sheet in sheets {
            markup.append(self.sheet(sheet, planes));
        }
        markup
    }

    fn sheet(&mut self, sheet: &Sheet, planes: &[Node]) -> Markup {
        let alpha_of = |face: &Face| planes[face.piece.plane].alpha();
        let first = &sheet.faces[0];
        if sheet.faces.len() == 1 {
            return self.face(first, planes, alpha_of(first));
        }

        let mut faces = Markup::default();
        match sheet.joint {
            Joint::Strips => {
                for face in &sheet.faces {
                    faces.append(self.face(face, planes, 1.0));
                }
                faces.faded(alpha_of(first))
            }
            Joint::Sum => {
                let mut blend = BlendMode::Normal;
                for face in &sheet.faces {
                    let text = self.face(face, planes, alpha_of(face)).isolated();
                    faces.append(Markup::new(text, blend));
                    blend = BlendMode::PlusLighter;
                }
                Markup::new(faces.isolated(), BlendMode::Normal)
            }
        }
    }

    /// `alpha` takes the place of the plane's own.
    fn face(&mut self, face: &Face, planes: &[Node], alpha: f32) -> Markup {
        let piece = &face.piece;
        let plane = &planes[piece.plane];

        let mut markup = if face.guests.is_empty() {
            self.alone(piece, plane, alpha)
        } else {
            let guests = self.guests(face, planes);
            self.host(piece, plane, &guests, alpha)
        };

        for notch in &piece.notches {
            let shape = markup::polygons([&around(piece), notch], " clip-rule=\"evenodd\"");
            markup.clip(&self.definitions.define("clipPath", "", &shape));
        }
        markup
    }

    fn guests(&mut self, face: &Face, planes: &[Node]) -> String {
        let guests = self.sheets(&face.guests, planes).isolated();
        let Some(cut) = face.common_cut else {
            return guests;
        };

        let kept = markup::polygons([&around(&face.piece).clipped([cut])], LETS_THROUGH);
        group(
            &self.definitions.mask(reach(&face.piece), "", &kept),
            &guests,
        )
    }

    /// A plane that has no guests.
    fn alone(&mut self, piece: &Piece, plane: &Node, alpha: f32) -> Markup {
        let rim = plane.rim().unwrap_or_default();
        let mut markup = Markup::new(
            strips(piece, &color_attributes("fill", rim)),
            BlendMode::Normal,
        );
        if let Ink::Plain(_) = plane.ink {
            let paint = color_attributes("fill", rim) + &opacity_attribute("fill-opacity", alpha);
            markup.push(&markup::polygons([&piece.polygon], &paint));
            return markup;
        }

        let mut content = plane.markup.clone();
        self.cut(&mut content, piece);
        markup.append(content);
        markup.faded(alpha)
    }

    /// A plane that is made opaque, with its guests on top, under a mask of its own alpha.
    fn host(&mut self, piece: &Piece, plane: &Node, guests: &str, alpha: f32) -> Markup {
        let reach = reach(piece);
        let underlay = |color| markup::rectangle(reach, &color_attributes("fill", color));
        let content = plane.markup.clone().isolated();

        let opaque = match plane.ink {
            Ink::Plain(_) => underlay(plane.rim().unwrap_or_default()),
            Ink::Opaque { rim: Some(color) } | Ink::Tinted(color) => underlay(color) + &content,
            Ink::Framed { tint, border } => {
                let inside = markup::polygons(&plane.hole, &color_attributes("fill", tint));
                underlay(border) + &inside + &content
            }
            Ink::Opaque { rim: None } => content.clone(),
            Ink::Unknown => {
                let settings = markup::place(reach)
                    + " filterUnits=\"userSpaceOnUse\" color-interpolation-filters=\"sRGB\"";
                let id = self.definitions.define("filter", &settings, MAKE_OPAQUE);
                group(&format!(" filter=\"url(#{id})\""), &content)
            }
        };

        let mask = if plane.is_even() {
            let shapes =
                strips(piece, LETS_THROUGH) + &markup::polygons([&piece.polygon], LETS_THROUGH);
            self.definitions.mask(reach, "", &shapes)
        } else {
            let mut shapes = Markup::new(content, BlendMode::Normal);
            self.cut(&mut shapes, piece);
            self.definitions
                .mask(reach, markup::BY_ALPHA, &shapes.isolated())
        };

        let attributes = mask + &opacity_attribute("opacity", alpha);
        Markup::new(group(&attributes, &(opaque + guests)), BlendMode::Normal)
    }

    /// Cuts a plane's content where the piece passes through its hosts. Its own sides are left out
    /// of the clip, which would antialias them a second time.
    fn cut(&mut self, content: &mut Markup, piece: &Piece) {
        if !piece.cuts.is_empty() {
            let kept = around(piece).clipped(piece.cuts.iter().copied());
            self.clip_to_polygon(content, &kept);
        }
    }
}

/// Counts how often the markup of each plane is written.
fn count_uses(sheets: &[Sheet], planes: &[Node], uses: &mut [usize]) {
    for face in sheets.iter().flat_map(|sheet| &sheet.faces) {
        let plane = face.piece.plane;
        let is_own_mask = !face.guests.is_empty() && !planes[plane].is_even();

        uses[plane] += if is_own_mask { 2 } else { 1 };
        count_uses(&face.guests, planes, uses);
    }
}

/// A rectangle around a piece and its strips.
fn reach(piece: &Piece) -> Rect {
    let bounds = outline::bounds(&piece.polygon);
    bounds.inflate(MARGIN, MARGIN).expand()
}

fn around(piece: &Piece) -> ConvexPolygon {
    let (min, max) = corners(reach(piece));
    ConvexPolygon::rectangle(min, max)
}

fn strips(piece: &Piece, paint: &str) -> String {
    markup::polygons(piece.strips.iter().map(|strip| &strip.polygon), paint)
}

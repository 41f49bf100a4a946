//! Pictures that explain: marks that are computed from the page, and panels with captions.

mod marks;
mod panels;
mod steps;

use std::str::FromStr;

use multiplane_html::anatomy::{Anatomy, Body};

use crate::{Error, InvalidValue, Page};
pub(crate) use marks::{Marker, px};
pub(crate) use panels::{Instant, caption_all, instants, sheet_of};
pub(crate) use steps::rotation_of;

/// More marked elements or labels than this explain nothing, and take long to place.
pub(crate) const MOST_MARKED: usize = 200;

/// What is drawn over a picture and under it, to explain it.
///
/// ```
/// use multiplane::{Mark, Options, Page, Still};
///
/// let markup = "<p style='width: 90px; background: teal; translate: 100px 50px'>moved";
/// let mut page = Page::from_markup(markup, "card.html", &Options::default())?;
///
/// let mut still = Still::default();
/// still.annotations.marks = vec![Mark::Ghost, Mark::Steps];
/// assert!(still.draw_svg(&mut page)?.contains("translate: 100px 50px"));
/// # Ok::<(), multiplane::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Annotations {
    /// The kinds of mark.
    pub marks: Vec<Mark>,
    /// Selectors of the elements that are marked. With none, all are that have something to show.
    pub select: Vec<String>,
    /// Names for elements.
    pub labels: Vec<Label>,
    /// If there are any, a panel without these properties goes before the picture.
    pub without: Vec<String>,
    /// The captions of the panels in order, in the place of their own.
    pub captions: Vec<String>,
}

/// A kind of annotation. As text it is its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mark {
    /// Where a box would be with no transform.
    Ghost,
    /// The transform origin, the anchor point on a motion path, and the perspective origin.
    Origin,
    /// For each function of a transform, the box's outline after it, an arrow and its text.
    Steps,
    /// The offset path.
    Path,
    /// The reference box, the containing block of a path, and clips.
    Boxes,
    /// A box's width and height, or where its offset path starts.
    Sizes,
    /// The gradient line of a linear gradient.
    Gradient,
    /// Each instant of a filmstrip, as its caption.
    Times,
}

/// Words for the elements that a selector finds. As text it is `SELECTOR=TEXT`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// What it names. If that is several elements, it stands beside one of them.
    pub selector: String,
    /// What it says.
    pub text: String,
}

impl FromStr for Mark {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        match text.trim() {
            "ghost" => Ok(Self::Ghost),
            "origin" => Ok(Self::Origin),
            "steps" => Ok(Self::Steps),
            "path" => Ok(Self::Path),
            "boxes" => Ok(Self::Boxes),
            "sizes" => Ok(Self::Sizes),
            "gradient" => Ok(Self::Gradient),
            "times" => Ok(Self::Times),
            _ => Err(InvalidValue(
                "expected ghost, origin, steps, path, boxes, sizes, gradient or times",
            )),
        }
    }
}

impl FromStr for Label {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        // An attribute selector has an equals sign of its own.
        let mut depth = 0;
        for (index, character) in text.char_indices() {
            match character {
                '[' => depth += 1,
                ']' => depth -= 1,
                '=' if depth == 0 && index > 0 => {
                    return Ok(Self {
                        selector: text[..index].into(),
                        text: text[index + 1..].into(),
                    });
                }
                _ => {}
            }
        }
        Err(InvalidValue(
            "expected a selector and its text, such as .front=Front",
        ))
    }
}

impl Annotations {
    /// Whether they add nothing to a picture.
    pub fn is_empty(&self) -> bool {
        self.marks.is_empty()
            && self.labels.is_empty()
            && self.without.is_empty()
            && self.captions.is_empty()
    }

    pub(crate) fn has(&self, mark: Mark) -> bool {
        self.marks.contains(&mark)
    }
}

/// The elements that some [`Annotations`] speak of, by their indices in rising order.
pub(crate) struct Choice<'a> {
    /// There are none if no selector was given.
    pub selected: Option<Vec<usize>>,
    pub named: Vec<Named<'a>>,
}

pub(crate) struct Named<'a> {
    pub text: &'a str,
    pub elements: Vec<usize>,
}

impl<'a> Choice<'a> {
    /// Each selector must find something that is rendered at one of the instants.
    pub(crate) fn new(
        annotations: &'a Annotations,
        page: &Page,
        instants: &[Instant],
    ) -> Result<Self, Error> {
        let find = |selector: &str| {
            let found = page.select_bodies(selector)?;
            let has_one = |instant: &Instant| bodies(&instant.anatomy, &found).next().is_some();
            if !instants.iter().any(has_one) {
                return Err(Error::NotOnCanvas(selector.into()));
            }
            Ok(found)
        };

        let mut selected: Option<Vec<usize>> = None;
        for selector in &annotations.select {
            let all = selected.get_or_insert_default();
            all.extend(find(selector)?);
            all.sort_unstable();
        }

        let mut named = Vec::new();
        for label in &annotations.labels {
            named.push(Named {
                text: &label.text,
                elements: find(&label.selector)?,
            });
        }
        Ok(Self { selected, named })
    }

    pub(crate) fn is_selected(&self, body: &Body) -> bool {
        matches!(&self.selected, Some(selected) if selected.binary_search(&body.index).is_ok())
    }
}

/// The bodies of the elements at some rising indices.
pub(crate) fn bodies<'a>(
    anatomy: &'a Anatomy,
    indices: &[usize],
) -> impl Iterator<Item = &'a Body> {
    let is_wanted = |body: &&Body| indices.binary_search(&body.index).is_ok();
    anatomy.bodies.iter().filter(is_wanted)
}

/// For each body, whether it or an ancestor is one that `is_root` accepts.
pub(crate) fn subtrees(anatomy: &Anatomy, is_root: impl Fn(&Body) -> bool) -> Vec<bool> {
    let mut inside = Vec::with_capacity(anatomy.bodies.len());
    for body in &anatomy.bodies {
        // In tree order, a parent comes before its children.
        let is_below = matches!(body.parent, Some(parent) if inside[parent]);
        inside.push(is_below || is_root(body));
    }
    inside
}

//! Turns the instants of a still into the panels of a sheet.

use multiplane_html::anatomy::Anatomy;
use multiplane_raster::geometry::glam::DMat4;

use super::{Annotations, Choice, Mark, Marker};
use crate::drawing::{Layout, Panel, Sheet, Sketch, text_style_for};
use crate::region::Region;
use crate::{Area, Error, InvalidValue, Page, Still};

/// How far past the window a mark can reach, in CSS pixels, if the picture grows to hold it.
const REACH_OF_MARKS: f64 = 600.0;

/// The properties that make up the transformation matrix (§6).
const TRANSFORMS: [&str; 5] = ["transform", "translate", "rotate", "scale", "offset-path"];

/// What one panel shows.
pub(crate) struct Instant {
    pub time: f64,
    pub anatomy: Anatomy,
    /// The rules that are added to the user's style sheet for it.
    style: String,
    /// Whether it is the panel that goes without some properties.
    pub is_without: bool,
}

impl Instant {
    /// Lets `read` have the page as this panel shows it.
    pub(crate) fn with_page<T>(&self, page: &mut Page, read: impl FnOnce(&mut Page) -> T) -> T {
        if self.style.is_empty() {
            return read(page);
        }

        let own = page.options().user_style.clone();
        page.set_user_style(Some(own.clone().unwrap_or_default() + &self.style));
        let result = read(page);
        page.set_user_style(own);
        result
    }
}

/// `style` is added to the user's style sheet in each.
pub(crate) fn instants(still: &Still, page: &mut Page, style: &str) -> Result<Vec<Instant>, Error> {
    let instant = |time, is_without, style| Instant {
        time,
        anatomy: Anatomy::default(),
        style,
        is_without,
    };
    let times = still.seconds(page)?;

    let mut instants = Vec::new();
    if !still.annotations.without.is_empty() {
        let rule = rule_without(&still.annotations)?;
        instants.push(instant(times[0], true, style.to_owned() + &rule));
    }
    for time in times {
        instants.push(instant(time, false, style.into()));
    }

    for instant in &mut instants {
        instant.anatomy = instant.with_page(page, |page| page.anatomy(instant.time))?;
    }
    Ok(instants)
}

/// An important declaration of the user's beats the page's own, and its animations too.
fn rule_without(annotations: &Annotations) -> Result<String, Error> {
    let mut declarations = String::new();
    for property in &annotations.without {
        let is_in_name = |character: char| character.is_alphanumeric() || character == '-';
        if property.is_empty() || !property.chars().all(is_in_name) {
            return Err(Error::Setting {
                name: "without",
                cause: InvalidValue("expected the names of properties, such as perspective"),
            });
        }

        let own = [property.as_str()];
        let all: &[&str] = if property == "transform" {
            &TRANSFORMS
        } else {
            &own
        };
        for name in all {
            declarations += &format!("{name}: revert !important; ");
        }
    }

    let mut selectors = annotations.select.join(", ");
    if selectors.is_empty() {
        selectors = "*, ::before, ::after".into();
    }
    Ok(format!("\n{selectors} {{ {declarations}}}"))
}

pub(crate) fn caption_all(panels: &mut [Panel], instants: &[Instant], annotations: &Annotations) {
    let properties = annotations.without.join(", ");

    for (index, (panel, instant)) in panels.iter_mut().zip(instants).enumerate() {
        panel.caption = if let Some(caption) = annotations.captions.get(index) {
            Some(caption.clone())
        } else if instant.is_without {
            Some(format!("without {properties}"))
        } else if annotations.has(Mark::Times) {
            Some(format!("{}s", (instant.time * 1000.0).round() / 1000.0))
        } else if !properties.is_empty() {
            Some(format!("with {properties}"))
        } else {
            None
        };
    }
}

/// The sheet of a still, whose background is its paper.
pub(crate) fn sheet_of(still: &Still, page: &mut Page) -> Result<Sheet, Error> {
    let annotations = &still.annotations;
    let framing = &still.framing;
    let options = page.options().clone();

    let mut style = "";
    if !annotations.is_empty() {
        style = text_style_for(framing.background, options.color_scheme);
    }
    let instants = instants(still, page, style)?;
    let choice = Choice::new(annotations, page, &instants)?;

    let window = window_of(still, page, &instants)?;
    let mut panels = Vec::new();
    for instant in &instants {
        let scene = instant.with_page(page, |page| {
            window.prepare(page);
            page.scene_at(instant.time).cloned()
        })?;
        panels.push(Panel::new(scene));
    }
    caption_all(&mut panels, &instants, annotations);

    let mut padding = None;
    if framing.crop.is_some() || matches!(framing.area, Area::Element(_)) {
        padding = Some(framing.padding(options.scale));
    }
    let layout = Layout {
        still,
        page,
        window,
        crops_to_ink: framing.crops_to_ink(),
        padding,
        has_borders: !annotations.without.is_empty(),
    };
    let survey = layout.survey(&panels)?;

    let mut limit = window.to_rect(options.scale);
    if padding.is_some() {
        limit = limit.inflate(REACH_OF_MARKS, REACH_OF_MARKS);
    }
    for (panel, instant) in panels.iter_mut().zip(&instants) {
        let mut sketch = Sketch::new(survey.theme, limit);
        let mut marker = Marker::new(&mut sketch, DMat4::IDENTITY);
        if !instant.is_without {
            marker.mark_all(&instant.anatomy, annotations, &choice)?;
        }
        marker.name_all(&instant.anatomy, &choice);
        layout.mark(panel, &sketch, &survey)?;
    }

    let mut sheet = layout.sheet(&panels, &survey)?;
    let Anatomy { title, text, .. } = &instants[0].anatomy;
    sheet.title = title.clone();
    sheet.words.insert(0, text.clone());
    Ok(sheet)
}

/// The one window that serves for all the panels.
fn window_of(still: &Still, page: &mut Page, instants: &[Instant]) -> Result<Region, Error> {
    let mut windows = Vec::new();
    for run in instants.chunk_by(|one, other| one.is_without == other.is_without) {
        let times: Vec<f64> = run.iter().map(|instant| instant.time).collect();
        windows.push(run[0].with_page(page, |page| still.framing.window(page, &times))?);
    }
    Ok(Region::around(windows).expect("a still has at least one instant"))
}

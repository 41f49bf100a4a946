//! multiplane, as the renderer.

use multiplane::{Area, CancelToken, Motion, Options, Page, Still, Time, WarningKind};

use super::{DrawError, Drawn, Ignored};
use crate::gap::Gap;
use crate::outcome::Warning;
use crate::picture::Picture;
use crate::request::Request;
use crate::view::{State, StateKind};
use crate::{files, paths};

/// A page that passes its viewport by less than this, in CSS pixels, does so by rounding.
const SLIVER: f64 = 0.5;

/// How many cores one picture has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Threads {
    /// The other tests keep the other cores busy.
    One,
    All,
}

pub(super) fn draw(
    request: &Request,
    threads: Threads,
    cancel: CancelToken,
) -> Result<Drawn, DrawError> {
    let mut page = load(request, cancel)?;
    let shot = still(request, threads)?.draw(&mut page)?;

    let mut drawn = Drawn::from(Picture {
        image: shot.picture,
        software: Some(multiplane::SOFTWARE.into()),
    });
    drawn.masks = shot.masks;
    for warning in page.warnings() {
        take_warning(&mut drawn, &warning);
    }
    Ok(drawn)
}

/// The first instant at which the scene's transitions and finite animations have finished.
pub(super) fn end_time(request: &Request, cancel: CancelToken) -> Result<f64, DrawError> {
    Ok(load(request, cancel)?.end_time()?)
}

/// Which of `suspected` the scene's picture has, among the gaps that come of its instant and its frame.
pub(super) fn confirm_gaps(
    request: &Request,
    suspected: &[Gap],
    cancel: CancelToken,
) -> Result<Vec<Gap>, DrawError> {
    let page = load(request, cancel)?;
    let time = time(request).seconds(&page)?;
    let mut gaps = Vec::new();

    if suspected.contains(&Gap::StartOfMotion) && page.motion_at(time)? != Motion::Still {
        gaps.push(Gap::StartOfMotion);
    }
    if suspected.contains(&Gap::BelowTheFold) {
        let whole = page.scroll_area(time)?;
        if whole.width() > f64::from(request.width) + SLIVER
            || whole.height() > f64::from(request.height) + SLIVER
        {
            gaps.push(Gap::BelowTheFold);
        }
    }

    // A smaller box, such as a listing or a menu, is meant to show only its start.
    let half_the_viewport = f64::from(request.height) / 2.0;
    if suspected.contains(&Gap::InsideScroller)
        && page.longest_inner_scroll(time, half_the_viewport)? > SLIVER
    {
        gaps.push(Gap::InsideScroller);
    }
    Ok(gaps)
}

fn time(request: &Request) -> Time {
    if request.is_at_end {
        Time::End
    } else {
        Time::Seconds(request.time)
    }
}

pub(super) fn still(request: &Request, threads: Threads) -> Result<Still, DrawError> {
    let view = &request.view;
    let mut still = Still::default();
    still.times = vec![time(request)];
    still.masks.clone_from(&view.masks);
    if threads == Threads::One {
        still.threads = multiplane::raster::Threads::One;
    }

    if let Some(selector) = &view.element {
        still.framing.area = Area::Element(selector.clone());
    } else if view.is_full_page {
        still.framing.area = Area::FullPage;
    }
    if let Some(color) = &view.background {
        still.framing.background = multiplane::parse_color(color)
            .map_err(|reason| bad_setting("background", color, reason))?;
    }
    Ok(still)
}

fn bad_setting(setting: &'static str, value: &str, reason: impl ToString) -> DrawError {
    DrawError::BadSetting {
        setting,
        value: value.into(),
        reason: reason.to_string(),
    }
}

pub(super) fn load(request: &Request, cancel: CancelToken) -> Result<Page, DrawError> {
    if !cfg!(feature = "html") {
        return Err(DrawError::NoRenderer);
    }

    let mut options = options(request)?;
    options.cancel = Some(cancel);
    let page = if request.is_file() {
        Page::open(paths::from_here(&request.scene), &options)?
    } else {
        Page::from_url(&request.scene.to_string_lossy(), &request.beside, &options)?
    };
    Ok(page)
}

fn options(request: &Request) -> Result<Options, DrawError> {
    let mut options = Options::default();
    options.width = request.width;
    options.height = request.height;
    options.scale = request.scale;
    options.root = Some(request.root.clone());
    options.fragment.clone_from(&request.fragment);
    options.color_scheme = request.color_scheme;
    options.only_2d = request.view.is_only_2d;
    options.font_dirs.clone_from(&request.view.font_dirs);

    if let Some(path) = &request.view.style {
        options.user_style = Some(files::read_text(path)?);
    }
    for state in &request.view.states {
        options.states.push(page_state(state)?);
    }
    Ok(options)
}

fn page_state(state: &State) -> Result<multiplane::State, DrawError> {
    let value = state.value.clone();
    let parsed = match state.kind {
        StateKind::Hover => Ok(multiplane::State::Hover(value)),
        StateKind::Focus => Ok(multiplane::State::Focus(value)),
        StateKind::Checked => Ok(multiplane::State::Checked(value)),
        StateKind::Class => multiplane::State::parse_class(&value),
        StateKind::Scroll => multiplane::State::parse_scroll(&value),
    };
    parsed.map_err(|reason| bad_setting(state.kind.name(), &state.value, reason))
}

/// Keeps a warning, and notes what it means for the verdict.
fn take_warning(drawn: &mut Drawn, from_page: &multiplane::Warning) {
    let warning = Warning {
        place: Some(from_page.place().to_string()),
        message: from_page.message().into(),
    };

    match from_page.kind() {
        _ if from_page.is_script() => {
            drawn.script.get_or_insert(warning.clone());
        }
        WarningKind::MissingResource => {
            drawn.missing.get_or_insert(warning.clone());
        }
        WarningKind::MissingGlyph => drawn.lacks_glyphs = true,
        // A value that multiplane finds invalid may only be newer than it is.
        _ => drawn.ignored.push(Ignored {
            warning: warning.clone(),
            names: from_page.ignored_names().map(String::from).collect(),
        }),
    }
    drawn.warnings.push(warning);
}

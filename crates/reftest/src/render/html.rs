//! multiplane, as the renderer.

use multiplane::{Options, Page, WarningKind};

use super::{DrawError, Drawn};
use crate::gap::Gap;
use crate::outcome::Warning;
use crate::picture::Picture;
use crate::request::Request;
use crate::view::{State, StateKind};
use crate::{files, paths};

/// How many cores one picture has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Threads {
    /// The other tests keep the other cores busy.
    One,
    All,
}

pub(super) fn draw(request: &Request, threads: Threads) -> Result<Drawn, DrawError> {
    let mut page = load(request)?;
    if request.is_at_end
        || request.view.fits_content()
        || !request.view.masks.is_empty()
        || request.view.background.is_some()
        || request.color_scheme != Default::default()
        || request.fragment.is_some()
    {
        return Err(DrawError::Refused("multiplane cannot draw this yet".into()));
    }

    let mut renderer = multiplane::Renderer::new();
    if threads == Threads::One {
        renderer
            .rasterizer()
            .set_threads(multiplane::raster::Threads::One);
    }
    renderer.render(&mut page, request.time)?;

    let mut drawn = Drawn::from(Picture {
        image: renderer.into_picture(),
        software: Some(multiplane::SOFTWARE.into()),
    });
    for warning in page.warnings() {
        take_warning(&mut drawn, &warning);
    }
    Ok(drawn)
}

/// The first instant at which the scene's transitions and finite animations have finished.
pub(super) fn end_time(_request: &Request) -> Result<f64, DrawError> {
    Err(DrawError::Refused("multiplane cannot draw this yet".into()))
}

fn load(request: &Request) -> Result<Page, DrawError> {
    if !cfg!(feature = "html") {
        return Err(DrawError::NoRenderer);
    }

    let options = options(request)?;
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
    parsed.map_err(|reason| DrawError::BadSetting {
        setting: state.kind.name(),
        value: state.value.clone(),
        reason: reason.to_string(),
    })
}

/// Keeps a warning, and notes what it means for the verdict.
fn take_warning(drawn: &mut Drawn, from_page: &multiplane::Warning) {
    let warning = Warning {
        place: Some(from_page.place().to_string()),
        message: from_page.message().into(),
    };

    match from_page.kind() {
        WarningKind::MissingResource => {
            drawn.missing.get_or_insert(warning.clone());
        }
        WarningKind::MissingGlyph => add_gap(drawn, Gap::MissingGlyph),
        // A value that multiplane finds invalid may only be newer than it is.
        _ => drawn.ignored.push(warning.clone()),
    }
    drawn.warnings.push(warning);
}

fn add_gap(drawn: &mut Drawn, gap: Gap) {
    if !drawn.gaps.contains(&gap) {
        drawn.gaps.push(gap);
    }
}

//! From a block's page to the bytes of its file.

use super::plan::Planned;
use super::stamp::{self, MAKER};
use super::{BlockError, Settings};
use crate::drawing::Sheet;
use crate::region::Region;
use crate::{Animation, AnimationFormat, Area, Compression, Error, Page, Picture, Still};

/// Gives nothing if the figure is blank and not meant to be.
pub(super) fn draw(page: &mut Page, planned: &Planned) -> Result<Option<Vec<u8>>, BlockError> {
    let settings = &planned.settings;
    if let Some(duration) = settings.duration {
        return Ok(Some(animate(page, settings, duration)?));
    }

    let still = &settings.still;
    if settings.diagram {
        let sheet = settings.diagram_settings.sheet(page, still)?;
        return Ok(Some(file_of(sheet, settings)?));
    }

    if settings.is_svg() || !still.annotations.is_empty() {
        let sheet = still.sheet(page)?;
        if sheet.is_blank && !may_be_one_color(page, planned) && is_blank(page, still, &[])? {
            return Ok(None);
        }
        return Ok(Some(file_of(sheet, settings)?));
    }

    let exposure = still.expose(page)?;
    if !may_be_one_color(page, planned) && is_blank(page, still, &exposure.panels)? {
        return Ok(None);
    }
    Ok(Some(encode(&still.develop(page, exposure)?.picture)))
}

fn file_of(sheet: Sheet, settings: &Settings) -> Result<Vec<u8>, Error> {
    if settings.is_svg() {
        return Ok(stamp::signed_svg(&sheet.into_svg()?));
    }
    Ok(encode(&sheet.to_picture()?))
}

fn encode(picture: &Picture) -> Vec<u8> {
    picture.to_png_made_by(Compression::Small, Some(MAKER))
}

fn may_be_one_color(page: &Page, planned: &Planned) -> bool {
    let Planned {
        block, settings, ..
    } = planned;

    // A bare background is the whole picture, so if it was understood it is what was meant.
    if let Some(bare) = &block.bare
        && settings.on.is_none()
        && bare.fills_picture(settings.property.as_deref())
        && page.warnings().is_empty()
    {
        return true;
    }
    settings.blank
}

fn is_blank(page: &mut Page, still: &Still, panels: &[Picture]) -> Result<bool, Error> {
    if Region::of_all_ink(panels).is_some() {
        return Ok(false);
    }
    if !matches!(still.framing.area, Area::Element(_)) {
        return Ok(true);
    }

    // A plain box fills its own picture with one colour, and only what is around it shows it up.
    let mut wider = still.clone();
    wider.framing.crop = Some(still.framing.crop.unwrap_or(0).saturating_add(1));
    Ok(Region::of_all_ink(&wider.expose(page)?.panels).is_none())
}

fn animate(page: &mut Page, settings: &Settings, duration: f64) -> Result<Vec<u8>, BlockError> {
    let [start] = settings.still.times[..] else {
        return Err(BlockError::SeveralStarts);
    };
    let animation = Animation {
        start,
        duration,
        fps: settings.fps,
        framing: settings.still.framing.clone(),
    };
    let format = if settings.is_gif() {
        AnimationFormat::Gif
    } else {
        AnimationFormat::Apng
    };

    let mut file = Vec::new();
    let mut film = animation.film(page)?;
    film.write_made_by(format, Compression::Small, MAKER, &mut file)?;
    Ok(file)
}

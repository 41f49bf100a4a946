//! The ways in which a picture guards less than it seems to.

/// Blessing warns of each, and a strict test fails on it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Gap {
    #[error("it shows the start of a transition or an animation; give it the setting `time=end`")]
    StartOfMotion,
    #[error(
        "the page goes on below the fold or past the side, where nothing is compared; give it the setting `full-page` or `element=`"
    )]
    BelowTheFold,
    #[error(
        "much of the page is a box that scrolls, and what it hides is not compared; give it a taller `size=`, or say where it stands with `scroll=SELECTOR=X,Y`"
    )]
    InsideScroller,
    #[error(
        "it has CSS or markup that is ignored, where a change would not show; if that does not matter, name it in the setting `allow-ignored=`"
    )]
    Ignored,
    #[error(
        "it has characters that no font can draw; give it the setting `font-dir=`, or a @font-face rule"
    )]
    MissingGlyph,
}

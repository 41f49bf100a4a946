//! Brings what was made for one time to another, with no more work than the change needs.
//!
//! | What time changes | What is done |
//! | --- | --- |
//! | Only transforms and opacities | The scene's [`layers`] are moved. No other stage runs. |
//! | How boxes look | Their [`fragments`] get their new styles, and their layers are painted again. |
//! | Sizes, inside a box that keeps its own | The same, after a layout of that box's content. |
//! | Something inside `<svg>` | That drawing is resolved and laid out again. |
//! | Anything else | Boxes, layout and paint start again, with the styles and the text that are unchanged. |
//!
//! Each step down is always right, so whatever is in doubt takes it.

mod fragments;
mod layers;

pub(crate) use fragments::FragmentUpdate;
pub(crate) use layers::MovingLayers;

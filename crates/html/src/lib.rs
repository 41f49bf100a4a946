//! Lays out HTML and SVG as a multiplane scene.

mod dom;

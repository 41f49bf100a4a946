//! Sheets are read, matched and cascaded over a tree, as a host does it.

mod cascade;
mod selectors;
mod servo;
mod tree;
mod variables;

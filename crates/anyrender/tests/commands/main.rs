//! Each of anyrender's commands gives what a calculation or a simpler scene does.

mod brushes;
mod canvas;
mod filters;
mod frames;
mod layers;
mod planes;
mod text;

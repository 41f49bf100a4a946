//! Draws a tree of 3D layers on the CPU, in parallel tiles.

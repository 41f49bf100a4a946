//! Renders HTML with CSS 3D transforms on the CPU, with the same pixels on every machine.

//! Turns style sheets into computed values at any instant.

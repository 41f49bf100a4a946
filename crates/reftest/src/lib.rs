//! Renders scenes and compares them with their references.

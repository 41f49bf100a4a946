//! The keywords of animations and transitions.

use super::keyword::keywords;

keywords! {
    /// `animation-direction`.
    AnimationDirection {
        Normal = "normal", Reverse = "reverse", Alternate = "alternate",
        AlternateReverse = "alternate-reverse",
    }
    /// `animation-fill-mode`.
    FillMode { None = "none", Forwards = "forwards", Backwards = "backwards", Both = "both" }
    /// `animation-play-state`.
    PlayState { Running = "running", Paused = "paused" }
    /// `animation-composition`.
    Composition { Replace = "replace", Add = "add", Accumulate = "accumulate" }
    /// `transition-behavior`.
    TransitionBehavior { Normal = "normal", AllowDiscrete = "allow-discrete" }
    /// Where `steps()` jumps.
    StepPosition {
        Start = "jump-start" | "start", End = "jump-end" | "end", None = "jump-none",
        Both = "jump-both",
    }
}

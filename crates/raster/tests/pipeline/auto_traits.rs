//! A private field can take an auto trait from a public type, and so break a host that relied on it.
//! These are checked as this file is compiled.

use std::panic::{RefUnwindSafe, UnwindSafe};

use multiplane_raster::*;

const fn crosses_threads<T: Send + Sync + Unpin>() {}

const fn crosses_threads_and_panics<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}

const fn is_shared_across_panics<T: RefUnwindSafe>() {}

const _: () = {
    // These hold a host's glyph source, a thread pool or a borrowed buffer.
    crosses_threads::<Font>();
    crosses_threads::<GlyphRun>();
    crosses_threads::<Renderer>();
    crosses_threads::<Threads>();
    crosses_threads::<Target<'_>>();
    is_shared_across_panics::<Target<'_>>();

    crosses_threads_and_panics::<Backdrop>();
    crosses_threads_and_panics::<BlendMode>();
    crosses_threads_and_panics::<Brush>();
    crosses_threads_and_panics::<Color>();
    crosses_threads_and_panics::<Effects>();
    crosses_threads_and_panics::<Entry>();
    crosses_threads_and_panics::<Error>();
    crosses_threads_and_panics::<Extend>();
    crosses_threads_and_panics::<FillRule>();
    crosses_threads_and_panics::<Filter>();
    crosses_threads_and_panics::<filter::Node>();
    crosses_threads_and_panics::<Frame>();
    crosses_threads_and_panics::<Glyph>();
    crosses_threads_and_panics::<Gradient>();
    crosses_threads_and_panics::<GradientKind>();
    crosses_threads_and_panics::<Hit>();
    crosses_threads_and_panics::<HitRegion>();
    crosses_threads_and_panics::<Image>();
    crosses_threads_and_panics::<InstructionSet>();
    crosses_threads_and_panics::<Layer>();
    crosses_threads_and_panics::<LayerId>();
    crosses_threads_and_panics::<Mask>();
    crosses_threads_and_panics::<MaskMode>();
    crosses_threads_and_panics::<Pattern>();
    crosses_threads_and_panics::<Picture>();
    crosses_threads_and_panics::<PictureBuilder>();
    crosses_threads_and_panics::<PixelFormat>();
    crosses_threads_and_panics::<PixelRect>();
    crosses_threads_and_panics::<RoundedBox>();
    crosses_threads_and_panics::<Scene>();
    crosses_threads_and_panics::<Shadow>();
    crosses_threads_and_panics::<Shape>();
    crosses_threads_and_panics::<Smoothing>();
    crosses_threads_and_panics::<Surface>();
};

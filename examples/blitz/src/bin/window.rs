//! Blitz shows a page in a window, and multiplane draws it.
//!
//! `cargo run --manifest-path examples/blitz/Cargo.toml [PAGE.html]`

use std::path::PathBuf;

use blitz_shell::{BlitzApplication, BlitzShellProxy, WindowConfig, create_default_event_loop};
use multiplane_anyrender::MultiplaneWindowRenderer;
use multiplane_blitz::{Outcome, SAMPLE, load};

fn main() -> Outcome {
    let path = PathBuf::from(std::env::args_os().nth(1).unwrap_or(SAMPLE.into()));
    let document = Box::new(load(&path, "")?);

    let events = create_default_event_loop();
    let (proxy, receiver) = BlitzShellProxy::new(events.create_proxy());
    let mut application = BlitzApplication::new(proxy, receiver);

    application.add_window(WindowConfig::new(document, MultiplaneWindowRenderer::new()));
    Ok(events.run_app(application)?)
}

//! Loads a page from files into Blitz.

use std::error::Error;
use std::path::Path;
use std::sync::Arc;

use blitz_dom::DocumentConfig;
use blitz_html::HtmlDocument;
use blitz_traits::net::{Bytes, NetHandler, NetProvider, Request};
use url::Url;

pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// The page that is shown unless another is named.
pub const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/page.html");

/// Reads `file:` URLs, and no others.
struct Files;

impl NetProvider for Files {
    fn fetch(&self, _document: usize, request: Request, handler: Box<dyn NetHandler>) {
        // Blitz paints nothing until each style sheet has come, so a missing file is an empty one.
        let bytes = read(&request.url).unwrap_or_else(|error| {
            eprintln!(
                "warning: {:.80} was not loaded: {error}",
                request.url.as_str()
            );
            Vec::new()
        });
        handler.bytes(request.url.into(), Bytes::from(bytes));
    }
}

fn read(url: &Url) -> Outcome<Vec<u8>> {
    match url.to_file_path() {
        Ok(path) if url.scheme() == "file" => Ok(std::fs::read(path)?),
        _ => Err("it is not a local file".into()),
    }
}

/// The page at `path`, with more markup at its end.
pub fn load(path: &Path, appendix: &str) -> Outcome<HtmlDocument> {
    let html =
        std::fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?;
    let url = Url::from_file_path(path.canonicalize()?).map_err(|()| "the path makes no URL")?;

    let config = DocumentConfig {
        base_url: Some(url.into()),
        net_provider: Some(Arc::new(Files)),
        ..DocumentConfig::default()
    };
    Ok(HtmlDocument::from_html(&(html + appendix), config))
}

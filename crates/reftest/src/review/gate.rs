//! Who may speak to the review's server.
//!
//! It listens on loopback, which still leaves it open to the machine's other users and to every
//! page in the reviewer's browser. Three checks keep those out:
//!
//! - The path starts with a random token, which only the printed address has.
//! - The `Host` is the server's own. A page whose name has been pointed at 127.0.0.1 sends that name.
//! - The `Origin` is the server's own. A browser sends it with every POST, and no page can forge it.

use std::net::SocketAddr;

use super::http::{Method, Request};

const TOKEN_BYTES: usize = 16;

pub(super) struct Gate {
    address: SocketAddr,
    token: String,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Denial {
    #[error("The request is for another host. Open the address that cargo reftest printed.")]
    Host,
    #[error("The request does not come from the review's own page.")]
    Origin,
    #[error("The address lacks this review's token. Open the one that cargo reftest printed.")]
    Token,
}

impl Gate {
    pub(super) fn new(address: SocketAddr) -> Result<Self, getrandom::Error> {
        let mut bytes = [0; TOKEN_BYTES];
        getrandom::fill(&mut bytes)?;

        let token = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
        Ok(Self { address, token })
    }

    /// The page's address. The page's own URLs are relative, and so carry the token.
    pub(super) fn url(&self) -> String {
        format!("http://{}/{}/", self.address, self.token)
    }

    /// Gives the part of the path that follows the token.
    pub(super) fn admit<'a>(&self, request: &'a Request) -> Result<&'a str, Denial> {
        let host = match request.hosts.as_slice() {
            [host] if self.is_own_host(host) => host,
            _ => return Err(Denial::Host),
        };

        match request.origins.as_slice() {
            [] if request.method == Method::Get => {}
            [origin] if origin.strip_prefix("http://") == Some(host) => {}
            _ => return Err(Denial::Origin),
        }

        let path = request.path.strip_prefix('/').unwrap_or_default();
        match path.split_once('/') {
            Some((token, rest)) if self.is_own_token(token) => Ok(rest),
            _ => Err(Denial::Token),
        }
    }

    fn is_own_host(&self, host: &str) -> bool {
        host == self.address.to_string() || host == format!("localhost:{}", self.address.port())
    }

    /// Looks at every byte, so that the time of an answer does not tell how many were right.
    fn is_own_token(&self, token: &str) -> bool {
        let mut difference = 0;
        for (own, given) in self.token.bytes().zip(token.bytes()) {
            difference |= own ^ given;
        }
        token.len() == self.token.len() && difference == 0
    }
}

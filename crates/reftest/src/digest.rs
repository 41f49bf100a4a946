//! A hash that is the same on every machine and in every version, so that it can be stored.

/// The 64-bit prime of the Fowler–Noll–Vo hash.
const FNV_PRIME: u64 = 1_099_511_628_211;

/// FNV-1, from a basis of zero. It tells files apart, and is no defence against forgery.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Digest(pub u64);

impl Digest {
    pub(crate) fn add(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = self.0.wrapping_mul(FNV_PRIME) ^ u64::from(byte);
        }
    }
}

//! Which multiplane made a picture.

use crate::picture::Picture;

/// A version as far as pixels go. A patch release moves none, so its number is left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Version {
    major: u32,
    minor: u32,
}

impl Version {
    /// There is none if another program made the picture, or if it does not say what did.
    pub(crate) fn of(picture: &Picture) -> Option<Self> {
        Self::parse(picture.software.as_deref()?)
    }

    fn parse(software: &str) -> Option<Self> {
        let mut numbers = software.strip_prefix("multiplane ")?.split('.');
        Some(Self {
            major: numbers.next()?.parse().ok()?,
            minor: numbers.next()?.parse().ok()?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_are_ordered_by_number_without_the_patch() {
        let version = |software| Version::parse(software).unwrap();
        assert!(version("multiplane 0.1.0") < version(multiplane::SOFTWARE));
        assert!(version("multiplane 0.9.0") < version("multiplane 0.10.0"));
        assert!(version("multiplane 0.10.0") < version("multiplane 1.0.0-beta.1"));
        assert_eq!(version("multiplane 0.2.0"), version("multiplane 0.2.7"));
    }

    #[test]
    fn another_program_has_no_version() {
        for software in ["", "multiplane", "multiplane dev", "GIMP 0.1.0"] {
            assert_eq!(Version::parse(software), None, "{software}");
        }
    }
}

//! What a scene, or a rule of `reftest.toml`, says about how it is drawn and compared.

use crate::compare::{Fuzzy, Tolerance};

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub size: [u32; 2],
    pub scale: f64,
    /// If there are none, a test is drawn at time 0 and a reference at its test's time.
    pub times: Vec<f64>,
    /// Names and values, as in the options of `multiplane render`.
    pub states: Vec<(String, String)>,
    pub tolerance: Tolerance,
    pub allows_missing: bool,
    pub is_meant_blank: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            size: [800, 600],
            scale: 1.0,
            times: Vec::new(),
            states: Vec::new(),
            tolerance: Tolerance::default(),
            allows_missing: false,
            is_meant_blank: false,
        }
    }
}

impl Settings {
    /// Reads settings such as `size=200x100; time=0,0.5; hover=#card`.
    pub(crate) fn read(&mut self, text: &str) -> Result<(), String> {
        let mut settings = text
            .split(';')
            .map(str::trim)
            .filter(|setting| !setting.is_empty())
            .map(|setting| setting.split_once('=').unwrap_or((setting, "")));
        settings
            .try_for_each(|(name, value)| self.set(&name.trim().to_ascii_lowercase(), value.trim()))
    }

    pub(crate) fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        let wrong =
            |example: &str| format!("`{name}={value}` is not a setting such as `{name}={example}`");
        let number = |text: &str| {
            text.trim()
                .parse()
                .ok()
                .filter(|number: &f64| number.is_finite() && *number >= 0.0)
        };
        match name {
            "size" => {
                self.size = value
                    .split_once(['x', 'X'])
                    .and_then(|(width, height)| Some([width.parse().ok()?, height.parse().ok()?]))
                    .ok_or_else(|| wrong("200x100"))?
            }
            "scale" => self.scale = number(value).ok_or_else(|| wrong("2"))?,
            "time" => {
                self.times = value
                    .split(',')
                    .map(|time| number(time.trim().trim_end_matches('s')))
                    .collect::<Option<_>>()
                    .ok_or_else(|| wrong("0,0.5"))?
            }
            "similarity" => {
                self.tolerance.similarity = Some(
                    number(value)
                        .filter(|score| *score <= 1.0)
                        .ok_or_else(|| wrong("0.99"))?,
                )
            }
            "fuzzy" => self.tolerance.fuzzy = Some(Fuzzy::parse(value)?.1),
            "wildcards" | "allow-missing" | "blank" | "only-2d" if !value.is_empty() => {
                return Err(format!(
                    "`{name}` takes no value; leave it out to turn it off"
                ));
            }
            "hover" | "focus" | "checked" | "class" | "scroll" | "only-2d" => {
                self.states.push((name.into(), value.into()))
            }
            "wildcards" => self.tolerance.has_wildcards = true,
            "allow-missing" => self.allows_missing = true,
            "blank" => self.is_meant_blank = true,
            _ => return Err(format!("`{name}` is not a setting (see docs/reftests.md)")),
        }
        Ok(())
    }
}

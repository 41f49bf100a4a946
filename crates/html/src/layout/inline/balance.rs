//! `text-wrap-style: balance` and `pretty` (CSS Text 4 §5.4).
//!
//! Both keep the number of lines that greedy breaking gives, and choose the breaks for which the
//! squares of the lines' unused widths have the least sum. `balance` does that for a whole short
//! paragraph. `pretty` does it for the end of one whose last line would be a single short word.

use multiplane_css::values::TextWrapStyle;

use super::breaking::LineBreak;
use super::{FIT_TOLERANCE, Lines};
use crate::layout::flow::Flow;

/// A longer paragraph is not balanced, as in Chromium.
const MOST_BALANCED_LINES: usize = 6;

/// How many lines at the end of a paragraph `pretty` breaks anew, as in Chromium.
const MOST_PRETTY_LINES: usize = 4;

/// A word that takes less of the last line than this share is not left alone on it.
const SHORT_LAST_LINE: f32 = 1.0 / 3.0;

/// The search is quadratic in the items, so it is given up past this many.
const MOST_ITEMS: usize = 1024;

/// The best way that is known to fill some lines up to one break.
#[derive(Clone)]
struct Route {
    breaks: Vec<LineBreak>,
    cost: f32,
}

impl Flow<'_> {
    /// The breaks from the item `start` up to the next forced one, or none if greedy ones will do.
    pub(super) fn plan_breaks(&self, lines: &Lines<'_>, start: usize) -> Vec<LineBreak> {
        let style = self.tree[lines.id].style.text.wrap_style;
        if style == TextWrapStyle::Auto {
            return Vec::new();
        }

        let mut breaks = self.greedy_breaks(lines, start);
        let count = breaks.len();
        let kept = match style {
            _ if count < 2 => return breaks,
            TextWrapStyle::Balance if count <= MOST_BALANCED_LINES => 0,
            TextWrapStyle::Pretty if self.ends_in_short_word(lines, &breaks) => {
                count.saturating_sub(MOST_PRETTY_LINES)
            }
            _ => return breaks,
        };

        let from = match breaks[..kept].last() {
            Some(last) => last.end,
            None => start,
        };
        let end = breaks[count - 1].end;
        if end - from <= MOST_ITEMS
            && let Some(best) = self.best_route(lines, from, end, count - kept)
        {
            breaks.truncate(kept);
            breaks.extend(best.breaks);
        }
        breaks
    }

    fn greedy_breaks(&self, lines: &Lines<'_>, mut start: usize) -> Vec<LineBreak> {
        let mut breaks = Vec::new();
        loop {
            let line_break = self.break_line(lines, start, lines.width - lines.indent_at(start));
            breaks.push(line_break);
            start = line_break.end;
            if lines.ends_paragraph(start) {
                return breaks;
            }
        }
    }

    fn ends_in_short_word(&self, lines: &Lines<'_>, breaks: &[LineBreak]) -> bool {
        let [.., before, last] = breaks else {
            return false;
        };
        last.content_width < lines.width * SHORT_LAST_LINE
            && self.possible_breaks(lines, before.end).len() == 1
    }

    /// All the places where the line that starts with this item can end, in order.
    fn possible_breaks(&self, lines: &Lines<'_>, start: usize) -> Vec<LineBreak> {
        let available = lines.width - lines.indent_at(start);
        let mut found = Vec::new();
        let latest = self.scan_line(lines, start, available, |line_break| {
            if line_break.content_width <= available + FIT_TOLERANCE {
                found.push(line_break);
            }
        });

        found.retain(|line_break| line_break.end < latest.end);
        found.push(latest);
        found
    }

    /// Finds the cheapest route of exactly `count` lines, by extending those of one line fewer.
    fn best_route(
        &self,
        lines: &Lines<'_>,
        from: usize,
        end: usize,
        count: usize,
    ) -> Option<Route> {
        let is_pretty = self.tree[lines.id].style.text.wrap_style == TextWrapStyle::Pretty;

        // By where they end, counted from `from`.
        let mut routes = vec![Some(Route {
            breaks: Vec::new(),
            cost: 0.0,
        })];
        for _ in 0..count {
            let mut longer: Vec<Option<Route>> = vec![None; end - from + 1];
            for (start, route) in (from..end).zip(routes) {
                let Some(route) = route else {
                    continue;
                };

                let possible = self.possible_breaks(lines, start);
                for &line_break in &possible {
                    let mut unused =
                        lines.width - lines.indent_at(start) - line_break.content_width;
                    if is_pretty && line_break.end == end {
                        if possible.len() == 1 {
                            continue;
                        }
                        unused = 0.0;
                    }

                    let cost = route.cost + unused * unused;
                    let best = &mut longer[line_break.end - from];
                    if !matches!(best, Some(known) if known.cost < cost) {
                        let breaks = [&route.breaks[..], &[line_break]].concat();
                        *best = Some(Route { breaks, cost });
                    }
                }
            }
            routes = longer;
        }
        routes.pop()?
    }
}

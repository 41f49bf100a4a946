//! Remembers the answers that a box has given, so that nesting does not multiply the work.
//!
//! A flex or grid container measures an item and then lays it out, and a float or a table cell is
//! treated likewise. If each of those went down the whole subtree, the work would double at every
//! level. So a box keeps every answer, and a question is first stripped of all that cannot change
//! its answer, which makes the questions from different passes of the ancestors equal.
//!
//! A layout also leaves its results in the descendants, and those are not kept: the next question
//! overwrites them. Instead a box notes the last layout that was asked of it, and
//! [`Flow::settle`] repeats that one, from the top down, if the descendants hold another.

use taffy::{AvailableSpace, LayoutInput, LayoutOutput, RequestedAxis, RunMode, Size};

use super::{Baselines, Flow, asks_only_for_width};
use crate::boxes::{BoxId, Kind};

#[derive(Default)]
pub(super) struct Cache {
    answers: Vec<Answer>,
    /// The last layout that was asked for.
    wanted: Option<LayoutInput>,
    /// The layout whose results the children hold.
    applied: Option<LayoutInput>,
}

struct Answer {
    question: LayoutInput,
    output: LayoutOutput,
    baselines: Option<Baselines>,
}

impl Cache {
    fn find(&self, question: &LayoutInput) -> Option<&Answer> {
        // A layout tells the size as well.
        let as_layout = LayoutInput {
            run_mode: RunMode::PerformLayout,
            ..*question
        };
        let mut latest_first = self.answers.iter().rev();
        latest_first.find(|answer| answer.question == *question || answer.question == as_layout)
    }
}

impl Flow<'_> {
    /// Answers for a box that takes no part in its parent's formatting context.
    pub(super) fn compute_cached(&mut self, id: BoxId, inputs: LayoutInput) -> LayoutOutput {
        let question = self.essential_inputs(id, inputs);
        let is_layout = question.run_mode == RunMode::PerformLayout;

        let state = &mut self[id];
        let cache = state.cache.get_or_insert_default();
        if is_layout {
            cache.wanted = Some(question);
        }
        if let Some(answer) = cache.find(&question) {
            if is_layout {
                state.baselines = answer.baselines;
            }
            return answer.output.clone();
        }

        let output = self.compute_uncached(id, question, None);

        let state = &mut self[id];
        let cache = state.cache.get_or_insert_default();
        cache.applied = Some(question);
        cache.answers.push(Answer {
            question,
            output: output.clone(),
            baselines: state.baselines,
        });
        output
    }

    /// Notes that a box is being laid out among floats, of which the cache knows nothing.
    pub(super) fn bypass_cache(&mut self, id: BoxId) {
        if let Some(cache) = &mut self[id].cache {
            cache.wanted = None;
            cache.applied = None;
        }
    }

    /// The last layout that was asked of a box, if that went through the cache.
    pub(in crate::layout) fn last_layout_of(&self, id: BoxId) -> Option<LayoutInput> {
        self[id].cache.as_ref()?.wanted
    }

    /// Makes a box's children hold the results of its last layout. Its parent must be settled.
    pub(in crate::layout) fn settle(&mut self, id: BoxId) {
        let Some(cache) = &mut self[id].cache else {
            return;
        };
        if let Some(wanted) = cache.wanted
            && cache.applied != cache.wanted
        {
            cache.applied = cache.wanted;
            self.compute_uncached(id, wanted, None);
        }
    }

    /// The same question, without what cannot change this box's answer.
    fn essential_inputs(&self, id: BoxId, mut inputs: LayoutInput) -> LayoutInput {
        let own = &self.tree[id];
        let dependence = self[id].dependence;

        // An automatic height is always that of the content (CSS Sizing 3 §3.2).
        inputs.available_space.height = AvailableSpace::MaxContent;
        if !dependence.on_parent_height && !matches!(own.kind, Kind::Lines) {
            inputs.parent_size.height = None;
        }

        if asks_only_for_width(&inputs) {
            if !dependence.width_on_height {
                inputs.known_dimensions.height = None;
                inputs.parent_size.height = None;
            }
        } else {
            inputs.axis = RequestedAxis::Both;
        }

        if let Some(width) = inputs.known_dimensions.width {
            inputs.available_space.width = width.into();
            if !dependence.on_parent_width {
                inputs.parent_size.width = None;
            }
        }

        let is_height_definite = inputs.known_dimensions_are_definite.height;
        inputs.known_dimensions_are_definite = Size {
            width: true,
            height: is_height_definite || inputs.known_dimensions.height.is_none(),
        };
        inputs
    }
}

/// Which of the things that a box is told can change its layout.
#[derive(Clone, Copy, Default)]
pub(super) struct Dependence {
    /// Whether the width of its containing block matters even when its own is known.
    on_parent_width: bool,
    on_parent_height: bool,
    /// Whether the width of its content can depend on its height.
    width_on_height: bool,
}

impl Flow<'_> {
    /// It must have been found for the box's children.
    pub(super) fn find_dependence(&self, id: BoxId) -> Dependence {
        let own = &self.tree[id];
        let style = &self[id].style;

        let mut on_parent_width = style.min_size.width.into_raw().uses_percentage();
        for margin in [style.margin.top, style.margin.bottom] {
            on_parent_width |= margin.into_raw().uses_percentage();
        }
        let padding = style.padding;
        for side in [padding.top, padding.right, padding.bottom, padding.left] {
            on_parent_width |= side.into_raw().uses_percentage();
        }

        let on_parent_height = style.size.height.into_raw().uses_percentage()
            || style.min_size.height.into_raw().uses_percentage()
            || style.max_size.height.into_raw().uses_percentage();

        let fills_columns = match style.display {
            taffy::Display::Grid => own.style.grid.auto_flow.column,
            _ => self.is_wrapping_column(id),
        };
        let mut width_on_height = fills_columns
            || own.is_vertical()
            || own.replaced().is_some()
            || own.style.size.aspect_ratio.ratio.is_some();
        for &child in &own.children {
            width_on_height |= self[child].dependence.width_on_height;
        }

        Dependence {
            on_parent_width,
            on_parent_height,
            width_on_height,
        }
    }
}

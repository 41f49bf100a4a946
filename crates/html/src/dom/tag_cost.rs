//! The work of reading a tag that is longer than a piece of the text.
//!
//! Both tokenizers compare each attribute's name with all before it in its tag, and tell nothing
//! until the tag has ended. So while a parser is silent, its text is read here too, to count
//! attributes. The tag may have begun at any `<` of the last piece that gave a node, so all those
//! readings are followed at once. Readings that reach the same state go on as one.

/// Comparing two names. It is priced high, since no page has a use for very many.
const COMPARISON: u64 = 8;

/// The states of HTML's tokenizer within a tag (§13.2.5), as far as they decide where attributes start.
#[derive(Clone, Copy, PartialEq)]
enum State {
    TagOpen,
    TagName,
    BeforeName,
    Name,
    AfterName,
    BeforeValue,
    Unquoted,
    Quoted(u8),
}

impl State {
    /// `None` if the tag ends, or turns out to be none.
    fn after(self, byte: u8) -> Option<Self> {
        let is_space = byte.is_ascii_whitespace();

        Some(match self {
            Self::Quoted(quote) if byte == quote => Self::BeforeName,
            Self::Quoted(_) => self,
            _ if byte == b'>' => return None,

            Self::TagOpen if byte == b'/' => self,
            Self::TagOpen if is_space || byte == b'!' || byte == b'?' => return None,
            Self::TagOpen => Self::TagName,

            Self::BeforeValue if is_space => self,
            Self::BeforeValue if byte == b'"' || byte == b'\'' => Self::Quoted(byte),
            Self::Unquoted if is_space => Self::BeforeName,
            Self::BeforeValue | Self::Unquoted => Self::Unquoted,

            _ if byte == b'/' => Self::BeforeName,
            Self::TagName | Self::BeforeName if is_space => Self::BeforeName,
            Self::TagName => self,
            Self::Name | Self::AfterName if is_space => Self::AfterName,
            Self::Name | Self::AfterName if byte == b'=' => Self::BeforeValue,
            Self::BeforeName | Self::Name | Self::AfterName => Self::Name,
        })
    }
}

#[derive(Clone, Copy)]
struct Reading {
    state: State,
    attributes: u64,
}

/// Follows a parser from piece to piece.
#[derive(Default)]
pub(super) struct TagCost<'a> {
    /// The last piece, if it gave a node and so has not been read.
    unread: Option<&'a str>,
    readings: Vec<Reading>,
}

impl<'a> TagCost<'a> {
    /// The units of work that the next piece took, given whether the parser made a node of any of it.
    pub(super) fn of_piece(&mut self, piece: &'a str, gave_a_node: bool) -> u64 {
        if gave_a_node {
            self.unread = Some(piece);
            self.readings.clear();
            return 0;
        }

        let mut comparisons = 0;
        for text in self.unread.take().into_iter().chain([piece]) {
            comparisons += self.read(text.as_bytes());
        }
        comparisons * COMPARISON
    }

    /// Gives the number of comparisons.
    fn read(&mut self, text: &[u8]) -> u64 {
        // Most long tags are so for one value, such as a `data:` URL.
        if let [
            Reading {
                state: State::Quoted(quote),
                ..
            },
        ] = self.readings[..]
            && !text.contains(&quote)
            && !text.contains(&b'<')
        {
            return 0;
        }

        let mut comparisons = 0;
        let mut last_readings = Vec::new();
        for &byte in text {
            std::mem::swap(&mut self.readings, &mut last_readings);
            for Reading {
                state,
                mut attributes,
            } in last_readings.drain(..)
            {
                let Some(next) = state.after(byte) else {
                    continue;
                };
                if next == State::Name && state != State::Name {
                    comparisons += attributes;
                    attributes += 1;
                }
                self.follow(next, attributes);
            }

            if byte == b'<' {
                self.follow(State::TagOpen, 0);
            }
        }
        comparisons
    }

    fn follow(&mut self, state: State, attributes: u64) {
        match self.readings.iter_mut().find(|other| other.state == state) {
            Some(other) => other.attributes = other.attributes.max(attributes),
            None => self.readings.push(Reading { state, attributes }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn comparisons(text: &str) -> u64 {
        TagCost::default().of_piece(text, false) / COMPARISON
    }

    #[test]
    fn each_attribute_is_compared_with_those_before_it_in_its_tag() {
        assert_eq!(comparisons("<p a b = c d='e f > g'/h> i j <p k l>"), 6 + 1);
    }

    #[test]
    fn a_quote_in_a_comment_hides_no_tag() {
        assert_eq!(comparisons("<!-- <a b=' --><p a b c>"), 3);
    }
}

//! Joins blocks that are parts of one example, whatever their order.

use super::Block;

/// Attributes by which a block says that it stands alone.
const STANDS_ALONE: [&str; 3] = ["skip", "markup", "scene"];

pub(super) fn join(blocks: Vec<Block>) -> Vec<Block> {
    join_pairs(join_live_samples(&blocks))
}

/// The fences of each of MDN's live samples become one block, in the place of the last of them.
fn join_live_samples(blocks: &[Block]) -> Vec<Block> {
    let mut joined = Vec::new();

    for (index, block) in blocks.iter().enumerate() {
        let mut is_a_part = false;
        for name in samples(block) {
            let is_member = |other: &&Block| samples(other).contains(name);
            let members: Vec<&Block> = blocks.iter().filter(is_member).collect();
            if members.len() == 1 && samples(block).len() == 1 {
                continue;
            }

            is_a_part = true;
            if !blocks[index + 1..].iter().any(|other| is_member(&other)) {
                let mut sample = merge(&members);
                sample.ids.insert(0, name.clone());
                joined.push(sample);
            }
        }

        if !is_a_part {
            joined.push(block.clone());
        }
    }
    joined
}

/// The live samples that a block is a part of. Their scripts are left out.
fn samples(block: &Block) -> &[String] {
    if block.example.is_none() {
        &[]
    } else {
        &block.samples
    }
}

/// A section that has only some markup, some CSS and then a picture is one example.
fn join_pairs(blocks: Vec<Block>) -> Vec<Block> {
    let mut joined = Vec::new();
    for section in blocks.chunk_by(|a, b| a.section == b.section) {
        match section {
            [first, second] if is_pair(first, second) => joined.push(merge(&[first, second])),
            _ => joined.extend_from_slice(section),
        }
    }
    joined
}

fn is_pair(first: &Block, second: &Block) -> bool {
    let Some(first_example) = &first.example else {
        return false;
    };
    let Some(second_example) = &second.example else {
        return false;
    };

    let is_shown_together = first.image.is_none()
        && !first.attributes.has("name")
        && matches!(&second.image, Some(image) if !image.is_far);
    let stands_alone = |block: &Block| STANDS_ALONE.iter().any(|name| block.attributes.has(name));

    first_example.has_markup != second_example.has_markup
        && is_shown_together
        && !stands_alone(first)
        && !stands_alone(second)
}

/// `parts` are in the document's order, and each has an example.
fn merge(parts: &[&Block]) -> Block {
    let mut whole = parts[0].clone();
    whole.samples.clear();

    for &part in &parts[1..] {
        if let Some(example) = &mut whole.example
            && let Some(more) = &part.example
        {
            example.append(more);
        }

        // Each part has its own copy of what the example around them says.
        let mut attributes = part.attributes.clone();
        attributes
            .list
            .retain(|attribute| !whole.attributes.list.contains(attribute));
        whole.attributes.extend(attributes);

        whole.ids.extend_from_slice(&part.ids);
        whole.section = part.section;
        if part.image.is_some() {
            whole.image = part.image.clone();
        }
    }
    whole
}

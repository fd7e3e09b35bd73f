//! A derivation in the layout of CoPL, which `:check` reads back.

use crate::base::bulk::until_halted;
use crate::render::text::visible;
use crate::view::{Derivation, Node};

/// Deeper nodes are indented no further, so that the file stays linear in the tree.
const MOST_INDENTED: usize = 40;

/// A node that is not finished, or whose premises are not all there, is left as `?`.
pub(crate) fn write(tree: &Derivation) -> String {
    let indent = |depth: usize| "  ".repeat(depth.min(MOST_INDENTED));
    let (mut text, mut open) = (String::new(), Vec::<&Node>::new());
    for (index, node) in until_halted(&tree.nodes).enumerate() {
        let next = tree.nodes.get(index + 1).map(|next| next.depth);
        text.extend([&indent(node.depth), &*visible(&node.judgment.text().replace('\n', " "))]);
        if next > Some(node.depth) {
            text += &format!(" by {} {{\n", node.rule);
            open.push(node);
            continue;
        }
        text +=
            &if node.finished.is_some() && node.hidden == 0 { format!(" by {} {{}}", node.rule) } else { " ?".into() };
        while let Some(closed) = open.pop_if(|last| next.is_none_or(|next| last.depth >= next)) {
            text += &format!("\n{}}}", indent(closed.depth));
        }
        text += if next.is_some() { ";\n" } else { "\n" };
    }
    text
}

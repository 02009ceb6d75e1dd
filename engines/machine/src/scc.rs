//! Strongly connected components, by Tarjan's algorithm without recursion.

/// The number of a state in a graph.
pub type Node = u32;

const UNSEEN: u32 = 0;
const OUTSIDE: u32 = u32::MAX;

/// Finds components in many subgraphs of one graph, with one table for all.
pub struct Tarjan {
    /// The height on the stack at which a node was put, counted from 1.
    heights: Vec<u32>,
}

impl Tarjan {
    pub fn new(nodes: usize) -> Tarjan {
        Tarjan { heights: vec![OUTSIDE; nodes] }
    }

    /// Visits each component among these nodes, after those that it leads to, and says whether it
    /// has a cycle.
    pub fn components<I: Iterator<Item = Node>>(
        &mut self,
        nodes: impl Iterator<Item = Node> + Clone,
        successors: impl Fn(Node) -> I,
        mut visit: impl FnMut(&[Node], bool),
    ) {
        let heights = &mut self.heights;
        nodes.clone().for_each(|node| heights[node as usize] = UNSEEN);
        let (mut stack, mut calls) = (Vec::new(), Vec::new());
        for root in nodes {
            let mut entered = (heights[root as usize] == UNSEEN).then_some(root);
            loop {
                if let Some(node) = entered.take() {
                    stack.push(node);
                    heights[node as usize] = stack.len() as u32;
                    calls.push((node, successors(node), OUTSIDE));
                }
                // `low` is the least height that the node is known to lead back to.
                let Some((node, rest, low)) = calls.last_mut() else { break };
                if let Some(next) = rest.next() {
                    match heights[next as usize] {
                        UNSEEN => entered = Some(next),
                        height => *low = height.min(*low),
                    }
                    continue;
                }
                let (height, low) = (heights[*node as usize], *low);
                calls.pop();
                if low >= height {
                    let members = stack.drain(height as usize - 1..);
                    members.as_slice().iter().for_each(|&own| heights[own as usize] = OUTSIDE);
                    visit(members.as_slice(), low == height);
                } else if let Some((_, _, above)) = calls.last_mut() {
                    *above = low.min(*above);
                }
            }
        }
    }
}

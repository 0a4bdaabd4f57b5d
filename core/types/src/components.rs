//! Strongly connected components of a graph, by Tarjan's algorithm on an explicit stack.

use smallvec::SmallVec;

const UNSEEN: usize = usize::MAX;
const DONE: usize = usize::MAX - 1;

/// The components of the graph on `0..size`, each listed after all those that it points to.
pub(crate) fn components<Edges: Iterator<Item = usize>>(
    size: usize,
    edges: impl Fn(usize) -> Edges,
) -> Vec<SmallVec<[usize; 2]>> {
    // A vertex's rank is its position in `open` until its component is complete.
    let mut ranks = vec![UNSEEN; size];
    let mut open = Vec::new();
    let mut result = Vec::with_capacity(size);
    let mut path: Vec<(usize, usize, Edges)> = Vec::new();
    for root in 0..size {
        let mut entering = (ranks[root] == UNSEEN).then_some(root);
        loop {
            if let Some(vertex) = entering.take() {
                ranks[vertex] = open.len();
                path.push((vertex, open.len(), edges(vertex)));
                open.push(vertex);
            }
            let Some((vertex, lowest, successors)) = path.last_mut() else { break };
            match successors.next() {
                Some(next) if ranks[next] == UNSEEN => entering = Some(next),
                Some(next) => *lowest = ranks[next].min(*lowest),
                None => {
                    let (rank, lowest) = (ranks[*vertex], *lowest);
                    path.pop();
                    if lowest == rank {
                        let component: SmallVec<_> = open.drain(rank..).collect();
                        component.iter().for_each(|&member| ranks[member] = DONE);
                        result.push(component);
                    } else if let Some(parent) = path.last_mut() {
                        parent.1 = parent.1.min(lowest);
                    }
                }
            }
        }
    }
    result
}

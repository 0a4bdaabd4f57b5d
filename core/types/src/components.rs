//! Strongly connected components of a graph, by Tarjan's algorithm on an explicit stack.

const UNSEEN: usize = usize::MAX;
const DONE: usize = usize::MAX - 1;

/// Sets of vertices, each listed after all those that it points to.
pub(crate) struct Components {
    members: Vec<usize>,
    /// Where each set starts in `members`, and where the last one ends.
    bounds: Vec<usize>,
}

impl Components {
    pub(crate) fn iter(&self) -> impl Iterator<Item = &[usize]> {
        self.bounds
            .windows(2)
            .map(|bounds| &self.members[bounds[0]..bounds[1]])
    }
}

/// The components of a graph that is given by the successors of each vertex. Each is sorted, and comes after
/// those that it points to.
#[doc(hidden)]
pub fn recursive_groups(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let size = successors.len();
    let groups = components(size, 0..size, |vertex| successors[vertex].iter().copied());
    let mut groups: Vec<Vec<usize>> = groups.iter().map(<[usize]>::to_vec).collect();
    groups.iter_mut().for_each(|group| group.sort_unstable());
    groups
}

/// The components that `roots` reach, in a graph on `0..size`.
pub(crate) fn components<Edges: Iterator<Item = usize>>(
    size: usize,
    roots: impl Iterator<Item = usize>,
    edges: impl Fn(usize) -> Edges,
) -> Components {
    // A vertex's rank is its position in `open` until its component is complete.
    let mut ranks = vec![UNSEEN; size];
    let mut open = Vec::with_capacity(size);
    let mut result = Components {
        members: Vec::with_capacity(size),
        bounds: Vec::with_capacity(size + 1),
    };
    result.bounds.push(0);
    let mut path: Vec<(usize, usize, Edges)> = Vec::with_capacity(size.min(32));
    for root in roots {
        let mut entering = (ranks[root] == UNSEEN).then_some(root);
        loop {
            if let Some(vertex) = entering.take() {
                ranks[vertex] = open.len();
                path.push((vertex, open.len(), edges(vertex)));
                open.push(vertex);
            }
            let Some((vertex, lowest, successors)) = path.last_mut() else {
                break;
            };
            match successors.next() {
                Some(next) if ranks[next] == UNSEEN => entering = Some(next),
                Some(next) => *lowest = ranks[next].min(*lowest),
                None => {
                    let rank = ranks[*vertex];
                    let lowest = *lowest;
                    path.pop();
                    if lowest == rank {
                        open[rank..].iter().for_each(|&member| ranks[member] = DONE);
                        result.members.extend(open.drain(rank..));
                        result.bounds.push(result.members.len());
                    } else if let Some(parent) = path.last_mut() {
                        parent.1 = parent.1.min(lowest);
                    }
                }
            }
        }
    }
    result
}

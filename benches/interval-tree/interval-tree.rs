//! Asks an interval tree n times which intervals hold a point. Each answer is a short array.

const COUNT: usize = 20000;
const WIDTH: usize = 1000000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Interval {
    start: usize,
    end: usize,
}

/// `reach` is the greatest end in the subtree.
struct Node {
    interval: Interval,
    reach: usize,
    left: Tree,
    right: Tree,
}

type Tree = Option<Box<Node>>;

fn random_below(state: &mut u64, limit: usize) -> usize {
    *state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
    (*state >> 33) as usize % limit
}

fn build(sorted: &[Interval]) -> Tree {
    let middle = sorted.len() / 2;
    let &interval = sorted.get(middle)?;
    let (left, right) = (build(&sorted[..middle]), build(&sorted[middle + 1..]));
    let reach = left.iter().chain(&right).fold(interval.end, |reach, child| reach.max(child.reach));
    Some(Box::new(Node { interval, reach, left, right }))
}

fn holding(tree: &Tree, point: usize) -> Vec<Interval> {
    let Some(node) = tree.as_ref().filter(|node| node.reach > point) else {
        return Vec::new();
    };
    let mut found = holding(&node.left, point);
    if node.interval.start <= point {
        if point < node.interval.end {
            found.push(node.interval);
        }
        found.extend(holding(&node.right, point));
    }
    found
}

fn main() {
    let n: usize = std::env::args().nth(1).map_or(1000, |size| size.parse().unwrap());
    let mut state = 1;
    let mut intervals = Vec::new();
    for _ in 0..COUNT {
        let start = random_below(&mut state, WIDTH);
        intervals.push(Interval { start, end: start + 1 + random_below(&mut state, 300) });
    }
    intervals.sort();
    let tree = build(&intervals);
    let mut total = 0;
    for _ in 0..n {
        for interval in holding(&tree, random_below(&mut state, WIDTH)) {
            total += interval.end - interval.start;
        }
    }
    println!("{total}");
}

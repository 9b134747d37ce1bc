//! Builds, walks and frees many perfect binary trees.

const MIN_DEPTH: u32 = 4;

struct Tree {
    left: Option<Box<Tree>>,
    right: Option<Box<Tree>>,
}

fn build(depth: u32) -> Box<Tree> {
    if depth == 0 {
        return Box::new(Tree { left: None, right: None });
    }
    Box::new(Tree { left: Some(build(depth - 1)), right: Some(build(depth - 1)) })
}

fn count(tree: &Tree) -> u64 {
    1 + tree.left.as_deref().map_or(0, count) + tree.right.as_deref().map_or(0, count)
}

fn main() {
    let n = std::env::args().nth(1).map_or(6, |size| size.parse().unwrap());
    let deepest = (MIN_DEPTH + 2).max(n);
    println!("stretch tree of depth {}\t check: {}", deepest + 1, count(&build(deepest + 1)));
    let long_lived = build(deepest);
    for depth in (MIN_DEPTH..=deepest).step_by(2) {
        let trees = 1u64 << (deepest - depth + MIN_DEPTH);
        let nodes: u64 = (0..trees).map(|_| count(&build(depth))).sum();
        println!("{trees}\t trees of depth {depth}\t check: {nodes}");
    }
    println!("long lived tree of depth {deepest}\t check: {}", count(&long_lived));
}

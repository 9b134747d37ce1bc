//! Builds, walks and frees many perfect binary trees, each in an arena.

use bumpalo::Bump;

const MIN_DEPTH: u32 = 4;

struct Tree<'a> {
    left: Option<&'a Tree<'a>>,
    right: Option<&'a Tree<'a>>,
}

fn build(arena: &Bump, depth: u32) -> &Tree<'_> {
    let child = || (depth > 0).then(|| build(arena, depth - 1));
    arena.alloc(Tree { left: child(), right: child() })
}

fn count(tree: &Tree) -> u64 {
    1 + tree.left.map_or(0, count) + tree.right.map_or(0, count)
}

fn build_and_count(arena: &mut Bump, depth: u32) -> u64 {
    arena.reset();
    count(build(arena, depth))
}

fn main() {
    let n = std::env::args().nth(1).map_or(6, |size| size.parse().unwrap());
    let deepest = (MIN_DEPTH + 2).max(n);
    let (mut scratch, lasting) = (Bump::new(), Bump::new());
    let stretched = build_and_count(&mut scratch, deepest + 1);
    println!("stretch tree of depth {}\t check: {stretched}", deepest + 1);
    let long_lived = build(&lasting, deepest);
    for depth in (MIN_DEPTH..=deepest).step_by(2) {
        let trees = 1u64 << (deepest - depth + MIN_DEPTH);
        let nodes: u64 = (0..trees).map(|_| build_and_count(&mut scratch, depth)).sum();
        println!("{trees}\t trees of depth {depth}\t check: {nodes}");
    }
    println!("long lived tree of depth {deepest}\t check: {}", count(long_lived));
}

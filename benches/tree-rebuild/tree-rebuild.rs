//! Fills n search trees with random keys. Rust inserts in place, whichever way Ferrule does.

struct Node {
    left: Tree,
    key: i64,
    right: Tree,
}

type Tree = Option<Box<Node>>;

fn random_below(state: &mut u64, limit: usize) -> usize {
    *state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
    (*state >> 33) as usize % limit
}

fn insert(tree: &mut Tree, x: i64) {
    match tree {
        None => *tree = Some(Box::new(Node { left: None, key: x, right: None })),
        Some(node) if x < node.key => insert(&mut node.left, x),
        Some(node) if x > node.key => insert(&mut node.right, x),
        Some(_) => {}
    }
}

fn weight(tree: &Tree, depth: i64) -> i64 {
    tree.as_ref().map_or(0, |node| {
        weight(&node.left, depth + 1) + node.key * depth + weight(&node.right, depth + 1)
    })
}

fn main() {
    let n: usize = std::env::args().nth(1).map_or(2, |size| size.parse().unwrap());
    let mut state = 1;
    let mut total = 0;
    for _ in 0..n {
        let mut tree = None;
        for _ in 0..20000 {
            insert(&mut tree, random_below(&mut state, 1000000) as i64);
        }
        total += weight(&tree, 1);
    }
    println!("{total}");
}

//! Breadth-first search and Dijkstra's algorithm on a random graph held as an array of structs.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

const SEARCHES: usize = 10;

#[derive(Clone, Copy)]
struct Edge {
    to: usize,
    weight: i64,
}

#[derive(Clone, Default)]
struct Node {
    edges: Vec<Edge>,
    distance: i64,
}

fn random_below(state: &mut u64, limit: usize) -> usize {
    *state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
    (*state >> 33) as usize % limit
}

fn random_graph(n: usize) -> Vec<Node> {
    let mut state = 1;
    let mut nodes = vec![Node::default(); n];
    for from in 0..n {
        for _ in 0..3 {
            let to = random_below(&mut state, n);
            let weight = random_below(&mut state, 100) as i64 + 1;
            nodes[from].edges.push(Edge { to, weight });
            nodes[to].edges.push(Edge { to: from, weight });
        }
    }
    nodes
}

fn reset(nodes: &mut [Node], start: usize) {
    for node in nodes.iter_mut() {
        node.distance = i64::MAX;
    }
    nodes[start].distance = 0;
}

fn breadth_first(nodes: &mut [Node], start: usize) {
    reset(nodes, start);
    let mut queue = VecDeque::from([start]);
    while let Some(from) = queue.pop_front() {
        for i in 0..nodes[from].edges.len() {
            let to = nodes[from].edges[i].to;
            if nodes[to].distance == i64::MAX {
                nodes[to].distance = nodes[from].distance + 1;
                queue.push_back(to);
            }
        }
    }
}

fn dijkstra(nodes: &mut [Node], start: usize) {
    reset(nodes, start);
    let mut heap = BinaryHeap::from([Reverse((0, start))]);
    while let Some(Reverse((distance, from))) = heap.pop() {
        if distance > nodes[from].distance {
            continue;
        }
        for i in 0..nodes[from].edges.len() {
            let edge = nodes[from].edges[i];
            let through = distance + edge.weight;
            if through < nodes[edge.to].distance {
                nodes[edge.to].distance = through;
                heap.push(Reverse((through, edge.to)));
            }
        }
    }
}

fn total_distance(nodes: &[Node]) -> i64 {
    nodes.iter().map(|node| node.distance).filter(|&distance| distance != i64::MAX).sum()
}

fn main() {
    let n = std::env::args().nth(1).map_or(1000, |size| size.parse().unwrap());
    let mut nodes = random_graph(n);
    for search in 0..SEARCHES {
        let start = search * n / SEARCHES;
        breadth_first(&mut nodes, start);
        let hops = total_distance(&nodes);
        dijkstra(&mut nodes, start);
        println!("from {start}: {hops} hops, length {}", total_distance(&nodes));
    }
}

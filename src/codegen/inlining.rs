//! Keeps LLVM from inlining where that only costs compile time.
//!
//! LLVM inlines any function that has a single call, and then optimizes the caller afresh. Left
//! alone it folds most of a program into `main`, going over the same code once for each level of
//! calls, and leaves nothing to divide among processors. All sizes here are in instructions.

use inkwell::attributes::{Attribute, AttributeLoc};

use super::attributes::kind;
use super::outline::{Call, Node, Outline};

/// A function this small is no longer than a call of it.
const TINY: usize = 8;
/// LLVM inlines a function of about this size wherever it is called.
const SMALL: usize = 40;
/// Beside this much work, the cost of a call is slight. LLVM seldom inlines more at several calls.
pub(super) const LARGE: usize = 150;

/// How far a function may grow by absorbing those that only it calls: at a call in a loop, at
/// another that may run often, and at one that runs once.
const ROOM_IN_LOOP: usize = 1200;
const ROOM_IF_REPEATED: usize = 600;
const ROOM_IF_ONCE: usize = 400;

/// A program of this size is quick to compile however it is inlined.
const SMALL_PROGRAM: usize = 2000;

/// What a function is expected to be like after inlining.
#[derive(Clone, Copy)]
struct Grown {
    size: usize,
    has_loop: bool,
    /// What it gains besides from the helpers that LLVM is asked to inline.
    hinted: usize,
}

enum Verdict {
    Inlined,
    /// LLVM may go either way, and probably will not inline it.
    Open,
    NotHere,
    Never,
}

struct Planner<'a, 'ctx> {
    nodes: &'a [Node<'ctx>],
    /// Whether to leave LLVM all the inlining that it would do.
    is_generous: bool,
    repeats: Vec<bool>,
    grown: Vec<Grown>,
}

/// Marks as `noinline` the functions and calls that are better left so, and returns the size that
/// each function is expected to have after inlining. If `may_skip`, those that gain nothing from
/// optimizing are marked `optnone`.
pub(super) fn limit_inlining(outline: &Outline, level: u8, may_skip: bool) -> Vec<usize> {
    let (nodes, groups) = (&outline.0[..], outline.bottom_up());
    let grown =
        nodes.iter().map(|it| Grown { size: it.size, has_loop: it.has_loop, hinted: 0 }).collect();
    let is_generous = level == 3 || nodes.iter().map(|it| it.size).sum::<usize>() <= SMALL_PROGRAM;
    if may_skip && !is_generous {
        skip_single_runs(nodes, &groups);
    }
    let repeats = repeating(nodes, &groups, |node| node.has("cold"));
    let mut planner = Planner { nodes, is_generous, repeats, grown };
    groups.into_iter().flatten().for_each(|caller| planner.plan(caller));
    if !is_generous {
        keep_uninlined(nodes);
    }
    planner.grown.iter().map(|grown| grown.size + grown.hinted).collect()
}

fn attribute(node: &Node, name: &str) -> Attribute {
    node.function.get_type().get_context().create_enum_attribute(kind(name), 0)
}

fn mark(node: &Node, name: &str) {
    node.function.add_attribute(AttributeLoc::Function, attribute(node, name));
}

/// A function that has no loop, and that no loop or recursion leads to, takes far less time to run
/// than to optimize.
fn skip_single_runs(nodes: &[Node], groups: &[Vec<usize>]) {
    for (node, repeats) in nodes.iter().zip(repeating(nodes, groups, |_| false)) {
        if !repeats && !node.has_loop && !node.has("inlinehint") {
            ["optnone", "noinline"].into_iter().for_each(|name| mark(node, name));
        }
    }
}

/// Says so of each function that no call inlines. Then only one part of the program compiles it.
fn keep_uninlined(nodes: &[Node]) {
    let mut is_inlined = vec![false; nodes.len()];
    let optimized = nodes.iter().filter(|node| !node.has("optnone"));
    for call in optimized.flat_map(|node| &node.calls).filter(|call| !call.is_kept()) {
        is_inlined[call.callee] = true;
    }
    for (node, _) in nodes.iter().zip(is_inlined).filter(|(_, is_inlined)| !is_inlined) {
        mark(node, "noinline");
    }
}

impl Planner<'_, '_> {
    /// The calls in loops have the first claim on the caller's room, and then the smaller callees.
    fn plan(&mut self, caller: usize) {
        if self.nodes[caller].has("optnone") {
            return;
        }
        let mut calls = self.nodes[caller].calls.clone();
        calls.retain(|it| {
            it.callee != caller && !self.nodes[it.callee].has("noinline") && !it.is_kept()
        });
        calls.sort_by_key(|call| (!call.in_loop, self.grown[call.callee].size));
        for call in calls {
            let (node, callee) = (&self.nodes[call.callee], self.grown[call.callee]);
            match self.judge(caller, &call) {
                Verdict::Inlined => {
                    self.grown[caller].size += callee.size;
                    self.grown[caller].hinted += callee.hinted;
                    self.grown[caller].has_loop |= callee.has_loop;
                }
                Verdict::Open if node.has("inlinehint") && !self.is_generous => {
                    self.grown[caller].hinted += callee.size;
                }
                Verdict::Open => {}
                Verdict::NotHere => {
                    call.site.add_attribute(AttributeLoc::Function, attribute(node, "noinline"));
                }
                Verdict::Never => mark(node, "noinline"),
            }
        }
    }

    fn judge(&self, caller: usize, call: &Call) -> Verdict {
        let (node, Grown { size, has_loop, .. }) =
            (&self.nodes[call.callee], self.grown[call.callee]);
        let runs_once = !call.in_loop && !self.repeats[caller];
        // A variable whose address goes to a call cannot stay in registers in the caller's loops.
        let frees_variable = call.passes_variable && self.nodes[caller].has_loop;
        if node.sites == 1 && !node.escapes {
            let room = match (call.in_loop, runs_once) {
                (true, _) => ROOM_IN_LOOP,
                (false, false) => ROOM_IF_REPEATED,
                (false, true) => ROOM_IF_ONCE,
            };
            let is_cheap = size <= if runs_once { SMALL } else { LARGE };
            let has_room = is_cheap || self.grown[caller].size + size <= room;
            // Beside a loop the call costs nothing, and the loop would be optimized twice.
            let is_slight = has_loop && size > SMALL && !call.in_loop && !frees_variable;
            let fits = self.is_generous || has_room && !is_slight;
            return if fits { Verdict::Inlined } else { Verdict::Never };
        }
        let is_slight = runs_once || !call.in_loop && has_loop && self.nodes[caller].size > SMALL;
        match size {
            _ if self.is_generous => Verdict::Open,
            _ if size > LARGE || size > TINY && node.has("cold") => Verdict::Never,
            _ if size > TINY && is_slight && !frees_variable => Verdict::NotHere,
            _ if size > SMALL => Verdict::Open,
            _ => Verdict::Inlined,
        }
    }
}

/// Whether each function may run often: a loop, a recursion or an unknown caller leads to it, and
/// it is not one that `is_rare`.
fn repeating(nodes: &[Node], groups: &[Vec<usize>], is_rare: fn(&Node) -> bool) -> Vec<bool> {
    let is_start =
        |it: &Node| matches!(it.function.get_name().to_bytes(), b"main" | b"__wrap_main");
    let mut repeats: Vec<bool> = nodes.iter().map(|it| it.escapes && !is_start(it)).collect();
    for group in groups.iter().rev() {
        for &caller in group {
            let calls = &nodes[caller].calls;
            repeats[caller] &= !is_rare(&nodes[caller]);
            repeats[caller] |= group.len() > 1 || calls.iter().any(|call| call.callee == caller);
            calls.iter().for_each(|call| repeats[call.callee] |= repeats[caller] || call.in_loop);
        }
    }
    repeats
}

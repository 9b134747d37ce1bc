//! Divides an executable's module into parts that LLVM can compile at the same time.
//!
//! A *root* is a function that exactly one part defines: one that is never inlined, or that has an
//! address. Each part keeps its own copy of the other functions that its roots call, so it inlines
//! what the whole module would. The parts depend on the program alone, never on the machine that
//! compiles it.

use std::cmp::Reverse;

use inkwell::GlobalVisibility;
use inkwell::module::{Linkage, Module};
use inkwell::values::GlobalValue;

use super::inlining::LARGE;
use super::outline::{Node, Outline, definitions};
use super::target::Machine;

/// The sizes of a program, in instructions, at which the number of its parts doubles. Each part
/// repeats some work, so more of them pay only in a larger program.
const DOUBLINGS: [usize; 3] = [800, 12_000, 48_000];

/// How many times longer a function takes to compile if it is optimized.
const OPTIMIZING: usize = 5;
/// In instructions. An unoptimized function of this size pays for a part of its own.
const LONG: usize = 3000;

/// Which part defines each root.
pub(super) struct Division {
    /// For each function of the outline.
    roles: Vec<Role>,
    pub parts: usize,
    /// The part with the functions that were too long to optimize. LLVM chooses its register
    /// allocator for a whole module, and the good one takes about quadratic time on those.
    pub unoptimized: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Copied,
    Root { part: usize, may_inline: bool },
}

impl Division {
    /// `sizes` are those that the functions will have after inlining. `None` if one part will do.
    pub fn of(outline: &Outline, sizes: &[usize]) -> Option<Division> {
        let nodes = &outline.0[..];
        let is_unoptimized = |&index: &usize| nodes[index].has("optnone");
        let mut is_root: Vec<bool> =
            nodes.iter().map(|it| it.escapes || it.has("noinline")).collect();
        for caller in (0..nodes.len()).filter(is_unoptimized) {
            nodes[caller].calls.iter().for_each(|call| is_root[call.callee] = true);
        }
        let is_too_long = |index: &usize| is_unoptimized(index) && sizes[*index] > LONG;
        let (too_long, mut roots): (Vec<_>, Vec<_>) =
            (0..nodes.len()).filter(|&index| is_root[index]).partition(is_too_long);
        let work = |index| sizes[index] / if is_unoptimized(&index) { OPTIMIZING } else { 1 };
        let sizes = &(0..nodes.len()).map(work).collect::<Vec<_>>()[..];
        roots.sort_by_key(|&root| Reverse(sizes[root]));
        let total: usize = roots.iter().map(|&root| sizes[root]).sum();
        let count = 1 << DOUBLINGS.iter().filter(|&&size| total >= size).count();

        let mut roles = vec![Role::Copied; nodes.len()];
        let mut loads = vec![Load { work: 0, holds: vec![false; nodes.len()] }; count];
        for root in roots {
            let part = (0..count).min_by_key(|&part| loads[part].work).expect("there is a part");
            loads[part].add(root, nodes, sizes, &is_root);
            let may_inline = sizes[root] <= LARGE && !nodes[root].has("noinline");
            roles[root] = Role::Root { part, may_inline };
        }
        too_long.iter().for_each(|&it| roles[it] = Role::Root { part: count, may_inline: false });
        let unoptimized = (!too_long.is_empty()).then_some(count);
        let parts = count + usize::from(unoptimized.is_some());
        (parts > 1).then_some(Division { roles, parts, unoptimized })
    }

    /// Makes the roots and the variables visible to the linker, which suits an executable but not
    /// a library. A constant needs no sharing, since nothing depends on its address.
    pub fn share_symbols(&self, module: &Module) {
        let roots = definitions(module).zip(&self.roles).filter(|(_, role)| **role != Role::Copied);
        for (root, _) in roots {
            // To a linker, `@` starts a version.
            let name = root.get_name().to_string_lossy().replace('@', ".");
            share(root.as_global_value(), &name);
        }
        for (number, variable) in variables(module).enumerate() {
            // A name that C cannot spell clashes with no library's.
            share(variable, &format!("fer.data.{number}"));
        }
    }

    /// Cuts a copy of the whole module down to one part. The first has the variables.
    pub fn keep_only(&self, kept: usize, module: &Module, machine: &Machine) {
        let mut inlinable = Vec::new();
        for (function, &role) in definitions(module).zip(&self.roles) {
            match role {
                Role::Root { part, may_inline: true } if part != kept => inlinable.push(function),
                Role::Root { part, .. } if part != kept => {
                    function.set_linkage(Linkage::AvailableExternally);
                }
                _ => {}
            }
        }
        for variable in variables(module).filter(|_| kept > 0).collect::<Vec<_>>() {
            match variable.get_linkage() {
                // SAFETY: such a list is there for LLVM to read, and nothing refers to it.
                Linkage::Appending => unsafe { variable.delete() },
                _ => variable.set_linkage(Linkage::AvailableExternally),
            }
        }
        machine.run(module, "elim-avail-extern");
        inlinable.iter().for_each(|function| function.set_linkage(Linkage::AvailableExternally));
        machine.run(module, "globaldce");
    }
}

/// What a part has been given so far.
#[derive(Clone)]
struct Load {
    /// In instructions to optimize and to emit, counted once for each.
    work: usize,
    holds: Vec<bool>,
}

impl Load {
    /// Every function that the root brings along is optimized, and some are then inlined.
    fn add(&mut self, root: usize, nodes: &[Node], sizes: &[usize], is_root: &[bool]) {
        self.work += sizes[root];
        let mut pending = vec![root];
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut self.holds[index], true) {
                self.work += sizes[index];
                let callees = nodes[index].calls.iter().map(|call| call.callee);
                pending.extend(callees.filter(|&callee| !is_root[callee]));
            }
        }
    }
}

/// The data that must exist once.
fn variables<'ctx>(module: &Module<'ctx>) -> impl Iterator<Item = GlobalValue<'ctx>> + use<'ctx> {
    let is_copied = |data: &GlobalValue| data.is_constant() && is_local(*data);
    module.get_globals().filter(move |data| !data.is_declaration() && !is_copied(data))
}

fn is_local(symbol: GlobalValue) -> bool {
    matches!(symbol.get_linkage(), Linkage::Internal | Linkage::Private)
}

fn share(symbol: GlobalValue, name: &str) {
    if is_local(symbol) {
        symbol.set_name(name);
        symbol.set_linkage(Linkage::External);
        symbol.set_visibility(GlobalVisibility::Hidden);
    }
}

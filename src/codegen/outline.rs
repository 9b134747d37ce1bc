//! The size of each function of an LLVM module, and which calls which.

use inkwell::attributes::AttributeLoc;
use inkwell::basic_block::BasicBlock;
use inkwell::module::{Linkage, Module};
use inkwell::values::{
    BasicValue, BasicValueEnum, CallSiteValue, FunctionValue, InstructionOpcode,
};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::attributes::kind;
use super::convention::RESULT;

/// The functions that have bodies, in the module's order. An index into it names a function.
pub(super) struct Outline<'ctx>(pub Vec<Node<'ctx>>);

pub(super) struct Node<'ctx> {
    pub function: FunctionValue<'ctx>,
    /// In instructions.
    pub size: usize,
    pub has_loop: bool,
    pub calls: Vec<Call<'ctx>>,
    /// How many calls there are of it.
    pub sites: usize,
    /// Whether it can be reached other than by those: from outside, or through its address.
    pub escapes: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Call<'ctx> {
    pub site: CallSiteValue<'ctx>,
    pub callee: usize,
    pub in_loop: bool,
    /// Whether an argument is an address in the caller's frame, other than that for the result.
    pub passes_variable: bool,
}

impl Node<'_> {
    pub fn has(&self, attribute: &str) -> bool {
        self.function.get_enum_attribute(AttributeLoc::Function, kind(attribute)).is_some()
    }
}

impl Call<'_> {
    /// Whether this call is never to be inlined.
    pub fn is_kept(&self) -> bool {
        self.site.get_enum_attribute(AttributeLoc::Function, kind("noinline")).is_some()
    }
}

impl<'ctx> Outline<'ctx> {
    pub fn of(module: &Module<'ctx>) -> Outline<'ctx> {
        let numbers: FxHashMap<FunctionValue, usize> = definitions(module).zip(0..).collect();
        let mut nodes: Vec<Node> = definitions(module).map(|it| node(it, &numbers)).collect();
        let callees: Vec<usize> =
            nodes.iter().flat_map(|it| &it.calls).map(|it| it.callee).collect();
        callees.into_iter().for_each(|callee| nodes[callee].sites += 1);
        for node in &mut nodes {
            let first = node.function.as_global_value().get_first_use();
            let uses = std::iter::successors(first, |found| found.get_next_use()).count();
            node.escapes = uses > node.sites || node.function.get_linkage() != Linkage::Internal;
        }
        Outline(nodes)
    }

    /// Groups of functions that call each other, callees before their callers.
    pub fn bottom_up(&self) -> Vec<Vec<usize>> {
        let calls = self.0.iter().zip(0..);
        let edges = calls.flat_map(|(node, at)| node.calls.iter().map(move |it| (at, it.callee)));
        components(self.0.len(), edges)
    }
}

/// The groups of nodes that lead to each other, each after those that it leads to.
fn components(count: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::new();
    (0..count).for_each(|_| _ = graph.add_node(()));
    edges.for_each(|(from, to)| _ = graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ()));
    let indices = |group: Vec<NodeIndex>| group.into_iter().map(NodeIndex::index).collect();
    kosaraju_scc(&graph).into_iter().map(indices).collect()
}

pub(super) fn definitions<'ctx>(
    module: &Module<'ctx>,
) -> impl Iterator<Item = FunctionValue<'ctx>> + use<'ctx> {
    module.get_functions().filter(|function| !function.as_global_value().is_declaration())
}

fn node<'ctx>(
    function: FunctionValue<'ctx>,
    numbers: &FxHashMap<FunctionValue<'ctx>, usize>,
) -> Node<'ctx> {
    let blocks = function.get_basic_blocks();
    let looped = blocks_in_loops(&blocks);
    let has_loop = !looped.is_empty();
    let mut node =
        Node { function, size: 0, has_loop, calls: Vec::new(), sites: 0, escapes: false };
    for (position, block) in blocks.iter().enumerate() {
        let in_loop = looped.contains(&position);
        for instruction in block.get_instructions() {
            node.size += 1;
            if let Ok(site) = CallSiteValue::try_from(instruction)
                && let Some(&callee) = site.get_called_fn_value().and_then(|it| numbers.get(&it))
            {
                let is_result = |it: FunctionValue| {
                    it.get_enum_attribute(AttributeLoc::Param(0), kind(RESULT)).is_some()
                };
                let for_result = usize::from(site.get_called_fn_value().is_some_and(is_result));
                let arguments = instruction.get_operands().skip(for_result);
                let passes_variable = arguments.filter_map(|it| it?.value()).any(is_in_frame);
                node.calls.push(Call { site, callee, in_loop, passes_variable });
            }
        }
    }
    node
}

fn is_in_frame(value: BasicValueEnum) -> bool {
    value.as_instruction_value().is_some_and(|made| match made.get_opcode() {
        InstructionOpcode::Alloca => true,
        InstructionOpcode::GetElementPtr => {
            made.get_operand(0).and_then(|base| base.value()).is_some_and(is_in_frame)
        }
        _ => false,
    })
}

/// The positions of the blocks that can run twice in one call.
fn blocks_in_loops(blocks: &[BasicBlock]) -> FxHashSet<usize> {
    let positions: FxHashMap<BasicBlock, usize> = blocks.iter().copied().zip(0..).collect();
    let mut edges = Vec::new();
    for (from, block) in blocks.iter().enumerate() {
        let operands = block.get_terminator().into_iter().flat_map(|end| end.get_operands());
        edges.extend(operands.filter_map(|to| Some((from, positions[&to?.block()?]))));
    }
    let groups = components(blocks.len(), edges.iter().copied()).into_iter();
    let alone = edges.iter().filter(|(from, to)| from == to).map(|edge| edge.0);
    groups.filter(|group| group.len() > 1).flatten().chain(alone).collect()
}

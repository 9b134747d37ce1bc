//! Facts that follow from which function calls which.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Aggregate, Callee, Function, FunctionId, Program, Rvalue, Statement, StatementKind};
use crate::abi::Kind;
use crate::tree::Origin;

/// Groups of functions that call each other, callees before their callers.
pub fn bottom_up(functions: &[Function]) -> Vec<Vec<FunctionId>> {
    let mut graph = DiGraph::<(), ()>::new();
    functions.iter().for_each(|_| _ = graph.add_node(()));
    for (caller, function) in functions.iter().enumerate() {
        for callee in function.body.iter().filter_map(|s| s.kind.called_function()) {
            graph.add_edge(NodeIndex::new(caller), NodeIndex::new(callee.0), ());
        }
    }
    let ids = |nodes: Vec<NodeIndex>| nodes.iter().map(|node| FunctionId(node.index())).collect();
    kosaraju_scc(&graph).into_iter().map(ids).collect()
}

/// In statements. A shorter function is cheap to optimize whole.
const LONG_FUNCTION: usize = 200;

/// Finds the long functions that the entry reaches only through statements outside loops.
pub fn mark_mostly_cold(program: &mut Program) {
    let mut repeats: Vec<bool> = program.functions.iter().map(|f| f.called_by_value).collect();
    let called_from_outside = program.exports.iter().map(|export| export.1);
    let unreached = program.kept.iter().copied().filter(|_| program.entry.is_none());
    called_from_outside.chain(unreached).for_each(|id| repeats[id.0] = true);
    for group in bottom_up(&program.functions).into_iter().rev() {
        for &id in &group {
            let function = &mut program.functions[id.0];
            let calls = || {
                function
                    .statements()
                    .filter_map(|(s, looped)| Some((s.kind.called_function()?, looped)))
            };
            let is_hot =
                repeats[id.0] || group.len() > 1 || calls().any(|(callee, _)| callee == id);
            calls().for_each(|(callee, looped)| repeats[callee.0] |= is_hot || looped);
            function.is_mostly_cold = !is_hot && function.body.len() > LONG_FUNCTION;
        }
    }
}

/// Finds the recursion that the library does by itself on values that can nest without limit.
pub fn mark_deep_recursion(program: &mut Program) {
    for group in bottom_up(&program.functions) {
        let members = || group.iter().map(|id| &program.functions[id.0]);
        let calls_group =
            |it: &Statement| it.kind.called_function().is_some_and(|id| group.contains(&id));
        if members().all(|it| it.origin == Origin::Library && it.body.iter().any(calls_group)) {
            for id in &group {
                let function = &mut program.functions[id.0];
                let is_deep = function.parameters().iter().any(|it| program.shapes.is_deep(it.ty));
                function.follows_deep_values = is_deep;
            }
        }
    }
}

/// Gives a site parameter to each library function that can fault, itself or through others.
pub fn mark_site_takers(program: &mut Program) {
    for group in bottom_up(&program.functions) {
        let mut statements = group.iter().flat_map(|id| &program.functions[id.0].body);
        if statements.any(|statement| needs_callers_site(statement, &program.functions)) {
            for id in group {
                let function = &mut program.functions[id.0];
                function.takes_site = !function.called_by_value
                    && function.body.iter().any(|statement| statement.span.is_none());
            }
        }
    }
}

fn needs_callers_site(statement: &Statement, functions: &[Function]) -> bool {
    statement.span.is_none()
        && match &statement.kind {
            StatementKind::Check(_) => true,
            StatementKind::Let(_, Rvalue::Call(callee, _)) => match callee {
                Callee::Function(id) => functions[id.0].takes_site,
                Callee::Runtime(function) => function.parameters.contains(&Kind::Site),
                Callee::Value(_) | Callee::Intrinsic(_) | Callee::Extern(_) => false,
            },
            StatementKind::Let(_, rvalue) => rvalue.may_fault(),
            _ => false,
        }
}

impl Program {
    pub fn has_threads(&self) -> bool {
        self.functions.iter().any(|function| function.parallel.is_some())
    }

    /// The functions that are still referred to after inlining, in the order of their ids.
    pub fn compiled(&self) -> impl Iterator<Item = FunctionId> + use<> {
        let mut pending: Vec<FunctionId> = self.kept.iter().copied().chain(self.entry).collect();
        pending.extend(self.exports.iter().map(|export| export.1));
        pending.extend(self.startup.iter().map(|initializer| initializer.1));
        let mut reached = vec![false; self.functions.len()];
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut reached[id.0], true) {
                pending.extend(self.functions[id.0].body.iter().filter_map(referenced_function));
            }
        }
        (0..reached.len()).filter(move |&index| reached[index]).map(FunctionId)
    }
}

fn referenced_function(statement: &Statement) -> Option<FunctionId> {
    match statement.kind {
        StatementKind::Let(_, Rvalue::Aggregate(Aggregate::Function(id), _)) => Some(id),
        _ => statement.kind.called_function(),
    }
}

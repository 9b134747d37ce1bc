//! Turns a function's last call of itself into a jump to its start.
//!
//! The jumps are counted. Past a depth that no stack of ours could hold, the program stops as it
//! would have, so endless recursion is a stack overflow at every level.

use inkwell::IntPredicate;
use inkwell::basic_block::BasicBlock;
use inkwell::values::{BasicValueEnum, PhiValue};
use rustc_hash::FxHashSet;

use super::Debug;
use super::body::Body;
use super::unit::Unit;
use super::writer::{Built, Writer};
use crate::mir::*;
use crate::types::Type;

/// The largest stack is 1 GB, and the smallest frame 16 bytes.
const DEEPEST: i64 = 1 << 26;

pub(super) struct TailCalls<'ctx> {
    positions: FxHashSet<usize>,
    start: BasicBlock<'ctx>,
    /// One for each parameter of the LLVM function.
    parameters: Vec<PhiValue<'ctx>>,
    depth: PhiValue<'ctx>,
}

impl<'ctx> TailCalls<'ctx> {
    /// Starts the loop, if the function has such calls.
    pub fn begin(w: &Writer<'_, 'ctx>, source: &Function) -> Option<TailCalls<'ctx>> {
        let positions = tail_calls(w.unit, source).filter(|it| !it.is_empty())?;
        let (entry, start) = (w.current_block(), w.block("again"));
        w.enter(start);
        let phi = |first: BasicValueEnum<'ctx>, name| {
            let phi = w.builder.build_phi(first.get_type(), name).built();
            phi.add_incoming(&[(&first, entry)]);
            phi
        };
        let parameters = w.function.get_param_iter().map(|it| phi(it, "")).collect();
        Some(TailCalls { positions, start, parameters, depth: phi(w.int(0).into(), "depth") })
    }

    pub fn parameter(&self, index: usize) -> BasicValueEnum<'ctx> {
        self.parameters[index].as_basic_value()
    }
}

impl Body<'_, '_> {
    /// If the statement is such a call, jumps. What is written after that is never reached.
    pub fn jump_if_tail_call(&mut self, position: usize, statement: &StatementKind) {
        let StatementKind::Let(_, Rvalue::Call(_, arguments)) = statement else { return };
        let Some(tail) = self.tail.take_if(|it| it.positions.contains(&position)) else { return };
        let mut values = Vec::new();
        arguments.iter().for_each(|argument| self.pass(argument, &mut values));
        values.extend(self.source.takes_site.then(|| BasicValueEnum::from(self.site())));
        let w = &self.w;
        let depth = w.add(tail.depth.as_basic_value().into_int_value(), w.int(1));
        let fits = w.compare(depth, IntPredicate::NE, w.int(DEEPEST));
        w.require(fits, ["deeper", "too_deep"], || _ = w.runtime("fault_stack", &[]));
        for (phi, value) in tail.parameters.iter().zip(values).chain([(&tail.depth, depth.into())])
        {
            phi.add_incoming(&[(&value, w.current_block())]);
        }
        w.jump_if_open(tail.start);
        w.enter(w.block("unreached"));
        self.tail = Some(tail);
    }
}

/// `None` if the function must keep its frames: for a debugger, or because values point into them.
fn tail_calls(unit: &Unit, source: &Function) -> Option<FxHashSet<usize>> {
    let is_own = |id: FunctionId| std::ptr::eq(&unit.program.functions[id.0], source);
    let own_calls = source.body.iter().enumerate().filter_map(|(position, it)| match &it.kind {
        StatementKind::Let(result, Rvalue::Call(Callee::Function(id), arguments))
            if is_own(*id) =>
        {
            Some((position, *result, arguments))
        }
        _ => None,
    });
    let uses_frame =
        |it: &Statement| matches!(it.kind, StatementKind::Let(_, Rvalue::StackArray(_)));
    let may_jump = unit.optimizes()
        && unit.options.debug != Debug::Full
        && !unit.stays_in_memory(source.result)
        && !source.follows_deep_values
        && !source.body.iter().any(uses_frame);
    let is_tail = |(position, result, arguments): (usize, Local, &Vec<Argument>)| {
        let mut passed = arguments.iter().zip(source.parameters());
        let outlives =
            |(argument, to): (&Argument, &Variable)| outlives_frame(unit, source, argument, to);
        (passed.all(outlives) && is_returned(source, position, result)).then_some(position)
    };
    may_jump.then(|| own_calls.filter_map(is_tail).collect())
}

/// Whether the argument is in registers, or at an address that is not in this frame.
fn outlives_frame(unit: &Unit, source: &Function, argument: &Argument, to: &Variable) -> bool {
    let place = match argument {
        _ if !unit.is_passed_by_address(to) => return true,
        Argument::InOut(place) | Argument::Borrowed(Operand::Copy(place)) => place,
        _ => return false,
    };
    let root = source.variable(place.local);
    let is_callers = place.local.0 < source.parameter_count && unit.is_passed_by_address(root);
    root.holding != Holding::Owned && (is_callers || place.enters_heap())
}

/// Whether nothing happens between a call and the return of its result.
fn is_returned(source: &Function, mut position: usize, mut result: Local) -> bool {
    let (labels, is_void) = (source.label_positions(), source.result == Type::VOID);
    loop {
        position += 1;
        match &source.body[position].kind {
            StatementKind::Label(_) => {}
            StatementKind::Jump(label) => position = labels[label.0],
            StatementKind::Let(copy, Rvalue::Use(value)) if value.as_local() == Some(result) => {
                result = *copy;
            }
            StatementKind::Let(_, Rvalue::Use(Operand::Constant(_))) if is_void => {}
            StatementKind::Return(value) => return is_void || value.as_local() == Some(result),
            _ => return false,
        }
    }
}

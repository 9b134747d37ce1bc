//! Decides which parameters are borrowed: all those that the function neither keeps nor changes.
//!
//! A parameter is also owned when a part of it flows somewhere that is changed, so that
//! `s = with_item(s, x)` can reuse the array in `s`. So is a box that the function builds the like
//! of and returns, whose memory `reuse` can then build in.
//!
//! Assumes that every value argument of a direct call is still marked as owned. A function that
//! function values point to owns its arguments, since its callers cannot see it.

use crate::mir::visit::Access;
use crate::mir::*;
use crate::types::Type;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Demand {
    Read,
    Kept,
    Changed,
}

/// A local of a function.
type Node = (FunctionId, Local);

/// Where a local gets its value from.
#[derive(Clone, Copy)]
struct Source {
    node: Node,
    /// The least demand on the local that passes on to the source.
    threshold: Demand,
}

struct Flows<'a> {
    program: &'a Program,
    demands: Vec<Vec<Demand>>,
    sources: Vec<Vec<Vec<Source>>>,
    raised: Vec<(Node, Demand)>,
}

pub fn borrow_parameters(program: &mut Program) {
    let demands = Flows::of(program).solve();
    let is_borrowed = |id: FunctionId, index: usize| demands[id.0][index] == Demand::Read;
    for (id, function) in program.functions.iter_mut().enumerate() {
        for index in 0..function.parameter_count {
            let holding = &mut function.locals[index].holding;
            if *holding == Holding::Owned
                && !function.called_by_value
                && is_borrowed(FunctionId(id), index)
            {
                *holding = Holding::Borrowed;
            }
        }
        for statement in &mut function.body {
            let StatementKind::Let(_, Rvalue::Call(Callee::Function(callee), arguments)) =
                &mut statement.kind
            else {
                continue;
            };
            for (index, argument) in arguments.iter_mut().enumerate() {
                if let Argument::Owned(value) = argument
                    && is_borrowed(*callee, index)
                {
                    *argument = Argument::Borrowed(value.clone());
                }
            }
        }
    }
}

impl<'a> Flows<'a> {
    fn of(program: &'a Program) -> Flows<'a> {
        let sizes = || program.functions.iter().map(|function| function.locals.len());
        let mut flows = Flows {
            program,
            demands: sizes().map(|size| vec![Demand::Read; size]).collect(),
            sources: sizes().map(|size| vec![Vec::new(); size]).collect(),
            raised: Vec::new(),
        };
        for (id, function) in program.functions.iter().enumerate() {
            for statement in &function.body {
                flows.record(FunctionId(id), function, &statement.kind);
            }
        }
        flows
    }

    fn record(&mut self, id: FunctionId, function: &Function, statement: &StatementKind) {
        if let Some(local) = statement.defined().filter(|local| local.0 < function.parameter_count)
        {
            self.raised.push(((id, local), Demand::Changed));
        }
        let mut keeps_operands = false;
        match statement {
            StatementKind::Let(local, Rvalue::Use(value)) => self.connect((id, *local), id, value),
            StatementKind::Let(_, Rvalue::Call(Callee::Function(callee), arguments)) => {
                for (index, argument) in arguments.iter().enumerate() {
                    if let Argument::Owned(value) = argument {
                        self.connect((*callee, Local(index)), id, value);
                    }
                }
            }
            StatementKind::Let(local, Rvalue::Aggregate(_, parts)) => {
                parts.iter().for_each(|part| self.connect((id, *local), id, part));
                self.own_boxes_like(id, function, function.variable(*local).ty);
                keeps_operands = true;
            }
            _ => keeps_operands = true,
        }
        statement.visit_places(|place, access| {
            if access.changes_value() || access == Access::Unshare {
                self.raised.push(((id, place.local), Demand::Changed));
            } else if access == Access::Consume && keeps_operands && place.path.is_empty() {
                self.raised.push(((id, place.local), Demand::Kept));
            }
        });
    }

    fn own_boxes_like(&mut self, id: FunctionId, function: &Function, built: Type) {
        let shapes = &self.program.shapes;
        let is_alike = |ty: Type| shapes.types.present(ty).unwrap_or(ty) == built;
        if shapes.is_boxed(built) && is_alike(function.result) {
            let parameters = (0..function.parameter_count).map(Local);
            let alike = parameters.filter(|&local| is_alike(function.variable(local).ty));
            self.raised.extend(alike.map(|local| ((id, local), Demand::Changed)));
        }
    }

    fn connect(&mut self, (function, local): Node, source_function: FunctionId, value: &Operand) {
        let Program { shapes, functions, .. } = self.program;
        if let Some(place) = value.place()
            && shapes.is_counted(functions[function.0].variable(local).ty)
            && shapes.is_counted(shapes.place_type(&functions[source_function.0], place))
        {
            let threshold = if place.path.is_empty() { Demand::Kept } else { Demand::Changed };
            let source = Source { node: (source_function, place.local), threshold };
            self.sources[function.0][local.0].push(source);
        }
    }

    fn solve(mut self) -> Vec<Vec<Demand>> {
        while let Some(((function, local), demand)) = self.raised.pop() {
            let known = &mut self.demands[function.0][local.0];
            if *known < demand {
                *known = demand;
                let sources = self.sources[function.0][local.0].iter();
                let affected = sources.filter(|source| demand >= source.threshold);
                self.raised.extend(affected.map(|source| (source.node, demand)));
            }
        }
        self.demands
    }
}

//! The function under construction.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Unit;
use crate::mir::*;
use crate::source::Span;
use crate::tree::{self, Domain, Expr, LocalId, Mode, Origin, Primitive, Relation};
use crate::types::Type;

pub(super) struct Builder<'u, 'a> {
    pub unit: &'u mut Unit<'a>,
    pub function: Function,
    /// The source of the statements being emitted.
    pub span: Span,
    pub loops: Vec<LoopTargets>,
    /// Named variables to keep alive for a debugger, innermost last.
    pub in_scope: Vec<Local>,
    pub global_names: FxHashMap<GlobalId, Local>,
    /// Statements that control cannot reach are dropped as they are emitted.
    pub reachable: bool,
    jumped_to: FxHashSet<Label>,
}

#[derive(Clone, Copy)]
pub(super) struct LoopTargets {
    pub next: Label,
    pub exit: Label,
    pub scope_depth: usize,
}

/// The locals of the typed tree keep their numbers.
pub(super) fn local(id: LocalId) -> Local {
    Local(id.0 as usize)
}

fn variable(local: &tree::Local) -> Variable {
    Variable {
        name: local.name.clone(),
        ty: local.ty,
        span: local.span,
        mutable: local.mode != Mode::Immutable,
        holding: if local.mode == Mode::InOut { Holding::InOut } else { Holding::Owned },
    }
}

impl<'u, 'a> Builder<'u, 'a> {
    pub fn new(unit: &'u mut Unit<'a>, source: &tree::Function) -> Builder<'u, 'a> {
        let function = Function {
            name: source.name.clone(),
            origin: source.origin,
            span: source.span,
            parameter_count: source.parameter_count,
            locals: source.locals.iter().map(variable).collect(),
            labels: Vec::new(),
            result: source.result,
            body: Vec::new(),
            called_by_value: false,
            takes_site: false,
            is_mostly_cold: false,
            parallel: None,
            follows_deep_values: false,
        };
        Builder {
            unit,
            function,
            span: source.span,
            loops: Vec::new(),
            in_scope: Vec::new(),
            global_names: FxHashMap::default(),
            reachable: true,
            jumped_to: FxHashSet::default(),
        }
    }

    pub fn lower_body(mut self, body: &Expr) -> Function {
        (0..self.function.parameter_count).for_each(|index| self.declare(Local(index)));
        self.span =
            if self.function.result == Type::VOID { last_character(body.span) } else { body.span };
        self.lower_return(body);
        self.function
    }

    /// Replaces the body with a call of `target`; see [`Unit::adapter`].
    pub fn lower_adapter(mut self, target: FunctionId) -> Function {
        let function = &mut self.function;
        function.name.push_str(".value");
        (function.origin, function.called_by_value) = (Origin::Library, true);
        function.locals.truncate(function.parameter_count);
        function.locals[0].holding = Holding::Captured;
        let environment = function.locals[0].ty;
        let mut arguments =
            vec![Argument::Owned(self.evaluate(environment, Rvalue::Use(Local(0).into())))];
        let others = 1..self.function.parameter_count;
        arguments.extend(others.map(|index| Argument::Owned(Local(index).into())));
        let call = Rvalue::Call(Callee::Function(target), arguments);
        let result = self.evaluate(self.function.result, call);
        self.emit(match self.function.result {
            Type::NEVER => StatementKind::Unreachable,
            _ => StatementKind::Return(result),
        });
        self.function
    }

    pub fn emit(&mut self, kind: StatementKind) {
        if self.reachable {
            self.jumped_to.extend(kind.targets());
            self.reachable = kind.falls_through();
            let span = (self.function.origin == Origin::User).then_some(self.span);
            self.function.body.push(Statement { kind, span });
        }
    }

    /// Runs `lower` with `span` as the source of what it emits.
    pub fn at<T>(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.span, span);
        let result = lower(self);
        self.span = outer;
        result
    }

    pub fn place_label(&mut self, label: Label) {
        if self.jumped_to.contains(&label) {
            self.reachable = true;
            self.emit(StatementKind::Label(label));
        }
    }

    pub fn branch(&mut self, condition: Operand, then: Label, otherwise: Label) {
        self.emit(match condition.as_integer() {
            Some(known) => StatementKind::Jump(if known != 0 { then } else { otherwise }),
            None => StatementKind::Branch { condition, then, otherwise, likely: false },
        });
    }

    /// Goes on if the condition holds.
    pub fn require(&mut self, condition: Operand, name: &'static str, otherwise: Label) {
        let then = self.function.add_label(name);
        self.branch(condition, then, otherwise);
        self.place_label(then);
    }

    pub fn set(&mut self, local: Local, value: Operand) {
        self.emit(StatementKind::Let(local, Rvalue::Use(value)));
    }

    pub fn temporary(&mut self, ty: Type, rvalue: Rvalue) -> Local {
        let temporary = self.function.add_temporary(ty);
        self.emit(StatementKind::Let(temporary, rvalue));
        temporary
    }

    pub fn evaluate(&mut self, ty: Type, rvalue: Rvalue) -> Operand {
        match rvalue {
            Rvalue::Use(constant @ Operand::Constant(_)) => constant,
            rvalue => self.temporary(ty, rvalue).into(),
        }
    }

    pub fn wrapping(
        &mut self,
        ty: Type,
        primitive: Primitive,
        a: &Operand,
        b: &Operand,
    ) -> Operand {
        self.evaluate(ty, Rvalue::Binary(primitive, a.clone(), b.clone(), Overflow::Wrap))
    }

    pub fn compare(&mut self, ty: Type, a: &Operand, relation: Relation, b: &Operand) -> Operand {
        let domain = if ty.is_signed() { Domain::Signed } else { Domain::Unsigned };
        self.wrapping(Type::BOOL, Primitive::Compare(domain, relation), a, b)
    }

    pub fn declare(&mut self, local: Local) {
        let (options, variable) = (self.unit.options, self.function.variable(local));
        let is_named =
            variable.name.is_some() || self.unit.shapes.holds_captures(&self.function, local);
        let visible = is_named && self.function.origin == Origin::User;
        if options.debug && !options.optimize && visible {
            self.in_scope.push(local);
        }
    }

    /// Keeps alive, up to here, the variables declared since `in_scope` had this length.
    pub fn keep_alive(&mut self, scope_depth: usize) {
        for index in scope_depth..self.in_scope.len() {
            self.emit(StatementKind::KeepAlive(self.in_scope[index].into()));
        }
    }

    pub fn scoped(&mut self, lower: impl FnOnce(&mut Self)) {
        let depth = self.in_scope.len();
        lower(self);
        self.keep_alive(depth);
        self.in_scope.truncate(depth);
    }
}

/// The closing brace of a block, where a debugger shows what happens as it ends.
pub(super) fn last_character(span: Span) -> Span {
    Span { start: span.end.saturating_sub(1).max(span.start), ..span }
}

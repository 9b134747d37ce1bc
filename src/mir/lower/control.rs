//! Statements, blocks and branches.

use super::builder::{Builder, last_character, local};
use crate::mir::*;
use crate::tree::{Expr, ExprKind, Primitive};
use crate::types::Type;

impl Builder<'_, '_> {
    /// Evaluates `expr` into `destination`, which it must not mention, or else for its effects.
    pub fn lower_into(&mut self, destination: Option<Local>, expr: &Expr) {
        self.at(expr.span, |this| {
            let has_value = expr.ty != Type::VOID && expr.ty != Type::NEVER;
            this.lower_kind(destination.filter(|_| has_value), expr);
            this.stop_if_never(expr);
            if let Some(local) = destination.filter(|_| !has_value) {
                this.set(local, Operand::Constant(Constant::Zero(Type::VOID)));
            }
        });
    }

    fn lower_kind(&mut self, destination: Option<Local>, expr: &Expr) {
        match &expr.kind {
            ExprKind::Let(id, value) => {
                self.lower_into(Some(local(*id)), value);
                self.declare(local(*id));
            }
            ExprKind::Assign(targets, values) => self.assign(targets, values),
            ExprKind::Update(update) => self.update(update),
            ExprKind::Block(items) => self.block(destination, items),
            ExprKind::If(branches, otherwise) => self.conditional(destination, branches, otherwise),
            ExprKind::Match(value, arms) => self.match_arms(destination, value, arms),
            ExprKind::Matches(..) => self.condition_value(destination, expr),
            ExprKind::While { condition, body } => self.while_loop(condition, body),
            ExprKind::ForRange(range) => self.range_loop(range),
            ExprKind::ForEach { index, element, array, body } => {
                self.array_loop(index.map(local), local(*element), array, body);
            }
            ExprKind::Alias(id, path) => self.show_alias(local(*id), path),
            ExprKind::Jump { leaves, outward } => self.jump(*leaves, *outward),
            ExprKind::Return(value) => self.lower_return(value),
            _ => match (self.rvalue(expr), destination) {
                (Rvalue::Use(_), None) => {}
                (rvalue, None) => _ = self.temporary(expr.ty, rvalue),
                (rvalue, Some(local)) => self.emit(StatementKind::Let(local, rvalue)),
            },
        }
    }

    /// The copy holds no count, which would make the next write to the place copy it.
    fn show_alias(&mut self, alias: Local, path: &Expr) {
        if !self.in_scope.contains(&alias) {
            self.declare(alias);
        }
        if self.in_scope.contains(&alias) {
            self.function.locals[alias.0].holding = Holding::Borrowed;
            let value = Operand::Copy(self.read_path(path));
            self.emit(StatementKind::Let(alias, Rvalue::Borrow(value)));
        }
    }

    fn jump(&mut self, leaves: bool, outward: usize) {
        let targets = self.loops[self.loops.len() - 1 - outward];
        self.keep_alive(targets.scope_depth);
        self.emit(StatementKind::Jump(if leaves { targets.exit } else { targets.next }));
    }

    pub fn lower_return(&mut self, value: &Expr) {
        let result = if self.function.result == Type::VOID {
            self.lower_into(None, value);
            Operand::Constant(Constant::Zero(Type::VOID))
        } else {
            self.operand(value)
        };
        self.keep_alive(0);
        self.emit(StatementKind::Return(result));
    }

    fn block(&mut self, destination: Option<Local>, items: &[Expr]) {
        self.span = last_character(self.span);
        self.scoped(|this| {
            for (index, item) in items.iter().enumerate() {
                this.lower_into(destination.filter(|_| index + 1 == items.len()), item);
            }
        });
    }

    fn conditional(&mut self, into: Option<Local>, branches: &[(Expr, Expr)], otherwise: &Expr) {
        let end = self.function.add_label("if.end");
        let does_nothing = into.is_none() && is_empty(otherwise);
        for (index, (condition, body)) in branches.iter().enumerate() {
            let is_last = does_nothing && index + 1 == branches.len();
            let next = if is_last { end } else { self.function.add_label("if.else") };
            self.scoped(|this| {
                this.require_condition(condition, "if.then", next);
                this.lower_into(into, body);
            });
            if !is_last {
                self.at(last_character(body.span), |this| this.emit(StatementKind::Jump(end)));
                self.place_label(next);
            }
        }
        self.lower_into(into, otherwise);
        self.place_label(end);
    }

    /// Goes on, in a block called `name`, if the condition holds.
    pub fn require_condition(&mut self, condition: &Expr, name: &'static str, otherwise: Label) {
        let then = self.function.add_label(name);
        self.jump_on(condition, then, otherwise);
        self.place_label(then);
    }

    /// Logical operators become jumps, so that later passes see which tests guard a statement.
    fn jump_on(&mut self, condition: &Expr, then: Label, otherwise: Label) {
        self.at(condition.span, |this| match &condition.kind {
            ExprKind::Unary(Primitive::Not, inner) => this.jump_on(inner, otherwise, then),
            ExprKind::Matches(value, pattern) => {
                let place = this.stable_place(value);
                this.test_pattern(pattern, place, otherwise);
                this.emit(StatementKind::Jump(then));
            }
            ExprKind::If(branches, last) => {
                for (test, value) in branches {
                    this.jump_on_branch(test, value, last, branches.len() == 1, [then, otherwise]);
                }
                this.jump_on(last, then, otherwise);
            }
            _ => {
                let value = this.operand(condition);
                this.branch(value, then, otherwise);
            }
        });
    }

    fn jump_on_branch(
        &mut self,
        test: &Expr,
        value: &Expr,
        last: &Expr,
        only: bool,
        to: [Label; 2],
    ) {
        let known = |expr: &Expr| match expr.kind {
            ExprKind::Integer(truth) => Some(to[usize::from(truth == 0)]),
            _ => None,
        };
        let (holds, fails) = (self.function.add_label("and"), self.function.add_label("or"));
        self.jump_on(
            test,
            known(value).unwrap_or(holds),
            known(last).filter(|_| only).unwrap_or(fails),
        );
        self.place_label(holds);
        self.jump_on(value, to[0], to[1]);
        self.place_label(fails);
    }

    fn condition_value(&mut self, destination: Option<Local>, condition: &Expr) {
        let (fails, end) = (self.function.add_label("false"), self.function.add_label("test.end"));
        self.require_condition(condition, "true", fails);
        for (truth, next) in [(true, fails), (false, end)] {
            if let Some(local) = destination {
                self.set(local, Operand::bool(truth));
            }
            self.emit(StatementKind::Jump(end));
            self.place_label(next);
        }
    }
}

fn is_empty(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Block(items) => items.is_empty(),
        other => matches!(other, ExprKind::Zero),
    }
}

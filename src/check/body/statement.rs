//! Blocks, declarations and `if`.

use super::Body;
use super::aliases::Aliases;
use super::stores::example;
use crate::check::errors;
use crate::source::Span;
use crate::syntax::ast::{self, PatternKind, StatementKind};
use crate::tree::{Expr, ExprKind, Mode, node};
use crate::types::{Type, TypeKind};

/// Whether an expression is `[]`, `{}` or `null`, which say nothing of what they may hold.
pub fn is_blank(value: &ast::Expr) -> bool {
    match &value.kind {
        ast::ExprKind::Array(elements) => elements.is_empty(),
        ast::ExprKind::Map(entries) => entries.is_empty(),
        ast::ExprKind::Literal(literal) => *literal == ast::Literal::Null,
        ast::ExprKind::Group(inner) => is_blank(inner),
        _ => false,
    }
}

impl<'a> Body<'_, 'a> {
    pub fn block(&mut self, block: &'a ast::Block) -> Expr {
        let statements = self.statements(&block.statements);
        node::block(statements, self.statement_type(), block.span)
    }

    /// The type of a statement that ends here.
    pub fn statement_type(&self) -> Type {
        if self.flow.is_reachable { Type::VOID } else { Type::NEVER }
    }

    pub fn statements(&mut self, statements: &'a [ast::Statement]) -> Vec<Expr> {
        let mut code = Vec::with_capacity(statements.len());
        for (at, statement) in statements.iter().enumerate() {
            let was_reachable = self.flow.is_reachable;
            self.nested(1, statement.span, |this| this.statement(statement, &mut code));
            let flow = &self.flow;
            if was_reachable && !flow.is_reachable && !flow.depends_on_types {
                self.warn_of_unreachable(statement, &statements[at + 1..]);
            }
        }
        code
    }

    fn warn_of_unreachable(&mut self, cause: &ast::Statement, rest: &[ast::Statement]) {
        let (Some(first), Some(last)) = (rest.first(), rest.last()) else { return };
        // A `return` after a call or loop that never ends is a common precaution.
        let is_precaution = matches!(
            (&cause.kind, &first.kind),
            (StatementKind::Expr(_) | StatementKind::While { .. }, StatementKind::Return(_))
        );
        if !is_precaution && !matches!(first.kind, StatementKind::Error) {
            self.report(errors::unreachable(first.span.to(last.span), cause.span));
        }
    }

    fn statement(&mut self, statement: &'a ast::Statement, code: &mut Vec<Expr>) {
        let span = statement.span;
        let checked = match &statement.kind {
            StatementKind::Let { mutable, pattern, ty, value, otherwise } => {
                let ty = ty.as_ref().map(|ty| self.written_type(ty));
                return match (value, otherwise) {
                    (Some(value), Some(otherwise)) => {
                        code.push(self.let_else(pattern, ty, value, otherwise))
                    }
                    (Some(value), None) => self.declaration(*mutable, pattern, ty, value, code),
                    (None, _) => self.declaration_without_value(*mutable, pattern, ty),
                };
            }
            StatementKind::Expr(value) => self.discarded(value),
            StatementKind::Step { target, step, operator } => {
                self.step(target, ast::Operator { op: *step, span: *operator })
            }
            StatementKind::If { branches, otherwise } => {
                self.if_statement(branches, otherwise.as_ref(), span)
            }
            StatementKind::While { label, branch } => self.while_loop(label.as_ref(), branch, span),
            StatementKind::For(syntax) => match syntax.parallel {
                Some(keyword) => self.parallel_for(syntax, keyword, span),
                None => self.for_loop(syntax, span),
            },
            StatementKind::Block(block) => self.block(block),
            StatementKind::Break(label) => self.jump(true, label.as_ref(), span),
            StatementKind::Continue(label) => self.jump(false, label.as_ref(), span),
            StatementKind::Return(value) => self.return_statement(value.as_ref(), span),
            StatementKind::Error => {
                (self.is_broken, self.has_syntax_error) = (true, true);
                node::invalid(span)
            }
        };
        code.push(checked);
    }

    fn declaration(
        &mut self,
        mutable: bool,
        pattern: &'a ast::Pattern,
        ty: Option<Type>,
        syntax: &'a ast::Expr,
        code: &mut Vec<Expr>,
    ) {
        let name = if let PatternKind::Name(name) = &pattern.kind { Some(name) } else { None };

        let hint = ty.or_else(|| self.solution(name?));
        let mut value = self.value(syntax, hint);
        if let Some(ty) = ty {
            value = self.convert(value, ty, syntax.span);
        }
        let Some(name) = name else {
            value.ty = ty.filter(|_| value.ty == Type::ERROR).unwrap_or(value.ty);
            return self.destructure(pattern, value, code);
        };
        if ty.is_none() && !mutable && is_blank(syntax) {
            value = self.fail(errors::blank_let(name, example(self.types.kind(value.ty))));
        }
        code.push(match ty {
            Some(ty) => {
                let id = self.declare(name, ty);
                node::bind(self.variables[id].local, value, name.span)
            }
            None => self.initialize(name, value, is_blank(syntax)),
        });
    }

    /// Declares a variable that takes its type from `value`.
    pub fn initialize(&mut self, name: &'a ast::Name, value: Expr, needs_store: bool) -> Expr {
        let id = match self.names.binding(self.names.declared_by(name)).mode {
            Mode::Immutable => self.declare(name, value.ty),
            _ => self.declare_inferred(name, value.ty, needs_store),
        };
        let value = self.convert(value, self.variables[id].ty, name.span);
        node::bind(self.variables[id].local, value, name.span)
    }

    fn declaration_without_value(
        &mut self,
        mutable: bool,
        pattern: &'a ast::Pattern,
        ty: Option<Type>,
    ) {
        let (PatternKind::Name(name), true) = (&pattern.kind, mutable) else {
            let value = self.fail(errors::let_without_value(pattern.span));
            return self.destructure(pattern, value, &mut Vec::new());
        };
        let id = match ty {
            Some(ty) => self.declare(name, ty),
            None => self.declare_inferred(name, Type::NEVER, true),
        };
        self.flow.declare_unassigned(id);
    }

    /// Binds the names of a pattern that cannot fail.
    pub fn destructure(&mut self, pattern: &'a ast::Pattern, value: Expr, code: &mut Vec<Expr>) {
        match &pattern.kind {
            PatternKind::Name(name) => code.push(self.initialize(name, value, false)),
            PatternKind::Wildcard => code.push(value),
            PatternKind::Tuple(members) => {
                let types = self.tuple_members(value.ty, members.len(), pattern.span);
                let whole = self.hold(value, code);
                for (index, (member, ty)) in members.iter().zip(types).enumerate() {
                    let part = match whole.ty {
                        Type::NEVER => whole.clone(),
                        _ => node::field(whole.clone(), index, ty, member.span),
                    };
                    self.destructure(member, part, code);
                }
            }
            refutable => {
                if !matches!(refutable, PatternKind::Error) && !self.has_syntax_error {
                    self.report(errors::refutable(pattern.span));
                }
                self.bind_pattern(pattern, Type::ERROR);
            }
        }
    }

    /// The types of the members of a tuple that is taken apart into `count`.
    pub fn tuple_members(&mut self, ty: Type, count: usize, span: Span) -> Vec<Type> {
        match self.types.kind(ty) {
            TypeKind::Tuple(members) if members.len() == count => members.clone(),
            TypeKind::Never | TypeKind::Error => vec![ty; count],
            _ => {
                let hint = self.unwrap_hint(ty);
                self.report(
                    errors::not_a_tuple(&self.types.name(ty), count, span).maybe_hint(hint),
                );
                vec![Type::ERROR; count]
            }
        }
    }

    fn if_statement(
        &mut self,
        branches: &'a [ast::Branch],
        otherwise: Option<&'a ast::Block>,
        span: Span,
    ) -> Expr {
        let start = self.flow.fork();
        let (mut checked, mut outcomes) = (Vec::new(), Vec::new());
        for branch in branches {
            let (condition, aliases) = self.condition(&branch.condition);
            let fork = self.flow.fork();
            let body = self.block(&branch.body);
            checked.push((condition, self.with_aliases(&aliases, body)));
            outcomes.push(self.flow.outcome(start));
            self.flow.rewind(fork);
        }
        let otherwise = otherwise.map_or_else(|| node::nothing(span), |block| self.block(block));
        outcomes.push(self.flow.outcome(start));
        self.flow.merge(start, outcomes);
        node::expr(ExprKind::If(checked, Box::new(otherwise)), Type::VOID, span)
    }

    /// The test of an `if` or `while`.
    pub fn condition(&mut self, condition: &'a ast::Condition) -> (Expr, Aliases) {
        match condition {
            ast::Condition::Expr(syntax) => (self.truth(syntax), Aliases::default()),
            ast::Condition::Let { pattern, value, .. } => {
                let subject = self.subject(value);
                self.conditional_binding(pattern, subject, value.span)
            }
        }
    }

    fn jump(&mut self, leaves: bool, label: Option<&ast::Name>, span: Span) -> Expr {
        match self.flow.jump(leaves, label) {
            Some(outward) => node::expr(ExprKind::Jump { leaves, outward }, Type::NEVER, span),
            // `resolve` has reported it.
            None => node::invalid(span),
        }
    }
}

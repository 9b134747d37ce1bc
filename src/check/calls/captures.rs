//! Finds the names that a closure uses but does not declare. Its type holds their values, so they
//! must be known before its body can be checked.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::ast::{self, ExprKind, PatternKind, StatementKind};

/// The first mention of each such name, in source order.
pub fn free_names(closure: &ast::Closure) -> Vec<&ast::Name> {
    let mut walk = Walk::default();
    walk.closure(closure);
    walk.free
}

#[derive(Default)]
struct Walk<'a> {
    /// The names of the open scopes, innermost last, and how often each is among them.
    declared: Vec<&'a str>,
    counts: FxHashMap<&'a str, usize>,
    free: Vec<&'a ast::Name>,
    seen: FxHashSet<&'a str>,
}

impl<'a> Walk<'a> {
    fn declare(&mut self, name: &'a ast::Name) {
        self.declared.push(&name.text);
        *self.counts.entry(&name.text).or_default() += 1;
    }

    fn mention(&mut self, name: &'a ast::Name) {
        let is_declared = self.counts.get(name.text.as_str()).is_some_and(|&count| count > 0);
        if !is_declared && self.seen.insert(&name.text) {
            self.free.push(name);
        }
    }

    fn scoped(&mut self, work: impl FnOnce(&mut Self)) {
        let outer = self.declared.len();
        work(self);
        for name in self.declared.drain(outer..) {
            self.counts.entry(name).and_modify(|count| *count -= 1);
        }
    }

    fn closure(&mut self, closure: &'a ast::Closure) {
        self.scoped(|this| {
            closure.parameters.iter().for_each(|parameter| this.declare(&parameter.name));
            this.expr(&closure.body);
        });
    }

    fn pattern(&mut self, pattern: &'a ast::Pattern) {
        match &pattern.kind {
            PatternKind::Name(name) => self.declare(name),
            PatternKind::Present(inner) => self.pattern(inner),
            PatternKind::Range { low, high, .. } => self.exprs([&**low, high]),
            PatternKind::Tuple(parts)
            | PatternKind::Alternatives(parts)
            | PatternKind::Variant { payload: Some(parts), .. } => {
                parts.iter().for_each(|part| self.pattern(part));
            }
            _ => {}
        }
    }

    fn block(&mut self, statements: &'a [ast::Statement], value: Option<&'a ast::Expr>) {
        self.scoped(|this| {
            statements.iter().for_each(|statement| this.statement(statement));
            this.exprs(value);
        });
    }

    fn branch(&mut self, branch: &'a ast::Branch) {
        self.scoped(|this| {
            match &branch.condition {
                ast::Condition::Expr(condition) => this.expr(condition),
                ast::Condition::Let { pattern, value, .. } => {
                    this.expr(value);
                    this.pattern(pattern);
                }
            }
            this.block(&branch.body.statements, None);
        });
    }

    fn statement(&mut self, statement: &'a ast::Statement) {
        match &statement.kind {
            StatementKind::Let { pattern, value, otherwise, .. } => {
                self.exprs(value);
                otherwise.iter().for_each(|block| self.block(&block.statements, None));
                self.pattern(pattern);
            }
            StatementKind::Expr(value) | StatementKind::Step { target: value, .. } => {
                self.expr(value)
            }
            StatementKind::If { branches, otherwise } => {
                branches.iter().for_each(|branch| self.branch(branch));
                otherwise.iter().for_each(|block| self.block(&block.statements, None));
            }
            StatementKind::While { branch, .. } => self.branch(branch),
            StatementKind::For(syntax) => self.scoped(|this| {
                match &syntax.source {
                    ast::ForSource::Range { start, end, step, .. } => {
                        this.exprs([start, end].into_iter().chain(step));
                    }
                    ast::ForSource::Collection(source) => this.expr(source),
                }
                this.pattern(&syntax.first);
                syntax.second.iter().for_each(|pattern| this.pattern(pattern));
                this.block(&syntax.body.statements, None);
            }),
            StatementKind::Block(block) => self.block(&block.statements, None),
            StatementKind::Return(value) => self.exprs(value),
            StatementKind::Break(_) | StatementKind::Continue(_) | StatementKind::Error => {}
        }
    }

    fn exprs(&mut self, all: impl IntoIterator<Item = &'a ast::Expr>) {
        all.into_iter().for_each(|syntax| self.expr(syntax));
    }

    fn expr(&mut self, syntax: &'a ast::Expr) {
        match &syntax.kind {
            ExprKind::Path(path) if path.qualifiers.is_empty() => self.mention(&path.name),
            ExprKind::Closure(closure) => self.closure(closure),
            ExprKind::Block { statements, value } => self.block(statements, value.as_deref()),
            ExprKind::Match { subject, arms } => {
                self.expr(subject);
                for arm in arms {
                    self.scoped(|this| {
                        this.pattern(&arm.pattern);
                        this.exprs(arm.guard.iter().chain([&arm.body]));
                    });
                }
            }
            ExprKind::Format(parts) => {
                for part in parts {
                    if let ast::FormatPart::Field { value, counts, .. } = part {
                        self.exprs([value].into_iter().chain(counts));
                    }
                }
            }
            ExprKind::OptionalLink { optional: left, link: right, .. }
            | ExprKind::Range { start: left, end: right, .. } => self.exprs([&**left, right]),
            ExprKind::Array(parts)
            | ExprKind::Tuple(parts)
            | ExprKind::New { sizes: parts, .. } => {
                self.exprs(parts);
            }
            ExprKind::Map(entries) => {
                self.exprs(entries.iter().flat_map(|(key, value)| [key, value]))
            }
            ExprKind::Struct { fields, .. } => self.exprs(fields.iter().map(|(_, value)| value)),
            ExprKind::Call { callee: first, arguments }
            | ExprKind::MethodCall { receiver: first, arguments, .. } => {
                self.exprs([&**first].into_iter().chain(arguments));
            }
            ExprKind::Group(inner)
            | ExprKind::InOut(inner)
            | ExprKind::Try(inner)
            | ExprKind::Field { base: inner, .. }
            | ExprKind::Unary { operand: inner, .. }
            | ExprKind::Cast { operand: inner, .. }
            | ExprKind::DynamicCast { operand: inner, .. } => self.expr(inner),
            ExprKind::Index { base: left, index: right }
            | ExprKind::Binary { left, right, .. }
            | ExprKind::Assign { target: left, value: right, .. } => self.exprs([&**left, right]),
            ExprKind::Slice { base, start, end, .. } => {
                self.exprs([base].into_iter().chain(start).chain(end).map(|part| &**part));
            }
            ExprKind::Chain { first, links } => {
                self.exprs([&**first].into_iter().chain(links.iter().map(|(_, operand)| operand)));
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                self.exprs([&**condition, then, otherwise]);
            }
            ExprKind::Path(_) | ExprKind::Literal(_) | ExprKind::Error => {}
        }
    }
}

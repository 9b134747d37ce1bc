//! Blocks, statements and the arms of `match`.

use super::layout::{Piece, Scope};
use super::writer::Writer;
use crate::syntax::ast::{
    Arm, Branch, Condition, Expr, ExprKind, For, ForSource, Name, Pattern, PatternKind, Statement,
    StatementKind,
};

impl Writer<'_> {
    pub fn block(&mut self, statements: &[Statement]) {
        self.block_with_value(statements, None);
    }

    pub fn block_with_value(&mut self, statements: &[Statement], value: Option<&Expr>) {
        self.braces(|writer| {
            if writer.at(";") {
                writer.new_line();
                writer.semicolons();
            }
            for statement in statements {
                writer.new_line();
                writer.statement(statement);
                writer.semicolons();
            }
            if let Some(value) = value {
                writer.new_line();
                writer.expression(value);
            }
        });
    }

    /// The `;` that ends a statement or item, if it needs one, and any that are to spare.
    pub fn semicolons(&mut self) {
        while self.at(";") {
            self.token();
        }
    }

    pub fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Let { pattern, ty, value, otherwise, .. } => {
                self.keyword();
                self.plain(ty.as_ref().map_or(pattern.span, |ty| ty.span));
                value.iter().for_each(|value| self.initializer(value));
                if let Some(otherwise) = otherwise {
                    self.spaced();
                    self.block(&otherwise.statements);
                }
            }
            StatementKind::Expr(value) => self.expression(value),
            StatementKind::Step { target, .. } => {
                self.expression(target);
                self.token();
            }
            StatementKind::If { branches, otherwise } => {
                for (index, branch) in branches.iter().enumerate() {
                    if index > 0 {
                        self.spaced();
                    }
                    self.branch(branch);
                }
                if let Some(otherwise) = otherwise {
                    self.spaced();
                    self.block(&otherwise.statements);
                }
            }
            StatementKind::While { label, branch } => {
                self.label(label);
                self.branch(branch);
            }
            StatementKind::For(each) => self.for_loop(each),
            StatementKind::Block(block) => self.block(&block.statements),
            StatementKind::Return(Some(value)) => {
                self.keyword();
                self.expression(value);
            }
            StatementKind::Break(Some(label)) | StatementKind::Continue(Some(label)) => {
                self.plain(label.span)
            }
            StatementKind::Break(None)
            | StatementKind::Continue(None)
            | StatementKind::Return(None) => self.token(),
            StatementKind::Error => unreachable!("only a file without errors is formatted"),
        }
    }

    fn label(&mut self, label: &Option<Name>) {
        if label.is_some() {
            self.token();
            self.keyword();
        }
    }

    fn branch(&mut self, branch: &Branch) {
        self.keyword();
        match &branch.condition {
            // Below a condition of several lines, the `{` takes its own, to set the body apart.
            Condition::Expr(condition @ Expr { kind: ExprKind::Binary { .. }, .. }) => {
                self.scope(Scope::Group, |writer| {
                    writer.expression(condition);
                    writer.line(Piece::Line);
                });
            }
            Condition::Expr(condition) => self.expression(condition),
            Condition::Let { pattern, value, .. } => {
                self.maybe_in_parentheses(self.at("("), |writer| {
                    writer.keyword();
                    writer.plain(pattern.span);
                    writer.spaced();
                    writer.expression(value);
                })
            }
        }
        self.space();
        self.block(&branch.body.statements);
    }

    /// The tree has no node for the parentheses that a header may have.
    fn maybe_in_parentheses(&mut self, present: bool, write: impl FnOnce(&mut Self)) {
        if !present {
            return write(self);
        }
        self.token();
        write(self);
        self.token();
    }

    fn for_loop(&mut self, each: &For) {
        self.label(&each.label);
        if each.parallel.is_some() {
            self.keyword();
        }
        self.keyword();
        self.maybe_in_parentheses(self.position() < each.first.span.start as usize, |writer| {
            writer.plain(each.second.as_ref().unwrap_or(&each.first).span);
            writer.spaced();
            match &each.source {
                ForSource::Collection(collection) => writer.expression(collection),
                ForSource::Range { start, end, step, .. } => {
                    writer.range(start, end, step.as_ref())
                }
            }
        });
        self.space();
        self.block(&each.body.statements);
    }

    pub fn range(&mut self, start: &Expr, end: &Expr, step: Option<&Expr>) {
        self.maybe_in_parentheses(self.position() < start.span.start as usize, |writer| {
            writer.expression(start);
            writer.token();
            writer.expression(end);
        });
        if let Some(step) = step {
            self.spaced();
            self.expression(step);
        }
    }

    pub fn arms(&mut self, arms: &[Arm]) {
        self.braces(|writer| {
            for arm in arms {
                writer.new_line();
                writer.arm(arm);
            }
        });
    }

    fn arm(&mut self, arm: &Arm) {
        if self.at("|") {
            self.keyword();
        }
        self.alternatives(&arm.pattern);
        if let Some(guard) = &arm.guard {
            self.spaced();
            self.expression(guard);
        }
        self.arrow_body(&arm.body);
        if self.at_last_comma() || self.at("}") {
            let is_block = matches!(arm.body.kind, ExprKind::Block { .. }) && self.previous == "}";
            self.replace_last_comma((!is_block).then_some(Piece::Text(",")));
        } else if self.at(",") || self.at(";") {
            self.token();
        }
    }

    /// As many alternatives to a line as fit.
    fn alternatives(&mut self, pattern: &Pattern) {
        match &pattern.kind {
            PatternKind::Alternatives(patterns) if patterns[0].span.start == pattern.span.start => {
                self.plain(patterns[0].span);
                for alternative in &patterns[1..] {
                    self.scope(Scope::Group, |writer| writer.line(Piece::Line));
                    self.keyword();
                    self.plain(alternative.span);
                }
            }
            _ => self.plain(pattern.span),
        }
    }
}

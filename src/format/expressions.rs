//! Expressions.

use super::layout::{Piece, Scope};
use super::writer::{List, Writer};
use crate::rules::{BinaryOp, Precedence};
use crate::syntax::ast::{Closure, Expr, ExprKind, Operator, Statement, StatementKind};

/// An array is filled if all its elements are literals of at most this many bytes.
const SHORT_LITERAL: u32 = 24;

impl Writer<'_> {
    pub fn expression(&mut self, expression: &Expr) {
        match &expression.kind {
            ExprKind::Literal(_) | ExprKind::Format(_) => {
                self.text_until(expression.span.end as usize)
            }
            ExprKind::Path(_) => self.plain(expression.span),
            ExprKind::Group(inner) => {
                self.token();
                self.expression(inner);
                self.token();
            }
            ExprKind::Array(elements) => {
                let filled = elements.iter().all(is_short_literal);
                self.expressions(if filled { List::Filled } else { List::Plain }, elements);
            }
            ExprKind::Tuple(members) => self.expressions(List::Parenthesized, members),
            ExprKind::Map(entries) => self.list(List::Plain, |writer, index| {
                writer.expression(&entries[index].0);
                writer.entry_value(&entries[index].1);
            }),
            ExprKind::Struct { path, fields } => {
                self.plain(path.span());
                self.space();
                self.list(List::Padded, |writer, index| {
                    writer.token();
                    writer.entry_value(&fields[index].1);
                });
            }
            ExprKind::New { element, sizes } => {
                self.keyword();
                self.plain(element.span);
                sizes.iter().for_each(|size| self.index(size));
            }
            ExprKind::Closure(closure) => self.closure(closure),
            ExprKind::Call { .. }
            | ExprKind::MethodCall { .. }
            | ExprKind::Field { .. }
            | ExprKind::OptionalLink { .. }
            | ExprKind::Index { .. }
            | ExprKind::Slice { .. } => self.postfix(expression),
            ExprKind::Range { start, end, .. } => self.range(start, end, None),
            ExprKind::InOut(operand) | ExprKind::Try(operand) => {
                self.prefix(self.next_text().len(), operand)
            }
            ExprKind::Unary { operator, operand } => {
                self.prefix(operator.span.range().len(), operand)
            }
            ExprKind::Binary { operator, .. } => {
                let level = self.level(operator.op);
                self.hanging(|writer| writer.operands(expression, level));
            }
            ExprKind::Chain { first, links } => self.hanging(|writer| {
                writer.expression(first);
                for (operator, operand) in links {
                    writer.infix(*operator);
                    writer.expression(operand);
                }
            }),
            ExprKind::Conditional { .. } => self.hanging(|writer| writer.conditional(expression)),
            ExprKind::Cast { operand, ty, .. } | ExprKind::DynamicCast { operand, ty, .. } => {
                self.expression(operand);
                self.spaced();
                self.plain(ty.span);
            }
            ExprKind::Assign { target, value, .. } => {
                self.expression(target);
                self.initializer(value);
            }
            ExprKind::Match { subject, arms } => {
                self.keyword();
                self.expression(subject);
                self.space();
                self.arms(arms);
            }
            ExprKind::Block { statements, value } => {
                self.body(expression, statements, value.as_deref())
            }
            ExprKind::Error => unreachable!("only a file without errors is formatted"),
        }
    }

    fn expressions(&mut self, style: List, elements: &[Expr]) {
        self.list(style, |writer, index| writer.expression(&elements[index]));
    }

    /// The `: value` of a map entry or field, which the shorthand `Point { x }` leaves out.
    fn entry_value(&mut self, value: &Expr) {
        if self.at(":") {
            self.keyword();
            self.expression(value);
        }
    }

    /// `= value`. The value moves to the next line only if not even its start fits on this one.
    pub fn initializer(&mut self, value: &Expr) {
        self.space();
        self.token();
        self.hanging(|writer| {
            writer.line(Piece::Line);
            writer.scope(Scope::Hug, |writer| writer.expression(value));
        });
    }

    /// `=> body`, where a run of operators starts on the next line before it breaks.
    pub fn arrow_body(&mut self, body: &Expr) {
        if !matches!(body.kind, ExprKind::Binary { .. } | ExprKind::Conditional { .. }) {
            return self.initializer(body);
        }
        self.space();
        self.token();
        self.hanging(|writer| {
            writer.line(Piece::Line);
            writer.expression(body);
        });
    }

    /// The parser also makes a block of an arm that is one statement, and of the body of a closure
    /// that takes a tuple apart.
    fn body(&mut self, block: &Expr, statements: &[Statement], value: Option<&Expr>) {
        match (statements, value) {
            (_, Some(value)) if value.span == block.span => self.expression(value),
            ([statement], None) if statement.span == block.span => self.statement(statement),
            ([], Some(value)) => self.short_braces(|writer| writer.expression(value)),
            ([statement], None) if is_simple(statement) => self.short_braces(|writer| {
                writer.statement(statement);
                writer.semicolons();
            }),
            _ => self.block_with_value(statements, value),
        }
    }

    fn closure(&mut self, closure: &Closure) {
        self.character();
        for parameter in &closure.parameters {
            self.plain(parameter.span);
            if self.at_comma_before('|') {
                self.replace_last_comma(None);
            } else if self.at(",") {
                self.keyword();
            }
        }
        self.character();
        if let Some(result) = &closure.result {
            self.spaced();
            self.plain(result.span);
        }
        self.space();
        self.expression(&closure.body);
    }

    fn prefix(&mut self, length: usize, operand: &Expr) {
        self.text_until(self.position() + length);
        // Joined, these would be one token, or the start of a comment.
        let joined = (self.previous, self.next_text().chars().next());
        if length > 1 || matches!(joined, ("-", Some('-')) | ("+", Some('+')) | ("&", Some('^'))) {
            self.space();
        }
        self.expression(operand);
    }

    fn level(&self, op: BinaryOp) -> Option<Precedence> {
        self.rules.binding(op).map(|binding| binding.precedence)
    }

    /// Writes a run of operators of one level, all of which break if one does.
    fn operands(&mut self, expression: &Expr, level: Option<Precedence>) {
        match &expression.kind {
            ExprKind::Binary { operator, left, right } if self.level(operator.op) == level => {
                self.operands(left, level);
                self.infix(*operator);
                self.operands(right, level);
            }
            _ => self.expression(expression),
        }
    }

    fn infix(&mut self, operator: Operator<BinaryOp>) {
        self.line(Piece::Line);
        self.text_until(operator.span.end as usize);
        self.space();
    }

    /// One `? :` breaks before both signs. A run of them breaks into a case to a line.
    fn conditional(&mut self, expression: &Expr) {
        let mut rest = expression;
        while let ExprKind::Conditional { condition, then, otherwise } = &rest.kind {
            let is_run = !std::ptr::eq(rest, expression)
                || matches!(otherwise.kind, ExprKind::Conditional { .. });
            self.expression(condition);
            if is_run {
                self.scope(Scope::Group, |writer| writer.line(Piece::Line));
            } else {
                self.line(Piece::Line);
            }
            self.keyword();
            self.expression(then);
            self.line(Piece::Line);
            self.keyword();
            rest = otherwise;
        }
        self.expression(rest);
    }

    /// With two or more method calls, a chain that does not fit breaks before each.
    fn postfix(&mut self, expression: &Expr) {
        let mut links: Vec<_> =
            std::iter::successors(Some(expression), |&link| base_of(link)).collect();
        links.reverse();
        let breaks = links.iter().filter(|link| is_method(link)).count() > 1;
        let first_break =
            links.iter().position(|link| breaks && is_method(link)).unwrap_or(links.len());
        self.expression(links[0]);
        links[1..first_break].iter().for_each(|link| self.suffix(link));
        if breaks {
            self.hanging(|writer| {
                for link in &links[first_break..] {
                    if is_method(link) {
                        writer.line(Piece::SoftLine);
                    }
                    writer.suffix(link);
                }
            });
        }
    }

    fn suffix(&mut self, link: &Expr) {
        match &link.kind {
            ExprKind::Call { arguments, .. } => self.arguments(arguments),
            ExprKind::MethodCall { name, arguments, .. } => {
                self.plain(name.span);
                self.arguments(arguments);
            }
            ExprKind::OptionalLink { link, .. } => self.suffix(link),
            ExprKind::Index { index, .. } => self.index(index),
            ExprKind::Slice { start, end, .. } => {
                for bound in [start, end] {
                    self.token();
                    bound.iter().for_each(|bound| self.expression(bound));
                }
                self.token();
            }
            _ => self.plain(link.span),
        }
    }

    fn index(&mut self, index: &Expr) {
        self.token();
        self.expression(index);
        self.token();
    }

    fn arguments(&mut self, arguments: &[Expr]) {
        self.list(List::Plain, |writer, index| {
            let argument = &arguments[index];
            if index + 1 == arguments.len() && hugs(argument, index == 0) {
                writer.scope(Scope::Hug, |writer| writer.expression(argument));
            } else {
                writer.expression(argument);
            }
        });
    }
}

fn is_method(link: &Expr) -> bool {
    match &link.kind {
        ExprKind::OptionalLink { link, .. } => is_method(link),
        kind => matches!(kind, ExprKind::MethodCall { .. }),
    }
}

fn base_of(expression: &Expr) -> Option<&Expr> {
    match &expression.kind {
        ExprKind::Call { callee: base, .. }
        | ExprKind::MethodCall { receiver: base, .. }
        | ExprKind::Field { base, .. }
        | ExprKind::OptionalLink { optional: base, .. }
        | ExprKind::Index { base, .. }
        | ExprKind::Slice { base, .. } => Some(base),
        _ => None,
    }
}

/// Whether a last argument opens on the call's line and closes together with the call.
fn hugs(argument: &Expr, is_alone: bool) -> bool {
    match &argument.kind {
        ExprKind::Block { .. } | ExprKind::Match { .. } => true,
        ExprKind::Closure(closure) => hugs(&closure.body, is_alone),
        ExprKind::Array(_) | ExprKind::Map(_) | ExprKind::Struct { .. } | ExprKind::Tuple(_) => {
            is_alone
        }
        ExprKind::Call { arguments, .. } => {
            is_alone && matches!(&arguments[..], [only] if hugs(only, true))
        }
        _ => false,
    }
}

fn is_simple(statement: &Statement) -> bool {
    use StatementKind::*;
    !matches!(statement.kind, If { .. } | While { .. } | For(_) | Block(_))
}

fn is_short_literal(element: &Expr) -> bool {
    let unsigned =
        if let ExprKind::Unary { operand, .. } = &element.kind { operand } else { element };
    matches!(unsigned.kind, ExprKind::Literal(_))
        && unsigned.span.end - unsigned.span.start <= SHORT_LITERAL
}

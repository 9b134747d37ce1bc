//! Blocks and simple statements.

use super::{Context, Parsed, Parser, Reported};
use crate::rules::BinaryOp;
use crate::syntax::ast::{Block, Expr, ExprKind, Name, Statement, StatementKind, Step};
use crate::syntax::errors::{Misplaced, SyntaxError};
use crate::syntax::token::TokenKind;

/// Whether a block may end in an expression without a `;`, which is then its value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tail {
    Refused,
    Allowed,
}

impl Parser<'_> {
    /// `block = "{" statement* "}"`
    pub(super) fn block(&mut self) -> Parsed<Block> {
        let start = self.span();
        if !self.at(TokenKind::OpenBrace) {
            return Err(self.expected("`{`"));
        }
        let statements = self.statements(Tail::Refused)?;
        Ok(Block { statements, span: self.span_from(start) })
    }

    /// The body of a closure or an arm, where `{` opens a block unless it clearly opens a map.
    pub(super) fn block_or_expression(&mut self) -> Parsed<Expr> {
        if !self.at_block() {
            return self.expression();
        }
        let start = self.span();
        let mut statements = self.statements(Tail::Allowed)?;
        let has_tail = self.tokens[self.position - 2].kind != TokenKind::Semicolon;
        let last =
            statements.pop_if(|last| has_tail && matches!(last.kind, StatementKind::Expr(_)));
        let value = match last.map(|last| last.kind) {
            Some(StatementKind::Expr(value)) => Some(Box::new(value)),
            _ => None,
        };
        Ok(self.finish(ExprKind::Block { statements, value }, start))
    }

    /// A map shows itself by a `:` that no `?` waits for, ahead of any sign of a statement.
    pub(super) fn at_block(&self) -> bool {
        if !self.at(TokenKind::OpenBrace) {
            return false;
        }
        if self.is_label(1) {
            return true;
        }
        let mut conditionals = 0;
        let mut after_operand = false;
        for token in self.group_ahead() {
            match (token.kind, self.text_of(token)) {
                (TokenKind::Colon, _) if conditionals == 0 => return false,
                (TokenKind::Colon, _) => conditionals -= 1,
                (_, "?") if after_operand => conditionals += 1,
                (_, "|") if !after_operand => return true,
                (TokenKind::Semicolon | TokenKind::Equals | TokenKind::CompoundAssign, _) => {
                    return true;
                }
                (kind, _) if kind.starts_statement() || kind == TokenKind::Match => return true,
                _ => {}
            }
            after_operand = token.kind.ends_operand();
        }
        true
    }

    fn statements(&mut self, tail: Tail) -> Parsed<Vec<Statement>> {
        let opening = self.current;
        self.advance();
        let mut statements = Vec::new();
        self.nested(|parser| {
            while !parser.at_block_end(opening) {
                if !parser.eat(TokenKind::Semicolon) {
                    statements
                        .push(parser.within(Context::default(), |parser| parser.statement(tail)));
                }
            }
            Ok(())
        })?;
        if !self.close_block(opening) {
            statements.push(Statement {
                kind: StatementKind::Error,
                span: self.span_of(self.previous).after(),
            });
        }
        Ok(statements)
    }

    fn statement(&mut self, tail: Tail) -> Statement {
        let (position, start) = (self.begin(), self.span());
        let kind = self.statement_kind(tail).unwrap_or_else(|Reported| {
            self.skip_statement(position, TokenKind::Semicolon);
            StatementKind::Error
        });
        Statement { kind, span: self.span_from(start) }
    }

    /// `statement = declaration | compound | simple ";"`
    fn statement_kind(&mut self, tail: Tail) -> Parsed<StatementKind> {
        match self.current.kind {
            TokenKind::Let | TokenKind::Var | TokenKind::Const => return self.declaration(),
            _ if self.at_control_flow() => return self.control_flow(),
            TokenKind::OpenBrace => return self.block().map(StatementKind::Block),
            TokenKind::Match => return self.match_statement().map(StatementKind::Expr),
            TokenKind::Step if self.peek(1).kind == TokenKind::Identifier => {
                let hint = self.prefix_step_hint();
                return Err(self.expected_with("a statement", hint));
            }
            TokenKind::Function if self.peek(1).kind == TokenKind::Identifier => {
                return Err(self.misplaced(Misplaced::NestedFunction));
            }
            _ if self.at_item() => return Err(self.misplaced(Misplaced::NestedItem)),
            TokenKind::Identifier if self.at_stray_label() => {
                return Err(self.misplaced(Misplaced::Label));
            }
            TokenKind::Identifier if self.at_short_declaration() => {
                self.advance();
                let hint = "declare a variable with `let` or `var`, and assign with `=`";
                return Err(self.expected_with("`=`", Some(hint)));
            }
            _ => {}
        }
        let kind = self.simple_statement()?;
        if tail == Tail::Refused || !self.at(TokenKind::CloseBrace) {
            self.end_statement(&kind)?;
        }
        Ok(kind)
    }

    /// `name:` before a statement that is no loop. After a cast's `:`, a `{` starts a map type.
    fn at_stray_label(&self) -> bool {
        let is_block =
            self.peek(2).kind == TokenKind::OpenBrace && self.peek(3).kind.starts_statement();
        self.peek(1).kind == TokenKind::Colon
            && (is_block || matches!(self.peek(2).kind, TokenKind::If | TokenKind::Match))
    }

    /// Go's `x := 1`, under rules that assign otherwise.
    fn at_short_declaration(&self) -> bool {
        self.text_of(self.peek(1)) == ":=" && self.rules.assignment != ":="
    }

    fn prefix_step_hint(&self) -> Option<String> {
        let sign = self.current_text();
        if self.current.end == self.peek(1).start {
            Some(format!("the sign goes after the variable: `x{sign};`"))
        } else {
            self.opening_habit()
        }
    }

    fn end_statement(&mut self, kind: &StatementKind) -> Parsed<()> {
        let StatementKind::Expr(value) = kind else { return self.semicolon() };
        if self.at(TokenKind::CloseBrace) {
            // It may be meant as the function's result, which is then not missing as well.
            let error = SyntaxError::MissingSemicolon { maybe_result: !has_effect(value) };
            return Err(self.fail(error, value.span.after()));
        }
        self.semicolon()?;
        if let ExprKind::Binary { operator, .. } = value.kind
            && matches!(operator.op, BinaryOp::Equal | BinaryOp::SingleEqual)
        {
            let assignment = self.rules.assignment;
            self.report(SyntaxError::DiscardedComparison { assignment }, operator.span);
        }
        Ok(())
    }

    /// `simple = ("break" | "continue") [NAME] | "return" [expression] | expression ["++" | "--"]`
    pub(super) fn simple_statement(&mut self) -> Parsed<StatementKind> {
        if self.eat(TokenKind::Break) {
            return self.jump_label().map(StatementKind::Break);
        } else if self.eat(TokenKind::Continue) {
            return self.jump_label().map(StatementKind::Continue);
        } else if self.eat(TokenKind::Return) {
            let bare = matches!(
                self.current.kind,
                TokenKind::Semicolon | TokenKind::Comma | TokenKind::CloseBrace
            );
            return Ok(StatementKind::Return((!bare).then(|| self.expression()).transpose()?));
        }
        let target = self.expression()?;
        let is_operation = matches!(target.kind, ExprKind::Assign { .. } | ExprKind::Binary { .. });
        if !self.at(TokenKind::Step) || is_operation {
            return Ok(StatementKind::Expr(target));
        }
        let step = if self.at_text("++") { Step::Increment } else { Step::Decrement };
        Ok(StatementKind::Step { target, step, operator: self.advance() })
    }

    /// A name on the next line is more likely to follow a forgotten `;`.
    fn jump_label(&mut self) -> Parsed<Option<Name>> {
        let is_label = self.at(TokenKind::Identifier)
            && (!self.at_line_start() || self.peek(1).kind == TokenKind::Semicolon);
        is_label.then(|| self.name("a label")).transpose()
    }

    /// `declaration = ("let" | "var" | "const") pattern [":" type] [initializer] ";"`
    ///
    /// Once the pattern is read, an error spoils only the value, so the names stay declared.
    fn declaration(&mut self) -> Parsed<StatementKind> {
        let (position, is_var) = (self.position, self.at(TokenKind::Var));
        let keyword = self.advance();
        let mutable = self.eat_mut(keyword) || is_var;
        let pattern = self.pattern()?;
        let mut ty = None;
        let value = self.after(TokenKind::Colon, Self::ty).and_then(|annotation| {
            ty = annotation;
            self.initializer()
        });
        let (value, otherwise) = value.unwrap_or_else(|Reported| {
            self.skip_statement(position, TokenKind::Semicolon);
            (Some(self.finish(ExprKind::Error, pattern.span.after())), None)
        });
        Ok(StatementKind::Let { mutable, pattern, ty, value, otherwise })
    }

    /// `initializer = "=" expression ["else" block]`
    fn initializer(&mut self) -> Parsed<(Option<Expr>, Option<Block>)> {
        if self.at(TokenKind::Comma) {
            return Err(
                self.expected_with("`=`", Some("several names take parentheses: `let (a, b)`"))
            );
        }
        if self.at(TokenKind::Identifier) && !self.at_line_start() {
            return Err(
                self.expected_with("`:` or `=`", Some("a type follows a colon: `var x: int`"))
            );
        }
        let (mut value, mut otherwise) = (None, None);
        if !self.at(TokenKind::Semicolon) && (self.at(TokenKind::Equals) || !self.at_line_start()) {
            self.assignment_sign()?;
            if self.at_text("&") {
                return Err(self.misplaced(Misplaced::InOutInLet));
            }
            value = Some(self.expression()?);
            otherwise = self.after(TokenKind::Else, Self::block)?;
        }
        self.semicolon().map(|()| (value, otherwise))
    }
}

fn has_effect(expression: &Expr) -> bool {
    use ExprKind::*;
    matches!(expression.kind, Call { .. } | MethodCall { .. } | Assign { .. } | Try(_))
}

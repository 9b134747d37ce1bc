//! Prefix and infix operators, by the precedence of the file's rule set.

use super::{Context, Parsed, Parser};
use crate::rules::{Associativity, BinaryOp, Binding, Precedence, UnaryOp};
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Operator};
use crate::syntax::errors::{Misplaced, SyntaxError};
use crate::syntax::token::TokenKind;

#[derive(Clone, Copy)]
enum Infix {
    Binary(BinaryOp, Binding),
    Conditional,
    Cast,
    Assign(Option<BinaryOp>),
}

impl Infix {
    fn precedence(self) -> Precedence {
        match self {
            Infix::Binary(_, binding) => binding.precedence,
            Infix::Conditional => Precedence::CONDITIONAL,
            Infix::Cast => Precedence::CAST,
            Infix::Assign(_) => Precedence::ASSIGNMENT,
        }
    }
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        let colon_follows = self.context.colon_follows;
        self.operation(if colon_follows { Precedence::CONDITIONAL } else { Precedence::ASSIGNMENT })
    }

    pub(super) fn expression_before_colon(&mut self) -> Parsed<Expr> {
        self.within(Context { colon_follows: true, ..self.context }, Self::expression)
    }

    /// `operation = prefix (INFIX operation)*`, over operators that bind at least as tightly as `least`.
    pub(super) fn operation(&mut self, least: Precedence) -> Parsed<Expr> {
        self.nested(|parser| {
            let left = parser.prefix()?;
            parser.infix_operations(left, least)
        })
    }

    pub(super) fn infix_operations(&mut self, mut left: Expr, least: Precedence) -> Parsed<Expr> {
        while let Some(infix) = self.infix().filter(|infix| infix.precedence() >= least) {
            self.wrap()?;
            let start = left.span;
            let kind = match infix {
                Infix::Binary(op, binding) => self.binary(left, op, binding)?,
                Infix::Conditional => self.conditional(left)?,
                Infix::Cast => self.cast(left)?,
                Infix::Assign(op) => self.assignment(left, op)?,
            };
            left = self.finish(kind, start);
        }
        Ok(left)
    }

    pub(super) fn finish(&self, kind: ExprKind, start: Span) -> Expr {
        Expr { kind, span: self.span_from(start) }
    }

    fn infix(&self) -> Option<Infix> {
        let text = self.current_text();
        let binary = |text| {
            let op = BinaryOp::spelled(text)?;
            Some(Infix::Binary(op, self.rules.binding(op)?))
        };
        match self.current.kind {
            TokenKind::Colon => Some(Infix::Cast),
            TokenKind::Operator if text == "~" => Some(Infix::Cast),
            TokenKind::Operator if text == "?" => Some(Infix::Conditional),
            TokenKind::Operator => binary(text),
            TokenKind::Equals => binary(text).or(Some(Infix::Assign(None))),
            TokenKind::CompoundAssign => {
                let op = BinaryOp::spelled(text.strip_suffix('=')?)?;
                self.rules.binding(op).map(|_| Infix::Assign(Some(op)))
            }
            TokenKind::Step if self.at_two_signs() => binary(&text[..1]),
            _ => None,
        }
    }

    /// Whether `++` or `--` is an operator and a sign, as in `5--3`.
    fn at_two_signs(&self) -> bool {
        let next = self.peek(1);
        next.kind.starts_operand() && next.start == self.current.end && !self.at_line_start()
    }

    fn binary(&mut self, left: Expr, op: BinaryOp, binding: Binding) -> Parsed<ExprKind> {
        let span = if self.at(TokenKind::Step) { self.advance_part() } else { self.advance() };
        if self.at_text("=")
            && self.touches_previous()
            && matches!(op, BinaryOp::Equal | BinaryOp::NotEqual)
        {
            self.advance();
            self.respell(span, op.spelling());
        }
        if let (BinaryOp::Power, ExprKind::Unary { operator, .. }) = (op, &left.kind)
            && operator.op == UnaryOp::Negate
        {
            self.report(SyntaxError::NegatedPower, left.span.to(span));
        }
        let operator = Operator { op, span };
        let right = match binding.associativity {
            Associativity::Right => self.operation(binding.precedence)?,
            Associativity::Left | Associativity::Chain => {
                self.operation(binding.precedence.tighter())?
            }
        };
        if binding.associativity == Associativity::Chain && self.chain_link(binding).is_some() {
            return self.chain(left, (operator, right), binding);
        }
        Ok(ExprKind::Binary { operator, left: Box::new(left), right: Box::new(right) })
    }

    fn chain_link(&self, level: Binding) -> Option<BinaryOp> {
        match self.infix()? {
            Infix::Binary(op, binding) if binding == level => Some(op),
            _ => None,
        }
    }

    /// `a < b <= c`, with the cursor on the second comparison.
    fn chain(
        &mut self,
        first: Expr,
        link: (Operator<BinaryOp>, Expr),
        level: Binding,
    ) -> Parsed<ExprKind> {
        let opening = link.0;
        let mut links = vec![link];
        while let Some(op) = self.chain_link(level) {
            // A later pass nests each link in the one before it.
            self.wrap()?;
            let operator = Operator { op, span: self.advance() };
            if op.ascends() != opening.op.ascends() {
                let is_tight = first.span.end == opening.span.start
                    && links[0].1.span.end == operator.span.start;
                let error = SyntaxError::ChainTurns {
                    maybe_type_arguments: is_tight
                        && (opening.op, op) == (BinaryOp::Less, BinaryOp::Greater),
                    first: opening.op,
                    first_span: opening.span,
                    second: op,
                };
                return Err(self.fail(error, operator.span));
            }
            links.push((operator, self.operation(level.precedence.tighter())?));
        }
        Ok(ExprKind::Chain { first: Box::new(first), links })
    }

    /// `conditional = operation "?" operation ":" operation`
    fn conditional(&mut self, condition: Expr) -> Parsed<ExprKind> {
        self.advance();
        let condition = Box::new(self.refuse_assignment(condition));
        let then = Box::new(self.expression_before_colon()?);
        self.expect(TokenKind::Colon, "the `:` of `? :`")?;
        let otherwise = Box::new(self.operation(Precedence::CONDITIONAL)?);
        Ok(ExprKind::Conditional { condition, then, otherwise })
    }

    /// `cast = operation (":" | "~") type`
    fn cast(&mut self, operand: Expr) -> Parsed<ExprKind> {
        let is_static = self.at(TokenKind::Colon);
        if is_static
            && self.context.block_follows
            && self.next_starts_line()
            && self.touches_previous()
        {
            return Err(self.expected_with("`{`", Some("a body goes in braces, with no `:`")));
        }
        let operator = self.advance();
        let (operand, ty) = (Box::new(operand), Box::new(self.cast_type()?));
        Ok(match is_static {
            true => ExprKind::Cast { operand, ty, operator },
            false => ExprKind::DynamicCast { operand, ty, operator },
        })
    }

    fn assignment(&mut self, target: Expr, op: Option<BinaryOp>) -> Parsed<ExprKind> {
        let span = if op.is_some() { self.advance() } else { self.assignment_sign()? };
        let value = Box::new(self.expression()?);
        Ok(ExprKind::Assign { operator: Operator { op, span }, target: Box::new(target), value })
    }

    /// Takes the rule set's `=` or `:=`.
    pub(super) fn assignment_sign(&mut self) -> Parsed<Span> {
        let ours = self.rules.assignment;
        let is_ours = self.at_text(ours);
        let span = self.expect(TokenKind::Equals, if ours == "=" { "`=`" } else { "`:=`" })?;
        if !is_ours {
            self.respell(span, ours);
        }
        Ok(span)
    }

    /// Takes the sign of `type` or `if let`. Neither assigns, so `=` serves in every rule set.
    pub(super) fn definition_sign(&mut self) -> Parsed<Span> {
        if self.at_text("=") { Ok(self.advance()) } else { self.assignment_sign() }
    }

    /// Reports a condition that is wholly an assignment, in parentheses or not.
    pub(super) fn refuse_assignment(&mut self, condition: Expr) -> Expr {
        let mut inner = &condition;
        while let ExprKind::Group(grouped) = &inner.kind {
            inner = grouped;
        }
        let ExprKind::Assign { operator, .. } = inner.kind else { return condition };
        self.report(SyntaxError::AssignmentAsCondition, operator.span);
        Expr { kind: ExprKind::Error, span: condition.span }
    }

    /// `prefix = (PREFIX | "try") operation | postfix`
    fn prefix(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = match self.current.kind {
            TokenKind::Try => {
                self.advance();
                ExprKind::Try(Box::new(self.operation(Precedence::PREFIX)?))
            }
            TokenKind::Operator | TokenKind::Step if !self.at_part('|') => self.unary()?,
            _ => return self.postfix(),
        };
        Ok(self.finish(kind, start))
    }

    fn unary(&mut self) -> Parsed<ExprKind> {
        let text = self.current_text();
        let doubled = matches!(text, "**" | "??" | "++" | "--");
        let Some(op) = UnaryOp::spelled(if doubled { &text[..1] } else { text }) else {
            return Err(if text == "&" {
                self.misplaced(Misplaced::InOut)
            } else {
                self.expected("an expression")
            });
        };
        if self.at(TokenKind::Step) && self.peek(1).kind == TokenKind::Identifier {
            self.report(SyntaxError::DoubleSign(text), self.span());
        }
        let span = if doubled { self.advance_part() } else { self.advance() };
        let operand = Box::new(self.operation(op.precedence())?);
        Ok(ExprKind::Unary { operator: Operator { op, span }, operand })
    }
}

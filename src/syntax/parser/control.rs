//! `if`, `while`, `for` and `match`.

use super::{Context, Parsed, Parser, Reported};
use crate::rules::Precedence;
use crate::source::Span;
use crate::syntax::ast::{
    Arm, Block, Branch, Condition, Expr, ExprKind, For, ForSource, Name, Pattern, PatternKind,
    Statement, StatementKind,
};
use crate::syntax::token::TokenKind;

const BEFORE_BLOCK: Context = Context { block_follows: true, colon_follows: false };

impl Parser<'_> {
    pub(super) fn at_control_flow(&self) -> bool {
        matches!(self.current.kind, TokenKind::If | TokenKind::While | TokenKind::For)
            || self.at_contextual("parallel", TokenKind::For)
            || self.is_label(0)
    }

    /// Whether the tokens from this distance on are `name:` and a loop. No cast, map entry or
    /// field can start so.
    pub(super) fn is_label(&self, distance: usize) -> bool {
        let kind = |further: usize| self.peek(distance + further).kind;
        kind(0) == TokenKind::Identifier
            && kind(1) == TokenKind::Colon
            && (matches!(kind(2), TokenKind::For | TokenKind::While)
                || self.text_of(self.peek(distance + 2)) == "parallel" && kind(3) == TokenKind::For)
    }

    /// `compound = if | [NAME ":"] ("while" condition block | ["parallel"] for)`
    pub(super) fn control_flow(&mut self) -> Parsed<StatementKind> {
        let label = self.is_label(0).then(|| self.name("a label")).transpose()?;
        self.eat(TokenKind::Colon);
        let parallel = self.at_text("parallel").then(|| self.advance());
        let keyword = self.current.kind;
        self.advance();
        match keyword {
            TokenKind::If => self.if_chain(),
            TokenKind::While => Ok(StatementKind::While { label, branch: self.branch()? }),
            _ => self.for_loop(label, parallel),
        }
    }

    /// `if = "if" condition block ("else" "if" condition block)* ["else" block]`
    fn if_chain(&mut self) -> Parsed<StatementKind> {
        let mut branches = vec![self.branch()?];
        while self.eat_else_if() {
            // A later pass nests each branch in the one before it.
            self.wrap()?;
            branches.push(self.branch()?);
        }
        Ok(StatementKind::If { branches, otherwise: self.after(TokenKind::Else, Self::body)? })
    }

    fn eat_else_if(&mut self) -> bool {
        if self.at_contextual("else", TokenKind::If) {
            self.advance();
            return self.eat(TokenKind::If);
        }
        // Unless a block follows, the word may be a variable or function of the program.
        let next = self.peek(1).kind;
        let foreign = matches!(self.current_text(), "elif" | "elsif" | "elseif")
            && (next.starts_operand() || next == TokenKind::Operator || next == TokenKind::Let)
            && self
                .tokens_ahead()
                .map(|token| token.kind)
                .find(|&kind| matches!(kind, TokenKind::OpenBrace | TokenKind::Semicolon))
                == Some(TokenKind::OpenBrace);
        if foreign {
            let span = self.advance();
            self.respell(span, "else if");
        }
        foreign
    }

    fn branch(&mut self) -> Parsed<Branch> {
        let wrapped = self.at(TokenKind::OpenParen)
            && matches!(self.peek(1).kind, TokenKind::Let | TokenKind::Var);
        let condition = self.header(wrapped, Self::condition)?;
        Ok(Branch { condition, body: self.body()? })
    }

    /// Parses what stands between a keyword and its block, inside parentheses if it is `wrapped`.
    fn header<T>(
        &mut self,
        wrapped: bool,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        if !wrapped {
            return self.within(BEFORE_BLOCK, parse);
        }
        self.advance();
        let header = self.within(Context::default(), parse)?;
        self.expect(TokenKind::CloseParen, "`)`").map(|_| header)
    }

    fn body(&mut self) -> Parsed<Block> {
        let kind = self.current.kind;
        if kind.starts_statement()
            || matches!(kind, TokenKind::Identifier | TokenKind::Colon) && !self.at_text("as")
        {
            return Err(self
                .expected_with("`{`", Some("a body goes in braces, even if it is one statement")));
        }
        self.block()
    }

    /// `condition = expression | ("let" | "var") pattern "=" expression`
    fn condition(&mut self) -> Parsed<Condition> {
        let mutable = self.eat(TokenKind::Var);
        if mutable || self.eat(TokenKind::Let) {
            let pattern = self.pattern()?;
            self.definition_sign()?;
            return Ok(Condition::Let { mutable, pattern, value: self.in_out_or_expression()? });
        }
        if self.at(TokenKind::OpenBrace)
            && self.at_block()
            && self.peek(1).kind != TokenKind::CloseBrace
        {
            return Err(self.expected("a condition"));
        }
        let condition = self.expression()?;
        Ok(Condition::Expr(self.refuse_assignment(condition)))
    }

    /// `for = "for" pattern ["," pattern] "in" source block`
    fn for_loop(&mut self, label: Option<Name>, parallel: Option<Span>) -> Parsed<StatementKind> {
        let wrapped = self.at_group_with(TokenKind::In);
        let is_c_loop = self.at_group_with(TokenKind::Semicolon)
            || matches!(self.current.kind, TokenKind::Let | TokenKind::Var | TokenKind::OpenBrace);
        if self.at(TokenKind::Var) && self.peek(2).kind == TokenKind::In {
            let hint = "to change the elements, write `for x in &xs`; to change a copy, start the body with `var x = x;`";
            return Err(self.expected_with("a loop variable", Some(hint)));
        }
        if is_c_loop {
            return Err(self.not_a_for_loop("a loop variable"));
        }
        let (first, second, source) = self.header(wrapped, |parser| {
            let first = parser.pattern()?;
            let second = parser.after(TokenKind::Comma, Self::pattern)?;
            if !parser.eat(TokenKind::In) {
                return Err(parser.not_a_for_loop("`in`"));
            }
            let source = parser.for_source(second.is_some())?;
            Ok((first, second, source))
        })?;
        let body = self.body()?;
        Ok(StatementKind::For(Box::new(For { label, parallel, first, second, source, body })))
    }

    fn at_group_with(&self, kind: TokenKind) -> bool {
        self.at(TokenKind::OpenParen) && self.group_ahead().any(|token| token.kind == kind)
    }

    fn not_a_for_loop(&mut self, expected: &str) -> Reported {
        let hint = "the loops are `for i in 0..n { }`, `for x in xs { }` and `while condition { }`";
        self.expected_with(expected, Some(hint))
    }

    /// `source = (range | "(" range ")") ["step" expression] | "&" operation | expression`
    ///
    /// With two loop variables, a range in parentheses is an array like any other.
    fn for_source(&mut self, has_index: bool) -> Parsed<ForSource> {
        let first = self.in_out_or_expression()?;
        let (start, end, inclusive) = match first.kind {
            ExprKind::Range { start, end, inclusive } if !has_index => (*start, *end, inclusive),
            _ if !self.at(TokenKind::Range) => return Ok(ForSource::Collection(first)),
            ExprKind::InOut(_) => {
                return Err(self.expected_with(
                    "`{`",
                    Some("a range has no elements to change: remove the `&`"),
                ));
            }
            _ => {
                let inclusive = self.range_sign();
                if self.at(TokenKind::OpenBrace) {
                    return Err(self.expected("the end of the range"));
                }
                (first, self.expression()?, inclusive)
            }
        };
        let step = self.eat_text("step").then(|| self.expression()).transpose()?;
        Ok(ForSource::Range { start, end, inclusive, step })
    }

    /// A `match` that starts a statement or an arm's body ends at its `}`, unless what follows can
    /// only continue it.
    pub(super) fn match_statement(&mut self) -> Parsed<Expr> {
        self.nested(|parser| {
            let start = parser.span();
            let kind = parser.match_expression()?;
            let matched = parser.finish(kind, start);
            let starts_something =
                matches!(parser.current_text(), "-" | "?" | "*" | "#" | "!" | "|" | "||");
            let at_member = parser.at(TokenKind::Dot) || parser.at(TokenKind::OptionalDot);
            if !at_member && (!parser.at(TokenKind::Operator) || starts_something) {
                return Ok(matched);
            }
            let operand = parser.suffixes(matched)?;
            parser.infix_operations(operand, Precedence::ASSIGNMENT)
        })
    }

    /// `match = "match" expression "{" arm* "}"`
    pub(super) fn match_expression(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let subject = Box::new(self.within(BEFORE_BLOCK, Self::in_out_or_expression)?);
        let opening = self.current;
        self.expect(TokenKind::OpenBrace, "`{`")?;
        let mut arms = Vec::new();
        while !self.at_block_end(opening) {
            let (position, start) = (self.begin(), self.span());
            arms.push(self.within(Context::default(), Self::arm).unwrap_or_else(|Reported| {
                self.skip_statement(position, TokenKind::Comma);
                let body = self.finish(ExprKind::Error, start);
                Arm {
                    pattern: Pattern { kind: PatternKind::Error, span: body.span },
                    guard: None,
                    body,
                }
            }));
        }
        self.close_block(opening);
        Ok(ExprKind::Match { subject, arms })
    }

    /// `arm = pattern ["if" expression] "=>" (block [","] | compound [","] | simple ",")`
    fn arm(&mut self) -> Parsed<Arm> {
        self.eat_text("|");
        let pattern = self.pattern()?;
        let guard = self.after(TokenKind::If, Self::expression)?;
        let guard = guard.map(|guard| self.refuse_assignment(guard));
        if !self.eat(TokenKind::FatArrow) {
            let hint = "an arm is written `pattern => value,`, as in `1 | 2 => a,` or `_ => b,`";
            return Err(self.expected_with("`=>`", Some(hint)));
        }
        let body = self.arm_body()?;
        let needs_comma = self.previous.kind != TokenKind::CloseBrace;
        let separated = self.eat(TokenKind::Comma) || self.eat(TokenKind::Semicolon);
        if needs_comma && !separated && !self.at(TokenKind::CloseBrace) {
            return Err(self.expected("`,` or `}`"));
        }
        Ok(Arm { pattern, guard, body })
    }

    fn arm_body(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = match self.current.kind {
            TokenKind::OpenBrace => return self.block_or_expression(),
            TokenKind::Match => return self.match_statement(),
            _ if self.at_control_flow() => self.nested(Self::control_flow)?,
            _ => self.simple_statement()?,
        };
        if let StatementKind::Expr(value) = kind {
            return Ok(value);
        }
        let statements = vec![Statement { kind, span: self.span_from(start) }];
        Ok(self.finish(ExprKind::Block { statements, value: None }, start))
    }
}

//! Functions and operators.

use super::{Parsed, Parser, Reported};
use crate::rules::BinaryOp;
use crate::source::Span;
use crate::syntax::ast::{
    ExprKind, Function, FunctionBody, ItemKind, Linkage, Name, Overloaded, Parameter, ParameterMode,
};
use crate::syntax::errors::{Misplaced, SyntaxError};
use crate::syntax::token::TokenKind;

/// The infix operators that a type can define.
const DEFINABLE: [&str; 13] =
    ["+", "-", "*", "/", "%", "**", "&", "|", "^", "<<", ">>", "==", "<=>"];

impl Parser<'_> {
    /// `function = "function" NAME definition`
    pub(super) fn function(&mut self, linkage: Linkage) -> Parsed<ItemKind> {
        let name = self.name("the function's name")?;
        self.definition(name, linkage).map(ItemKind::Function)
    }

    /// `operator = "operator" (SIGN | "string") definition`
    pub(super) fn operator(&mut self) -> Parsed<ItemKind> {
        let (sign, span) = (self.current_text(), self.span());
        if self.at(TokenKind::OpenParen) || self.at(TokenKind::End) {
            return Err(self.expected("the operator's sign"));
        } else if !DEFINABLE.contains(&sign) && sign != "string" {
            return Err(self.fail(SyntaxError::FixedOperator(sign), span));
        }
        self.advance();
        let name = Name { text: format!("operator {sign}"), span };
        let function = self.definition(name, Linkage::Internal)?;
        let operator = match (BinaryOp::spelled(sign), function.parameters.len()) {
            (None, 1) => Overloaded::Text,
            (Some(BinaryOp::Subtract), 1) => Overloaded::Negate,
            (Some(op), 2) => Overloaded::Binary(op),
            _ => return Err(self.report(SyntaxError::OperandCount(sign), span)),
        };
        Ok(ItemKind::Function(Function { operator: Some(operator), ..function }))
    }

    /// `definition = [generics] "(" parameter,* ["..."] ")" ["->" type] body`
    fn definition(&mut self, name: Name, linkage: Linkage) -> Parsed<Function> {
        let type_parameters = self.type_parameters()?;
        let (parameters, is_variadic) = self.parameters(linkage)?;
        if self.at(TokenKind::Colon) && !self.next_starts_line() {
            let span = self.advance();
            self.respell(span, "->");
            return Err(Reported);
        }
        let result = self.after(TokenKind::Arrow, Self::ty)?;
        let (body, operator) = (self.function_body(linkage)?, None);
        Ok(Function {
            name,
            operator,
            linkage,
            type_parameters,
            parameters,
            is_variadic,
            result,
            body,
        })
    }

    /// The parameters, and whether `...` follows them.
    fn parameters(&mut self, linkage: Linkage) -> Parsed<(Vec<Parameter>, bool)> {
        if !self.at(TokenKind::OpenParen) {
            return Err(self.expected("`(`"));
        }
        let entries = self.list(|parser| {
            if !parser.at(TokenKind::Ellipsis) {
                return parser.parameter().map(Some);
            }
            let after = parser.peek(1 + usize::from(parser.peek(1).kind == TokenKind::Comma));
            let is_last = parser.previous.kind == TokenKind::Comma && after.kind.closes();
            if linkage != Linkage::Extern || !is_last {
                return Err(parser.misplaced(Misplaced::Ellipsis));
            }
            parser.advance();
            Ok(None)
        })?;
        let is_variadic = matches!(entries.last(), Some(None));
        Ok((entries.into_iter().flatten().collect(), is_variadic))
    }

    /// `body = block | "=>" expression ";"`, or only `";"` for an `extern` function.
    fn function_body(&mut self, linkage: Linkage) -> Parsed<FunctionBody> {
        match (self.current.kind, linkage) {
            (TokenKind::OpenBrace | TokenKind::FatArrow, Linkage::Extern) => {
                Err(self.misplaced(Misplaced::ExternBody))
            }
            (_, Linkage::Extern) => self.semicolon().map(|()| FunctionBody::Extern),
            (TokenKind::FatArrow, _) => {
                self.advance();
                let is_empty_map = self.peek(1).kind == TokenKind::CloseBrace;
                let value =
                    if is_empty_map { self.expression()? } else { self.block_or_expression()? };
                if !matches!(value.kind, ExprKind::Match { .. } | ExprKind::Block { .. }) {
                    self.semicolon()?;
                }
                Ok(FunctionBody::Expr(value))
            }
            (TokenKind::OpenBrace, _) => self.block().map(FunctionBody::Block),
            _ => {
                let hint = "a function looks like `function f(x: int) -> int { ... }` or `function f(x) => x;`";
                Err(self.expected_with("`{` or `=>`", Some(hint)))
            }
        }
    }

    /// `parameter = ["var" | "&"] NAME [":" ["&"] type]`
    pub(super) fn parameter(&mut self) -> Parsed<Parameter> {
        let start = self.span();
        let mutable = self.eat_mut(start) || self.eat(TokenKind::Var);
        let mut in_out = self.eat_text("&");
        let name = self.name("a parameter's name")?;
        if self.at(TokenKind::Identifier) && !self.at_line_start() {
            return Err(self.expected_with("`:`", Some("a parameter is written `name: type`")));
        }
        let ty = self.after(TokenKind::Colon, |parser| {
            in_out |= parser.eat_text("&");
            parser.ty()
        })?;
        if self.at(TokenKind::Equals) {
            return Err(self.expected_with("`,` or `)`", Some("a parameter has no default value")));
        }
        let mode = match (in_out, mutable) {
            (true, _) => ParameterMode::InOut,
            (false, true) => ParameterMode::Mutable,
            (false, false) => ParameterMode::Plain,
        };
        Ok(Parameter { name, mode, ty, span: self.span_from(start) })
    }

    /// Takes Rust's `mut`, and reports the tokens from `start` to it as a way to write `var`.
    pub(super) fn eat_mut(&mut self, start: Span) -> bool {
        let found = self.at_contextual("mut", TokenKind::Identifier);
        if found {
            self.advance();
            self.respell(start, "var");
        }
        found
    }
}

//! The operands of operators: literals, names, collections, closures, and what follows them.

use super::cursor::Parenthesized;
use super::{Context, Parsed, Parser};
use crate::rules::Precedence;
use crate::syntax::ast::{
    Closure, Expr, ExprKind, Name, Parameter, ParameterMode, Path, Statement, StatementKind,
};
use crate::syntax::errors::{Misplaced, SyntaxError};
use crate::syntax::token::TokenKind;

impl Parser<'_> {
    /// `postfix = primary (arguments | "[" index "]" | ("." | "?.") NAME [arguments])*`
    pub(super) fn postfix(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = self.primary()?;
        self.suffixes(self.finish(kind, start))
    }

    pub(super) fn suffixes(&mut self, mut base: Expr) -> Parsed<Expr> {
        loop {
            let start = base.span;
            let kind = match self.current.kind {
                TokenKind::OpenParen => {
                    ExprKind::Call { callee: Box::new(base), arguments: self.list(Self::argument)? }
                }
                TokenKind::OpenBracket => {
                    self.within(Context::default(), |parser| parser.index(Box::new(base)))?
                }
                TokenKind::Dot => self.member(Box::new(base))?,
                TokenKind::OptionalDot => self.optional_link(Box::new(base))?,
                _ => return Ok(base),
            };
            self.wrap()?;
            base = self.finish(kind, start);
        }
    }

    fn argument(&mut self) -> Parsed<Expr> {
        let is_named = self.at(TokenKind::Identifier)
            && self.peek(1).kind == TokenKind::Colon
            && self.peek(2).kind.is_literal();
        if is_named {
            self.advance();
            return Err(self
                .expected_with("`,` or `)`", Some("arguments have no names; pass them in order")));
        }
        self.in_out_or_expression()
    }

    /// `"&" operation | expression`
    pub(super) fn in_out_or_expression(&mut self) -> Parsed<Expr> {
        let start = self.span();
        if !self.eat_text("&") {
            return self.expression();
        }
        if self.at_contextual("mut", TokenKind::Identifier) {
            self.advance();
            self.respell(start, "&");
        }
        let place = self.operation(Precedence::PREFIX)?;
        Ok(self.finish(ExprKind::InOut(Box::new(place)), start))
    }

    /// `index = expression | [expression] (".." | "..=") [expression]`
    fn index(&mut self, base: Box<Expr>) -> Parsed<ExprKind> {
        let opening = self.current;
        self.advance();
        if self.at(TokenKind::Colon) {
            return Err(self.expected_with("an index", Some("a slice is written `xs[a..b]`")));
        }
        let kind = match self.expression_unless_at(TokenKind::Range)? {
            Some(index) if !self.at(TokenKind::Range) => ExprKind::Index { base, index },
            start => {
                let inclusive = self.range_sign();
                let end = match inclusive {
                    true => Some(Box::new(self.expression()?)),
                    false => self.expression_unless_at(TokenKind::CloseBracket)?,
                };
                ExprKind::Slice { base, start, end, inclusive }
            }
        };
        self.close(opening, TokenKind::CloseBracket, "`]`").map(|()| kind)
    }

    fn expression_unless_at(&mut self, kind: TokenKind) -> Parsed<Option<Box<Expr>>> {
        (!self.at(kind)).then(|| self.expression().map(Box::new)).transpose()
    }

    /// Takes `..` or `..=`, and says whether the range includes its end.
    pub(super) fn range_sign(&mut self) -> bool {
        let inclusive = self.at_text("..=");
        self.advance();
        inclusive
    }

    fn member(&mut self, base: Box<Expr>) -> Parsed<ExprKind> {
        if self.previous.kind == TokenKind::Number && self.peek(1).kind != TokenKind::Identifier {
            return Err(self.expected("an operator"));
        }
        self.advance();
        let name = self.member_name();
        if self.at(TokenKind::OpenParen) {
            Ok(ExprKind::MethodCall { receiver: base, name, arguments: self.list(Self::argument)? })
        } else {
            Ok(ExprKind::Field { base, name })
        }
    }

    fn optional_link(&mut self, optional: Box<Expr>) -> Parsed<ExprKind> {
        let name = Name::hidden("?", self.span());
        let kind = self.member(Box::new(variable(name.clone())))?;
        self.wrap()?;
        let link = Box::new(self.finish(kind, optional.span));
        Ok(ExprKind::OptionalLink { optional, name, link })
    }

    /// `"(" expression,* ")" | "(" expression (".." | "..=") expression ")"`
    fn group_tuple_or_range(&mut self) -> Parsed<ExprKind> {
        let mut end = None;
        let inside = self.parenthesized(|parser| {
            let is_first = parser.previous.kind == TokenKind::OpenParen;
            let member = parser.expression()?;
            if is_first && parser.at(TokenKind::Range) {
                end = Some((parser.range_sign(), Box::new(parser.expression()?)));
                if !parser.at(TokenKind::CloseParen) {
                    let hint = "a range in parentheses has two ends, and no `step`";
                    return Err(parser.expected_with("`)`", Some(hint)));
                }
            }
            Ok(member)
        })?;
        Ok(match (inside, end) {
            (Parenthesized::One(start), Some((inclusive, end))) => {
                ExprKind::Range { start: Box::new(start), end, inclusive }
            }
            (Parenthesized::One(inner), None) => ExprKind::Group(Box::new(inner)),
            (Parenthesized::Tuple(members), _) => ExprKind::Tuple(members),
        })
    }

    /// `primary = LITERAL | format_string | path | struct | group | tuple | range
    ///          | "[" expression,* "]" | "{" entry,* "}" | new | closure | match`
    fn primary(&mut self) -> Parsed<ExprKind> {
        match self.current.kind {
            TokenKind::Identifier => self.path_or_struct(),
            kind if kind.is_literal() => Ok(self.literal()),
            TokenKind::FormatOpen => self.format_string(),
            TokenKind::OpenParen => self.group_tuple_or_range(),
            TokenKind::OpenBracket => self.list(Self::array_element).map(ExprKind::Array),
            TokenKind::OpenBrace => self.list(Self::map_entry).map(ExprKind::Map),
            TokenKind::New => self.new_array(),
            TokenKind::Match => self.match_expression(),
            TokenKind::If => Err(self.misplaced(Misplaced::IfAsValue)),
            _ if self.at_text("|") || self.at_text("||") => self.closure(),
            _ => Err(self.expected("an expression")),
        }
    }

    fn array_element(&mut self) -> Parsed<Expr> {
        let element = self.expression()?;
        if self.at(TokenKind::Semicolon) && self.peek(2).kind == TokenKind::CloseBracket {
            let hint = "an array of `n` copies is `[x] * n`, and one of zeros is `new int[n]`";
            return Err(self.expected_with("`,` or `]`", Some(hint)));
        }
        Ok(element)
    }

    /// `entry = expression ":" expression`
    fn map_entry(&mut self) -> Parsed<(Expr, Expr)> {
        let key = self.expression_before_colon()?;
        if !self.eat(TokenKind::Colon) {
            let hint = "a map is written `{key: value}`, and a set is `set([1, 2])`, from `std::collections`";
            return Err(self.expected_with("the `:` of a map entry", Some(hint)));
        }
        Ok((key, self.expression()?))
    }

    /// `struct = path "{" (NAME [":" expression]),* "}"`
    fn path_or_struct(&mut self) -> Parsed<ExprKind> {
        let path = self.path("a name")?;
        if !self.at(TokenKind::OpenBrace) {
            return Ok(ExprKind::Path(path));
        }
        if self.at_foreign_statement() {
            return Err(self.expected("`;`"));
        } else if self.context.block_follows {
            if !self.at_fields() {
                return Ok(ExprKind::Path(path));
            }
            self.report(SyntaxError::Misplaced(Misplaced::StructInCondition), path.span());
        }
        Ok(ExprKind::Struct { path: Box::new(path), fields: self.list(Self::field_value)? })
    }

    /// Whether the `{` at the cursor holds `name: value` pairs, as no useful block does.
    fn at_fields(&self) -> bool {
        self.peek(1).kind == TokenKind::Identifier
            && self.peek(2).kind == TokenKind::Colon
            && !self.is_label(1)
            && self.group_ahead().all(|token| token.kind != TokenKind::Semicolon)
    }

    fn field_value(&mut self) -> Parsed<(Name, Expr)> {
        let name = self.name("a field's name")?;
        if self.at(TokenKind::Equals) {
            return Err(self.expected_with("`:`", Some("a field is set as `name: value`")));
        }
        let value = self.after(TokenKind::Colon, Self::expression)?;
        let value = value.unwrap_or_else(|| variable(name.clone()));
        Ok((name, value))
    }

    /// `new = "new" type ("[" expression "]")+`
    fn new_array(&mut self) -> Parsed<ExprKind> {
        self.advance();
        if !matches!(
            self.current.kind,
            TokenKind::Identifier
                | TokenKind::Function
                | TokenKind::OpenParen
                | TokenKind::OpenBracket
                | TokenKind::OpenBrace
        ) {
            return Err(
                self.expected_with("a type", Some("`new` is a keyword, as in `new int[n]`"))
            );
        }
        let element = Box::new(self.ty()?);
        let mut sizes = Vec::new();
        while self.eat(TokenKind::OpenBracket) {
            self.wrap()?;
            sizes.push(self.within(Context::default(), Self::expression)?);
            self.expect(TokenKind::CloseBracket, "`]`")?;
        }
        if sizes.is_empty() {
            let hint = "`new int[n]` makes an array; a struct is made as `Point { x: 1, y: 2 }`";
            return Err(self.expected_with("`[` and a size", Some(hint)));
        }
        Ok(ExprKind::New { element, sizes })
    }

    /// `closure = "|" (parameter | tuple_pattern),* "|" ["->" type] (block | expression)`
    fn closure(&mut self) -> Parsed<ExprKind> {
        let mut statements = Vec::new();
        let parameters = self.operator_list('|', |parser| match parser.current.kind {
            TokenKind::OpenParen => parser.tuple_parameter(&mut statements),
            _ => parser.parameter(),
        })?;
        let result = self.after(TokenKind::Arrow, Self::ty)?;
        let mut body = self.block_or_expression()?;
        if !statements.is_empty() {
            let span = body.span;
            body = Expr { kind: ExprKind::Block { statements, value: Some(Box::new(body)) }, span };
        }
        Ok(ExprKind::Closure(Box::new(Closure { parameters, result, body })))
    }

    /// Gives the parameter a hidden name, and adds the `let` that takes it apart.
    fn tuple_parameter(&mut self, statements: &mut Vec<Statement>) -> Parsed<Parameter> {
        let pattern = self.single_pattern()?;
        let span = pattern.span;
        let name = Name::hidden(statements.len() + 1, span);
        let value = Some(variable(name.clone()));
        let kind = StatementKind::Let { mutable: false, pattern, ty: None, value, otherwise: None };
        statements.push(Statement { kind, span });
        let ty = self.after(TokenKind::Colon, Self::ty)?;
        Ok(Parameter { name, mode: ParameterMode::Plain, ty, span: self.span_from(span) })
    }
}

fn variable(name: Name) -> Expr {
    Expr { span: name.span, kind: ExprKind::Path(Path { qualifiers: Vec::new(), name }) }
}

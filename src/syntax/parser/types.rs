//! Types.

use super::cursor::Parenthesized;
use super::{Parsed, Parser};
use crate::syntax::ast::{Type, TypeKind};
use crate::syntax::errors::Misplaced;
use crate::syntax::token::TokenKind;

/// What may follow a type, which decides whether a `?` or `<` belongs to it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Followed {
    ByPunctuation,
    /// After a cast the expression goes on: `x ~ int ?? 0`, `x : int < 5`.
    ByOperators,
}

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Parsed<Type> {
        self.type_before(Followed::ByPunctuation)
    }

    pub(super) fn cast_type(&mut self) -> Parsed<Type> {
        self.type_before(Followed::ByOperators)
    }

    /// `type = (named | array | tuple | map | function) "?"*`
    fn type_before(&mut self, followed: Followed) -> Parsed<Type> {
        self.nested(|parser| {
            let start = parser.span();
            let mut ty = Type { kind: parser.plain_type(followed)?, span: parser.span_from(start) };
            while parser.at_optional_mark(followed) {
                parser.advance_part();
                parser.wrap()?;
                ty = Type { kind: TypeKind::Optional(Box::new(ty)), span: parser.span_from(start) };
            }
            Ok(ty)
        })
    }

    fn at_optional_mark(&self, followed: Followed) -> bool {
        if followed == Followed::ByPunctuation {
            return self.at_part('?');
        }
        let next = self.peek(1).kind;
        // These may start an operand or follow a whole expression, so the spacing decides.
        let either = matches!(next, TokenKind::Operator | TokenKind::OpenBrace | TokenKind::Step);
        let tight_question = self.at_text("?") && self.touches_previous();
        (self.at_text("?") || self.at_text("??"))
            && !next.starts_operand()
            && (!either || tight_question)
    }

    fn plain_type(&mut self, followed: Followed) -> Parsed<TypeKind> {
        match self.current.kind {
            TokenKind::Identifier => self.named_type(followed),
            TokenKind::OpenBracket => self.array_type(),
            TokenKind::OpenBrace => self.map_type(),
            TokenKind::Function => self.function_type(followed),
            TokenKind::OpenParen => Ok(match self.parenthesized(Self::ty)? {
                Parenthesized::One(ty) => ty.kind,
                Parenthesized::Tuple(members) => TypeKind::Tuple(members),
            }),
            _ if self.at_text("&") => Err(self.misplaced(Misplaced::InOut)),
            _ if self.at_text("?") => {
                Err(self.expected_with("a type", Some("an optional is written `T?`")))
            }
            _ => Err(self.expected("a type")),
        }
    }

    /// `named = path ["<" type,* ">"]`
    fn named_type(&mut self, followed: Followed) -> Parsed<TypeKind> {
        let path = self.path("a type")?;
        let generic =
            self.at_text("<") && (followed == Followed::ByPunctuation || self.at_type_arguments());
        let arguments = if generic { self.operator_list('>', Self::ty)? } else { Vec::new() };
        if self.at(TokenKind::OpenBracket) && self.peek(1).kind == TokenKind::CloseBracket {
            return Err(
                self.expected_with("the end of the type", Some("an array type is written `[T]`"))
            );
        }
        Ok(TypeKind::Named { path, arguments })
    }

    /// Whether the `<` at the cursor has a matching `>` with only the tokens of types before it.
    fn at_type_arguments(&self) -> bool {
        let (mut angles, mut brackets) = (0, 0);
        for token in self.tokens_ahead() {
            brackets += i32::from(token.kind.opens()) - i32::from(token.kind.closes());
            match self.text_of(token) {
                _ if brackets < 0 => return false,
                "<" => angles += 1,
                ">" => angles -= 1,
                ">>" => angles -= 2,
                "?" | "??" | "," | "::" | "->" | "function" => {}
                _ if brackets > 0 || token.kind.closes() || token.kind == TokenKind::Identifier => {
                }
                _ => return false,
            }
            if angles <= 0 {
                return true;
            }
        }
        false
    }

    /// `array = "[" type "]"`
    fn array_type(&mut self) -> Parsed<TypeKind> {
        const HINT: &str = "an array type is written `[T]`, with no size";
        self.advance();
        if matches!(self.current.kind, TokenKind::CloseBracket | TokenKind::Number) {
            return Err(self.expected_with("a type", Some(HINT)));
        }
        let element = self.ty()?;
        if !self.eat(TokenKind::CloseBracket) {
            let is_map = self.at(TokenKind::Colon);
            let hint = if is_map { "a map type is written `{K: V}`" } else { HINT };
            return Err(self.expected_with("`]`", Some(hint)));
        }
        Ok(TypeKind::Array(Box::new(element)))
    }

    /// `map = "{" type ":" type "}"`
    fn map_type(&mut self) -> Parsed<TypeKind> {
        self.advance();
        let key = Box::new(self.ty()?);
        self.expect(TokenKind::Colon, "`:`")?;
        let value = Box::new(self.ty()?);
        self.expect(TokenKind::CloseBrace, "`}`")?;
        Ok(TypeKind::Map { key, value })
    }

    /// `function = "function" "(" type,* ")" ["->" type]`
    fn function_type(&mut self, followed: Followed) -> Parsed<TypeKind> {
        self.advance();
        if !self.at(TokenKind::OpenParen) {
            return Err(
                self.expected_with("`(`", Some("a function type is written `function(A, B) -> R`"))
            );
        }
        let parameters = self.list(|parser| match parser.at_text("&") {
            true => Err(parser.misplaced(Misplaced::InOutInType)),
            false => parser.ty(),
        })?;
        let result = self.after(TokenKind::Arrow, |parser| parser.type_before(followed))?;
        Ok(TypeKind::Function { parameters, result: result.map(Box::new) })
    }
}

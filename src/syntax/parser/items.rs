//! The declarations at the top level of a file.

use super::{Parsed, Parser, Reported};
use crate::diagnostic::closest;
use crate::rules::RuleSet;
use crate::syntax::ast::{
    Alias, Const, Enum, Field, Function, FunctionBody, Item, ItemKind, Linkage, Module, Name,
    Struct, Test, Variant,
};
use crate::syntax::errors::{Misplaced, SyntaxError};
use crate::syntax::habits;
use crate::syntax::token::{Token, TokenKind};

impl Parser<'_> {
    /// `module = ["rules" NAME ";"] (import | ["pub"] item)*`
    pub(super) fn module(mut self) -> Module {
        self.rules_line();
        let (mut imports, mut items) = (Vec::new(), Vec::new());
        while !self.at(TokenKind::End) {
            if self.eat(TokenKind::Semicolon) {
                continue;
            }
            let (start, span) = (self.begin_item(), self.span());
            let public = self.eat_keyword("pub");
            if self.eat_keyword("import") {
                match self.import(span) {
                    Ok(import) => imports.push(import),
                    Err(Reported) => self.skip_item(start),
                }
                continue;
            }
            let mut kind = self.item().ok().or_else(|| {
                self.skip_item(start);
                self.declared_name(start).map(ItemKind::Error)
            });
            let span = self.span_from(span);
            if let Some(
                ItemKind::Function(Function { body: FunctionBody::Block(body), .. })
                | ItemKind::Test(Test { body, .. }),
            ) = &mut kind
            {
                self.settle_body(start, body);
            }
            items.extend(kind.map(|kind| Item { kind, public, span }));
        }
        self.into_module(imports, items)
    }

    /// The lexer has already adopted the rule set. Without the right one, nothing can be read.
    pub(super) fn rules_line(&mut self) {
        if !self.at_contextual("rules", TokenKind::Identifier) {
            return;
        }
        self.advance();
        let (name, span) = (self.current_text(), self.advance());
        if RuleSet::named(name).is_none() {
            self.report(SyntaxError::UnknownRules(name), span);
            self.give_up();
        } else if self.semicolon().is_err() {
            self.skip_item(0);
        }
    }

    pub(super) fn at_item(&self) -> bool {
        match self.current.kind {
            TokenKind::Const => true,
            TokenKind::Identifier => {
                self.at_contextual("test", TokenKind::String)
                    || self.at_contextual("type", TokenKind::Identifier)
                    || self.foreign_keyword().is_some()
            }
            kind => kind.starts_item(),
        }
    }

    pub(super) fn at_contextual(&self, keyword: &str, next: TokenKind) -> bool {
        self.peek(1).kind == next && self.at_text(keyword)
    }

    /// Ferrule's keyword for the current word, if that starts a declaration in another language.
    fn foreign_keyword(&self) -> Option<&'static str> {
        let next = self.peek(1).kind;
        let declares = next == TokenKind::Identifier || next.starts_item();
        declares.then(|| habits::item_keyword(self.current_text()))?
    }

    fn eat_keyword(&mut self, keyword: &str) -> bool {
        if self.foreign_keyword() == Some(keyword) {
            let span = self.advance();
            self.respell(span, keyword);
            return true;
        }
        self.eat_text(keyword)
    }

    /// `item = ["extern" | "export"] function | ["extern"] struct | enum | operator | alias | const | test`
    fn item(&mut self) -> Parsed<ItemKind> {
        if self.eat_keyword("function") {
            self.function(Linkage::Internal)
        } else if self.at(TokenKind::Extern) || self.at(TokenKind::Export) {
            let linkage =
                if self.at(TokenKind::Extern) { Linkage::Extern } else { Linkage::Export };
            self.advance();
            if self.eat_keyword("function") {
                self.function(linkage)
            } else if linkage == Linkage::Extern && self.eat_keyword("struct") {
                self.structure(true)
            } else {
                Err(self.expected("`function`"))
            }
        } else if self.eat_keyword("struct") {
            self.structure(false)
        } else if self.eat_text("operator") {
            self.operator()
        } else if self.eat(TokenKind::Enum) {
            self.enumeration()
        } else if self.eat_keyword("const") {
            self.constant()
        } else if self.eat_text("type") {
            self.alias()
        } else if self.at_contextual("test", TokenKind::String) {
            self.test()
        } else {
            Err(self.not_an_item())
        }
    }

    fn not_an_item(&mut self) -> Reported {
        const EXPECTED: &str = "a declaration such as `function`, `struct` or `const`";
        let (kind, next) = (self.current.kind, self.peek(1).kind);
        let calls_or_assigns = kind == TokenKind::Identifier
            && !matches!(next, TokenKind::Identifier | TokenKind::OpenBrace | TokenKind::End);
        match kind {
            TokenKind::Let | TokenKind::Var => self.misplaced(Misplaced::GlobalVariable),
            TokenKind::CloseBrace => self.expected_with(EXPECTED, Some("this `}` closes nothing")),
            _ if self.at_contextual("rules", TokenKind::Identifier) => {
                self.misplaced(Misplaced::Rules)
            }
            _ if self.opening_habit().is_some() => self.expected(EXPECTED),
            _ if self.at_text("test") => {
                self.expected_with(EXPECTED, Some("write `test \"name\" { ... }`"))
            }
            _ if kind.starts_statement() || calls_or_assigns => {
                self.misplaced(Misplaced::GlobalStatement)
            }
            _ => {
                let keywords =
                    ["function", "struct", "enum", "const", "import", "extern", "export"];
                let keyword = closest(self.current_text(), keywords);
                self.expected_with(EXPECTED, keyword.map(|word| format!("did you mean `{word}`?")))
            }
        }
    }

    /// The name that a broken item most likely declares: its first word after any keywords.
    fn declared_name(&self, start: usize) -> Option<Name> {
        let is_keyword = |token: &Token| {
            token.kind.starts_item()
                || token.kind == TokenKind::Const
                || habits::item_keyword(self.text_of(*token)).is_some()
                || self.text_of(*token) == "mut"
        };
        let declares =
            !matches!(self.text_of(self.tokens[start]), "impl" | "package" | "rules" | "operator");
        let name = self.tokens[start + 1..self.position.max(start + 1)]
            .iter()
            .copied()
            .find(|token| !is_keyword(token));
        let name = name.filter(|name| declares && name.kind == TokenKind::Identifier)?;
        Some(Name { text: self.text_of(name).into(), span: self.span_of(name) })
    }

    /// `generics = "<" NAME ("," NAME)* ">"`
    pub(super) fn type_parameters(&mut self) -> Parsed<Vec<Name>> {
        if !self.at_part('<') {
            return Ok(Vec::new());
        }
        self.operator_list('>', |parser| {
            let name = parser.name("a type parameter")?;
            if parser.at(TokenKind::Colon) {
                let hint = "a type parameter takes no bounds: each use is checked by itself";
                return Err(parser.expected_with("`,` or `>`", Some(hint)));
            }
            Ok(name)
        })
    }

    /// `struct = "struct" NAME [generics] "{" field,* "}"`
    fn structure(&mut self, is_extern: bool) -> Parsed<ItemKind> {
        let name = self.name("the struct's name")?;
        let type_parameters = self.type_parameters()?;
        let fields = self.members(Self::field)?;
        Ok(ItemKind::Struct(Struct { name, type_parameters, fields, is_extern }))
    }

    /// `field = ["pub" | "private"] NAME ":" type ["=" expression]`
    fn field(&mut self) -> Parsed<Field> {
        let is_private = self.at_contextual("private", TokenKind::Identifier);
        // Other fields are as visible as their struct, so `pub` adds nothing.
        if is_private || self.at(TokenKind::Pub) {
            self.advance();
        }
        let name = self.name("a field's name")?;
        if !self.eat(TokenKind::Colon) {
            return Err(self.expected_with("`:`", Some("a field is written `name: type`")));
        }
        let (ty, mut default) = (self.ty()?, None);
        if self.at(TokenKind::Equals) {
            self.definition_sign()?;
            default = Some(self.expression()?);
        }
        Ok(Field { name, ty, is_private, default })
    }

    /// `enum = "enum" NAME [generics] "{" (NAME ["(" type,* ")"]),* "}"`
    fn enumeration(&mut self) -> Parsed<ItemKind> {
        let name = self.name("the enum's name")?;
        let type_parameters = self.type_parameters()?;
        let variants = self.members(|parser| {
            let name = parser.name("a variant's name")?;
            let payload = match parser.current.kind {
                TokenKind::OpenParen => parser.list(Self::ty)?,
                TokenKind::OpenBrace | TokenKind::Equals => {
                    let hint =
                        "a variant is a name with optional types, as in `Rect(float, float)`";
                    return Err(parser.expected_with("`,` or `}`", Some(hint)));
                }
                _ => Vec::new(),
            };
            Ok(Variant { name, payload })
        })?;
        Ok(ItemKind::Enum(Enum { name, type_parameters, variants }))
    }

    fn members<T>(&mut self, member: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        if !self.at(TokenKind::OpenBrace) {
            return Err(self.expected("`{`"));
        }
        self.list(|parser| {
            if parser.at_contextual("function", TokenKind::Identifier) {
                return Err(parser.misplaced(Misplaced::Method));
            }
            let member = member(parser)?;
            if parser.at(TokenKind::Semicolon) {
                return Err(parser.expected_with("`,` or `}`", Some("commas separate the members")));
            }
            Ok(member)
        })
    }

    /// `alias = "type" NAME [generics] "=" type ";"`
    fn alias(&mut self) -> Parsed<ItemKind> {
        let name = self.name("the type's name")?;
        let type_parameters = self.type_parameters()?;
        self.definition_sign()?;
        let ty = self.ty()?;
        self.semicolon()?;
        Ok(ItemKind::Alias(Alias { name, type_parameters, ty }))
    }

    /// `const = "const" NAME [":" type] "=" expression ";"`
    fn constant(&mut self) -> Parsed<ItemKind> {
        let name = self.name("the constant's name")?;
        let ty = self.after(TokenKind::Colon, Self::ty)?;
        self.assignment_sign()?;
        let value = self.expression()?;
        self.semicolon()?;
        Ok(ItemKind::Const(Const { name, ty, value }))
    }

    /// `test = "test" STRING block`
    fn test(&mut self) -> Parsed<ItemKind> {
        self.advance();
        let span = self.span();
        let name = Name { text: self.string().unwrap_or_default(), span };
        Ok(ItemKind::Test(Test { name, body: self.block()? }))
    }
}

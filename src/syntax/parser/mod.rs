//! A recursive-descent parser, with Pratt parsing for the rule set's operators.
//!
//! A function that cannot go on reports why and returns [`Reported`]. The nearest statement, arm or
//! item then skips to where the next one starts.

mod control;
mod cursor;
mod functions;
mod imports;
mod items;
mod operands;
mod operators;
mod patterns;
mod recovery;
mod report;
mod statements;
mod text;
mod types;

use super::MAX_TREE_DEPTH;
use super::ast::{Const, Import, Item, ItemKind, Module, Name, Type, TypeKind};
use super::errors::SyntaxError;
use super::lexer::lex;
use super::token::{Token, TokenKind};
use crate::diagnostic::Diagnostic;
use crate::rules::RuleSet;
use crate::source::{FileId, Span};

/// Parses a file. `default_rules` apply unless it has a `rules` line.
pub fn parse(
    file: FileId,
    text: &str,
    default_rules: &'static RuleSet,
    diagnostics: &mut Vec<Diagnostic>,
) -> Module {
    Parser::new(file, text, default_rules, diagnostics).module()
}

/// Parses text that is one expression, as a module with the single item `const it = EXPRESSION;`.
pub fn parse_expression(
    file: FileId,
    text: &str,
    default_rules: &'static RuleSet,
    diagnostics: &mut Vec<Diagnostic>,
) -> Module {
    let mut parser = Parser::new(file, text, default_rules, diagnostics);
    parser.rules_line();
    let name = Name { text: "it".into(), span: Span::new(file, 0..0) };
    let value = parser.expression().and_then(|value| {
        parser.eat(TokenKind::Semicolon);
        parser.expect(TokenKind::End, "the end of the expression").map(|_| value)
    });
    let item = value.ok().map(|value| Item {
        span: value.span,
        public: false,
        kind: ItemKind::Const(Const { name, ty: None, value }),
    });
    parser.truncated |= item.is_none();
    parser.into_module(Vec::new(), Vec::from_iter(item))
}

/// Parses text that is one type.
pub fn parse_type(file: FileId, text: &str, diagnostics: &mut Vec<Diagnostic>) -> Type {
    let mut parser = Parser::new(file, text, RuleSet::standard(), diagnostics);
    let ty = parser.ty().and_then(|ty| parser.expect(TokenKind::End, "one type").map(|_| ty));
    ty.unwrap_or(Type { kind: TypeKind::Error, span: Span::new(file, 0..text.len()) })
}

/// Stands for an error that is already among the diagnostics.
struct Reported;

type Parsed<T> = Result<T, Reported>;

struct Parser<'a> {
    file: FileId,
    text: &'a str,
    rules: &'static RuleSet,
    tokens: Vec<Token>,
    position: usize,
    /// The token at `position`, or what is left of it once its first character has been taken.
    current: Token,
    previous: Token,
    context: Context,
    /// How many nodes will enclose the one being parsed.
    depth: usize,
    /// The height of the tallest part of the node being parsed.
    height: usize,
    recovery: recovery::State,
    truncated: bool,
    diagnostics: &'a mut Vec<Diagnostic>,
}

/// Which tokens end an expression that they would otherwise continue. Brackets start afresh.
#[derive(Clone, Copy, Default)]
struct Context {
    /// In a condition, `{` opens the body and no struct literal.
    block_follows: bool,
    /// In a map key, a field or the middle of `? :`, a `:` starts no cast.
    colon_follows: bool,
}

impl<'a> Parser<'a> {
    fn new(
        file: FileId,
        text: &'a str,
        default_rules: &'static RuleSet,
        diagnostics: &'a mut Vec<Diagnostic>,
    ) -> Parser<'a> {
        let mut lexed = lex(file, text, default_rules, diagnostics);
        if lexed.truncated {
            lexed.tokens.drain(..lexed.tokens.len() - 1);
        }
        Parser {
            file,
            text,
            rules: lexed.rules,
            position: 0,
            current: lexed.tokens[0],
            previous: Token { kind: TokenKind::End, start: 0, end: 0 },
            tokens: lexed.tokens,
            context: Context::default(),
            depth: 0,
            height: 0,
            recovery: recovery::State::default(),
            truncated: lexed.truncated,
            diagnostics,
        }
    }

    fn into_module(self, imports: Vec<Import>, items: Vec<Item>) -> Module {
        let Parser { file, rules, truncated, recovery, .. } = self;
        Module { file, rules, imports, items, truncated, unread_names: recovery.unread_names }
    }

    fn within<T>(&mut self, context: Context, parse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = parse(self);
        self.context = outer;
        result
    }

    /// Parses a child of the current node. Every recursion of the parser goes through here.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let siblings = std::mem::take(&mut self.height);
        self.depth += 1;
        let result = self.check_depth().and_then(|()| parse(self));
        self.depth -= 1;
        self.height = siblings.max(self.height + 1);
        result
    }

    /// Notes that a new node takes all that was parsed so far as its child, as in `a + b + c`.
    fn wrap(&mut self) -> Parsed<()> {
        self.height += 1;
        self.check_depth()
    }

    fn check_depth(&mut self) -> Parsed<()> {
        if self.depth + self.height <= MAX_TREE_DEPTH {
            return Ok(());
        }
        self.report(SyntaxError::TreeTooDeep, self.span());
        self.give_up();
        Err(Reported)
    }
}

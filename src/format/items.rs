//! Items, and the types, patterns and parameters in them, whose tokens alone decide their spacing.

use super::layout::Piece;
use super::writer::{List, Writer};
use crate::source::Span;
use crate::syntax::TokenKind;
use crate::syntax::ast::{Function, FunctionBody, Item, ItemKind, Module, Struct};

/// A struct or enum with more typed members than this takes a line for each member.
const MOST_ON_A_LINE: usize = 3;

impl Writer<'_> {
    pub fn module(&mut self, module: &Module) {
        let mut items = module.items.iter().peekable();
        let mut previous = None;
        while self.next_kind() != TokenKind::End {
            let item = items.next_if(|item| item.span.start as usize == self.position());
            let header = if self.at("rules") { Section::Rules } else { Section::Imports };
            let section = item
                .map_or(header, |item| if is_tall(item) { Section::Alone } else { Section::Short });
            if previous.is_some_and(|previous| previous != section || section == Section::Alone) {
                self.line(Piece::BlankLine);
            } else {
                self.new_line();
            }
            previous = Some(section);
            match item {
                Some(item) => self.item(item),
                None => self.plain_while(|writer| !writer.at(";")),
            }
            self.semicolons();
        }
    }

    fn item(&mut self, item: &Item) {
        match &item.kind {
            ItemKind::Function(function) => self.function(function),
            ItemKind::Struct(Struct { fields, .. }) => self.members(item, |writer, index| {
                writer.plain(fields[index].ty.span);
                fields[index].default.iter().for_each(|value| writer.initializer(value));
            }),
            ItemKind::Enum(_) => self.members(item, |writer, _| writer.plain_element()),
            ItemKind::Alias(alias) => {
                self.plain_while(|writer| !matches!(writer.next_text(), "=" | ":="));
                self.spaced();
                self.plain(alias.ty.span);
            }
            ItemKind::Const(constant) => {
                self.plain(constant.ty.as_ref().map_or(constant.name.span, |ty| ty.span));
                self.initializer(&constant.value);
            }
            ItemKind::Test(test) => {
                self.plain_while(|writer| writer.next_kind() != TokenKind::String);
                self.spaced();
                self.block(&test.body.statements);
            }
            ItemKind::Error(_) => unreachable!("only a file without errors is formatted"),
        }
    }

    fn function(&mut self, function: &Function) {
        let name = function.name.span.range();
        self.plain_while(|writer| writer.position() < name.start);
        self.space();
        self.text_until(name.end);
        self.plain_while(|writer| !writer.at("("));
        self.list(List::Plain, |writer, index| match function.parameters.get(index) {
            Some(parameter) => writer.plain(parameter.span),
            None => writer.token(),
        });
        if let Some(result) = &function.result {
            self.spaced();
            self.plain(result.span);
        }
        match &function.body {
            FunctionBody::Block(block) => {
                self.space();
                self.block(&block.statements);
            }
            FunctionBody::Expr(value) => self.arrow_body(value),
            FunctionBody::Extern => {}
        }
    }

    fn members(&mut self, item: &Item, member: impl FnMut(&mut Self, usize)) {
        self.plain_while(|writer| !writer.at("{"));
        self.space();
        let style = if is_tall(item) { List::Tall } else { List::Padded };
        self.list(style, member);
    }

    /// Writes up to the end of `span`.
    pub fn plain(&mut self, span: Span) {
        self.plain_while(|writer| writer.position() < span.end as usize);
    }

    /// Writes up to the comma or bracket that ends an element of a list.
    fn plain_element(&mut self) {
        let mut angles = 0;
        self.plain_while(|writer| {
            angles += i32::from(writer.at("<")) - i32::from(writer.next_text().starts_with('>'));
            !writer.next_kind().closes() && (angles > 0 || !writer.at(","))
        });
    }

    fn plain_while(&mut self, mut goes_on: impl FnMut(&Self) -> bool) {
        let start = self.position();
        while goes_on(self) {
            if self.at_comma_before('>') {
                self.replace_last_comma(None);
                continue;
            }
            if self.position() > start && self.space_belongs() {
                self.space();
            }
            match self.next_kind() {
                TokenKind::OpenParen => {
                    let is_tuple = self.position() == start || !is_word(self.previous);
                    let style = if is_tuple { List::Parenthesized } else { List::Plain };
                    self.list(style, |writer, _| writer.plain_element());
                }
                TokenKind::OpenBrace if self.previous == "::" => {
                    self.list(List::Filled, |writer, _| writer.token());
                }
                TokenKind::OpenBracket | TokenKind::OpenBrace => {
                    self.token();
                    self.plain_element();
                    self.token();
                }
                // Here `>>`, `??` and `?:` are each two tokens.
                TokenKind::Operator | TokenKind::CompoundAssign => self.character(),
                _ => self.token(),
            }
        }
    }

    fn space_belongs(&self) -> bool {
        let next = self.next_text();
        matches!(self.previous, "," | ":" | "|" | "->" | "var")
            || matches!(next, "|" | "->")
            || is_word(self.previous) && is_word(next)
    }
}

fn is_word(text: &str) -> bool {
    text.starts_with(|first: char| first == '_' || unicode_ident::is_xid_start(first))
}

/// Items of one section may be on adjacent lines. A blank line parts all others.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Rules,
    Imports,
    Short,
    Alone,
}

/// Whether the item takes several lines however short it is.
fn is_tall(item: &Item) -> bool {
    match &item.kind {
        ItemKind::Function(Function { body: FunctionBody::Block(_), .. }) | ItemKind::Test(_) => {
            true
        }
        ItemKind::Struct(it) => it.fields.len() > MOST_ON_A_LINE,
        ItemKind::Enum(it) => {
            it.variants.iter().filter(|variant| !variant.payload.is_empty()).count()
                > MOST_ON_A_LINE
        }
        _ => false,
    }
}

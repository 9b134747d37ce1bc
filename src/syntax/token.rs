//! The tokens, and the patterns from which logos builds the lexer's state machine.

use std::ops::Range;

use logos::Logos;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub start: u32,
    pub end: u32,
}

impl Token {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// What is left of a punctuation token without its first character, as `>` is of `>>`.
    pub fn remainder(self, text: &str) -> Option<Token> {
        let rest = Token { start: self.start + 1, ..self };
        let kind = TokenKind::lexer(&text[rest.range()]).next()?.ok()?;
        Some(Token { kind, ..rest })
    }
}

/// Where a pattern matches only the start of a token, the lexer reads the rest.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\x0B\x0C]+")]
pub enum TokenKind {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Identifier,
    /// Takes in every letter that follows, so that `12px` is one mistake.
    #[regex(r"[0-9][0-9_]*(\.[0-9][0-9_]*)?([eE][+-][0-9])?[A-Za-z0-9_]*")]
    Number,
    #[token("'")]
    Char,
    #[token("\"")]
    String,
    /// Only the start; the lexer hands on the whole as a `String`.
    #[regex("r#*\"")]
    RawString,
    #[token("b\"")]
    Bytes,
    #[token("f\"")]
    FormatOpen,
    FormatText,
    FieldOpen,
    /// From the `:` of a field up to its `}`. A computed width or precision parts it in two.
    FieldFormat,
    FieldClose,
    FormatClose,
    #[token("/*")]
    Comment,

    #[token("break")]
    Break,
    #[token("const")]
    Const,
    #[token("continue")]
    Continue,
    #[token("else")]
    Else,
    #[token("enum")]
    Enum,
    #[token("export")]
    Export,
    #[token("extern")]
    Extern,
    #[token("false")]
    False,
    #[token("for")]
    For,
    #[token("function")]
    Function,
    #[token("if")]
    If,
    #[token("import")]
    Import,
    #[token("in")]
    In,
    #[token("let")]
    Let,
    #[token("match")]
    Match,
    #[token("new")]
    New,
    #[token("null")]
    Null,
    #[token("pub")]
    Pub,
    #[token("return")]
    Return,
    #[token("struct")]
    Struct,
    #[token("true")]
    True,
    #[token("try")]
    Try,
    #[token("var")]
    Var,
    #[token("while")]
    While,

    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token("::")]
    PathSeparator,
    #[token(".")]
    Dot,
    #[token("?.")]
    OptionalDot,
    #[regex(r"\.\.=?")]
    Range,
    #[token("...")]
    Ellipsis,
    #[token("->")]
    Arrow,
    #[token("=>")]
    FatArrow,
    /// `=` or `:=`. The rule set says which one assigns.
    #[regex(":?=")]
    Equals,
    #[regex(r"([-+*/%&|^]|\*\*|//|&\^|<<|>>)=")]
    CompoundAssign,
    #[regex(r"\+\+|--")]
    Step,
    /// The parser tells operators apart by their text, as the rule sets do.
    #[regex(r"[-+*/%&|^<>!~?#]|\*\*|//|&\^|<<|>>|[=!<>]=|<=>|&&|\|\||\?\?|\?:=?")]
    #[token("and")]
    #[token("or")]
    #[token("xor")]
    #[token("not")]
    Operator,

    /// Text that the lexer has reported.
    Error,
    End,
}

impl TokenKind {
    pub fn opens(self) -> bool {
        use TokenKind::*;
        matches!(self, OpenParen | OpenBracket | OpenBrace | FormatOpen | FieldOpen)
    }

    pub fn closes(self) -> bool {
        use TokenKind::*;
        matches!(self, CloseParen | CloseBracket | CloseBrace | FormatClose | FieldClose)
    }

    pub fn is_literal(self) -> bool {
        use TokenKind::*;
        matches!(self, Number | Char | String | Bytes | True | False | Null)
    }

    /// Whether an operator after such a token is infix.
    pub fn ends_operand(self) -> bool {
        self == TokenKind::Identifier || self.is_literal() || self.closes()
    }

    /// Whether it starts an operand and cannot also continue an expression.
    pub fn starts_operand(self) -> bool {
        use TokenKind::*;
        self.is_literal()
            || matches!(self, Identifier | FormatOpen | OpenParen | OpenBracket | New | Try | Match)
    }

    /// Whether it is a keyword that starts a statement and no expression.
    pub fn starts_statement(self) -> bool {
        use TokenKind::*;
        matches!(self, Let | Var | Const | If | While | For | Break | Continue | Return)
    }

    /// Whether it is a keyword that starts an item and no statement.
    pub fn starts_item(self) -> bool {
        use TokenKind::*;
        matches!(self, Function | Struct | Enum | Import | Pub | Extern | Export)
    }
}

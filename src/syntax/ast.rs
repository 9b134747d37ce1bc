//! The syntax tree of one file.
//!
//! An `Error` node stands for text that the parser has already reported, so later layers stay
//! silent about it and about whatever depends on it.

use rustc_hash::FxHashSet;

use crate::rules::{BinaryOp, RuleSet, UnaryOp};
use crate::source::{FileId, Span};

#[derive(Debug)]
pub struct Module {
    pub file: FileId,
    /// From the file's `rules` line, or else the default that the parser was given.
    pub rules: &'static RuleSet,
    pub imports: Vec<Import>,
    pub items: Vec<Item>,
    /// Whether an error stopped the parser early, so that items may be missing.
    pub truncated: bool,
    /// The variables that its broken statements may have been meant to declare.
    pub unread_names: FxHashSet<String>,
}

/// An identifier. It is empty only where a reported error left it out, as in `point.`.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// `name` or `a::b::name`.
#[derive(Clone, Debug)]
pub struct Path {
    pub qualifiers: Vec<Name>,
    pub name: Name,
}

impl Path {
    pub fn span(&self) -> Span {
        self.qualifiers.first().unwrap_or(&self.name).span.to(self.name.span)
    }
}

/// `import util::text;`, which makes the module known as `text`.
#[derive(Debug)]
pub struct Import {
    pub path: Path,
    pub span: Span,
}

#[derive(Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub public: bool,
    pub span: Span,
}

#[derive(Debug)]
pub enum ItemKind {
    Function(Function),
    Struct(Struct),
    Enum(Enum),
    Alias(Alias),
    Const(Const),
    Test(Test),
    /// A declaration of which only the name could be read. Uses of that name are not errors.
    Error(Name),
}

#[derive(Debug)]
pub struct Function {
    pub name: Name,
    pub linkage: Linkage,
    pub type_parameters: Vec<Name>,
    pub parameters: Vec<Parameter>,
    pub result: Option<Type>,
    pub body: FunctionBody,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Linkage {
    Internal,
    Extern,
    Export,
}

#[derive(Debug)]
pub enum FunctionBody {
    Block(Block),
    /// `=> value;`
    Expr(Expr),
    /// An `extern` function has no body, and every other has one.
    Extern,
}

#[derive(Debug)]
pub struct Parameter {
    pub name: Name,
    pub mode: ParameterMode,
    /// Without the `&` of an in-out parameter.
    pub ty: Option<Type>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParameterMode {
    Plain,
    /// `var n`
    Mutable,
    /// `n: &int` or `&n`
    InOut,
}

#[derive(Debug)]
pub struct Struct {
    pub name: Name,
    pub type_parameters: Vec<Name>,
    pub fields: Vec<Field>,
}

#[derive(Debug)]
pub struct Field {
    pub name: Name,
    pub ty: Type,
}

#[derive(Debug)]
pub struct Enum {
    pub name: Name,
    pub type_parameters: Vec<Name>,
    pub variants: Vec<Variant>,
}

#[derive(Debug)]
pub struct Variant {
    pub name: Name,
    pub payload: Vec<Type>,
}

/// `type Grid = [[int]];`
#[derive(Debug)]
pub struct Alias {
    pub name: Name,
    pub type_parameters: Vec<Name>,
    pub ty: Type,
}

#[derive(Debug)]
pub struct Const {
    pub name: Name,
    pub ty: Option<Type>,
    pub value: Expr,
}

/// `test "name" { .. }`
#[derive(Debug)]
pub struct Test {
    /// The value of the string literal, with the literal's span.
    pub name: Name,
    pub body: Block,
}

#[derive(Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum TypeKind {
    /// `int`, `c::ptr`, `shapes::Point`, `Stack<T>`, and also `optional<T>`.
    Named {
        path: Path,
        arguments: Vec<Type>,
    },
    Array(Box<Type>),
    /// `()`, `(A,)` or `(A, B)`. A type in parentheses is just that type.
    Tuple(Vec<Type>),
    Map {
        key: Box<Type>,
        value: Box<Type>,
    },
    Optional(Box<Type>),
    Function {
        parameters: Vec<Type>,
        result: Option<Box<Type>>,
    },
    Error,
}

#[derive(Debug)]
pub struct Block {
    pub statements: Vec<Statement>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    /// `let`, or `var` if it is mutable.
    Let {
        mutable: bool,
        pattern: Pattern,
        ty: Option<Type>,
        value: Option<Expr>,
    },
    /// An expression whose value is discarded, such as a call, an assignment or a `match`.
    Expr(Expr),
    /// `target++` or `target--`.
    Step {
        target: Expr,
        step: Step,
        operator: Span,
    },
    /// An `if` and all its `else if`s, side by side.
    If {
        branches: Vec<Branch>,
        otherwise: Option<Block>,
    },
    While(Branch),
    For(Box<For>),
    Block(Block),
    Break,
    Continue,
    Return(Option<Expr>),
    /// It may have assigned, used or returned anything, and declared [`Module::unread_names`].
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Increment,
    Decrement,
}

#[derive(Debug)]
pub struct Branch {
    pub condition: Condition,
    pub body: Block,
}

#[derive(Debug)]
pub enum Condition {
    Expr(Expr),
    /// `let pattern = value`, or `var` if it is mutable.
    Let {
        mutable: bool,
        pattern: Pattern,
        value: Expr,
    },
}

/// `for first in source` or `for first, second in source`.
#[derive(Debug)]
pub struct For {
    pub first: Pattern,
    pub second: Option<Pattern>,
    pub source: ForSource,
    pub body: Block,
}

#[derive(Debug)]
pub enum ForSource {
    Range { start: Expr, end: Expr, inclusive: bool, step: Option<Expr> },
    Collection(Expr),
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

/// An operator with the place where it is written.
#[derive(Clone, Copy, Debug)]
pub struct Operator<Op> {
    pub op: Op,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Literal(Literal),
    /// `f"..."`
    Format(Vec<FormatPart>),
    Path(Path),
    /// An expression in parentheses.
    Group(Box<Expr>),
    Array(Vec<Expr>),
    /// `()`, `(a,)` or `(a, b)`.
    Tuple(Vec<Expr>),
    Map(Vec<(Expr, Expr)>),
    /// The shorthand `Point { x }` reads as `Point { x: x }`.
    Struct {
        path: Box<Path>,
        fields: Vec<(Name, Expr)>,
    },
    /// `new element[rows][columns]`, with at least one size.
    New {
        element: Box<Type>,
        sizes: Vec<Expr>,
    },
    Closure(Box<Closure>),
    /// Also the cast `int(x)` and the variant `Shape::Circle(r)`.
    Call {
        callee: Box<Expr>,
        arguments: Vec<Expr>,
    },
    /// `receiver.name(arguments)`, where `name` may also be a field that holds a function.
    MethodCall {
        receiver: Box<Expr>,
        name: Name,
        arguments: Vec<Expr>,
    },
    /// `&place`. The parser allows it only as a whole argument.
    InOut(Box<Expr>),
    Field {
        base: Box<Expr>,
        name: Name,
    },
    Index {
        base: Box<Expr>,
        index: Box<Expr>,
    },
    Slice {
        base: Box<Expr>,
        start: Option<Box<Expr>>,
        end: Option<Box<Expr>>,
        inclusive: bool,
    },
    Unary {
        operator: Operator<UnaryOp>,
        operand: Box<Expr>,
    },
    Binary {
        operator: Operator<BinaryOp>,
        left: Box<Expr>,
        right: Box<Expr>,
    },
    /// `a < b <= c`: two or more comparisons in one direction.
    Chain {
        first: Box<Expr>,
        links: Vec<(Operator<BinaryOp>, Expr)>,
    },
    /// `condition ? then : otherwise`
    Conditional {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    /// `operand : ty`
    Cast {
        operand: Box<Expr>,
        ty: Box<Type>,
        operator: Span,
    },
    /// `operand ~ ty`
    DynamicCast {
        operand: Box<Expr>,
        ty: Box<Type>,
        operator: Span,
    },
    Try(Box<Expr>),
    /// `target = value`, or `target op= value`. The parser takes any expression as the target.
    Assign {
        operator: Operator<Option<BinaryOp>>,
        target: Box<Expr>,
        value: Box<Expr>,
    },
    Match {
        subject: Box<Expr>,
        arms: Vec<Arm>,
    },
    /// The body of an arm or a closure: a block, whose last expression is its value if no `;`
    /// follows. An arm that is one statement, as in `_ => return 0,`, is a block too.
    Block {
        statements: Vec<Statement>,
        value: Option<Box<Expr>>,
    },
    Error,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    /// Without a sign or suffix. Whether it is in range depends on the type that it takes.
    Integer(u64),
    /// `42u`
    Unsigned(u64),
    Float(f64),
    Char(char),
    String(String),
    Bytes(Vec<u8>),
    Bool(bool),
    Null,
}

#[derive(Debug)]
pub enum FormatPart {
    Text(String),
    Field { value: Expr, format: Option<Format> },
}

/// What follows the `:` of an f-string field: `[[fill]alignment][0][width][.precision][radix]`.
#[derive(Clone, Copy, Debug)]
pub struct Format {
    /// A space unless one is written.
    pub fill: char,
    pub alignment: Option<Alignment>,
    /// Pads with zeros, after the sign.
    pub zeros: bool,
    pub width: Option<u32>,
    pub precision: Option<u32>,
    pub radix: Option<Radix>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alignment {
    Left,
    Right,
    Center,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Radix {
    Binary,
    Octal,
    Hex,
    UpperHex,
}

/// The parser reads `|(a, b)| body` as a parameter named `(1)` and a block that takes it apart.
#[derive(Debug)]
pub struct Closure {
    pub parameters: Vec<Parameter>,
    pub result: Option<Type>,
    pub body: Expr,
}

#[derive(Debug)]
pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum PatternKind {
    Wildcard,
    /// A single identifier.
    Name(Name),
    /// An [`ExprKind::Literal`], which may be `null`, or a negated one.
    Literal(Box<Expr>),
    /// `low..=high` or `low..high`. Each end is a literal, a negated literal or a path.
    Range {
        low: Box<Expr>,
        high: Box<Expr>,
        inclusive: bool,
    },
    Tuple(Vec<Pattern>),
    /// `Ok(v)`, `Shape::Circle(r)`, or with no parentheses `Shape::Empty`.
    Variant {
        path: Path,
        payload: Option<Vec<Pattern>>,
    },
    /// `?pattern`
    Present(Box<Pattern>),
    /// `p | q`, with at least two.
    Alternatives(Vec<Pattern>),
    Error,
}

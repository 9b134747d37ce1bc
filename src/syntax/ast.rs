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

impl Name {
    /// A variable that the parser adds. No program can write its name, and no tool shows it.
    pub fn hidden(tag: impl std::fmt::Display, span: Span) -> Name {
        Name { text: format!("({tag})"), span }
    }

    pub fn is_hidden(&self) -> bool {
        self.text.starts_with('(')
    }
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

#[derive(Debug)]
pub struct Import {
    /// The module.
    pub path: Path,
    pub names: Imported,
    pub span: Span,
}

/// The names that an import adds to its file.
#[derive(Debug)]
pub enum Imported {
    /// `import util::text;` makes the module known as `text`.
    Module,
    /// `import util::text as t;`
    Renamed(Name),
    /// `import util::text::{wrap, Style};`
    Items(Vec<Name>),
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
    /// An operator has a name that no call can spell, such as `operator +`, with its sign's span.
    pub name: Name,
    pub operator: Option<Overloaded>,
    pub linkage: Linkage,
    pub type_parameters: Vec<Name>,
    pub parameters: Vec<Parameter>,
    /// Whether `...` follows the parameters of an `extern` function.
    pub is_variadic: bool,
    pub result: Option<Type>,
    pub body: FunctionBody,
}

impl Function {
    /// Whether a call may have `count` arguments.
    pub fn takes(&self, count: usize) -> bool {
        count == self.parameters.len() || self.is_variadic && count > self.parameters.len()
    }
}

/// What an `operator` item defines. The parser has checked the number of its parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Overloaded {
    /// One of `+ - * / % ** & | ^ << >> == <=>`.
    Binary(BinaryOp),
    /// `-` with one operand.
    Negate,
    /// `string`: the printed form.
    Text,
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
    /// Whether it is an `extern struct`, which has C's layout.
    pub is_extern: bool,
}

#[derive(Debug)]
pub struct Field {
    pub name: Name,
    pub ty: Type,
    pub is_private: bool,
    pub default: Option<Expr>,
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
        /// The block of `let pattern = value else { .. };`
        otherwise: Option<Block>,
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
    While {
        label: Option<Name>,
        branch: Branch,
    },
    For(Box<For>),
    Block(Block),
    /// With the label of the loop to leave, if one is written.
    Break(Option<Name>),
    Continue(Option<Name>),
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
    pub label: Option<Name>,
    /// The word `parallel`, if it is there.
    pub parallel: Option<Span>,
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
    /// `&place`. The parser allows it only as a whole argument, or as all that a `match`, a `for`
    /// or the `let` of a condition takes apart.
    InOut(Box<Expr>),
    /// `optional?.field` or `optional?.method(..)`. `link` is that field or call on a variable
    /// `name`, which no program can spell and which stands for the value of the optional.
    OptionalLink {
        optional: Box<Expr>,
        name: Name,
        link: Box<Expr>,
    },
    /// `(start..end)` or `(start..=end)`, with its parentheses.
    Range {
        start: Box<Expr>,
        end: Box<Expr>,
        inclusive: bool,
    },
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
    /// Its digits rounded to each width, since rounding twice can give another value.
    Float(f64, f32),
    Char(char),
    String(String),
    Bytes(Vec<u8>),
    Bool(bool),
    Null,
}

#[derive(Debug)]
pub enum FormatPart {
    Text(String),
    /// `counts` has an expression for each [`Count::Computed`] of the format, in order.
    Field {
        value: Expr,
        format: Option<Format>,
        counts: Vec<Expr>,
    },
}

/// What follows the `:` of an f-string field.
#[derive(Clone, Copy, Debug)]
pub struct Format {
    /// A space unless one is written.
    pub fill: char,
    pub alignment: Option<Alignment>,
    /// `+`: a number that is not negative gets a sign too.
    pub plus: bool,
    /// Pads with zeros, after the sign.
    pub zeros: bool,
    pub width: Option<Count>,
    /// `,`: commas part the thousands.
    pub thousands: bool,
    pub precision: Option<Count>,
    pub radix: Option<Radix>,
    /// `e`: one digit before the point, and a power of ten.
    pub exponent: bool,
    pub span: Span,
}

/// The width or precision of a format.
#[derive(Clone, Copy, Debug)]
pub enum Count {
    Fixed(u32),
    /// An expression in braces.
    Computed,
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

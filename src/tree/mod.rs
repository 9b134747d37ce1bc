//! The typed tree: a checked program with every generic instantiated, every conversion explicit and
//! every operator reduced to primitives and calls. It knows values, but no reference counts.
//!
//! Children evaluate once, in the order in which they are declared here. An expression of type
//! `Never` may stand wherever a value is wanted; any other child has exactly the type its parent needs.
//!
//! May import: `abi`, `source`, `types`, `rules`.

mod foreign;
mod intrinsic;
pub mod node;
mod primitive;
mod walk;

pub use foreign::{CParameter, CSignature, CStruct, CType, Form};
use rustc_hash::FxHashMap;

pub use intrinsic::Intrinsic;
pub use primitive::{Domain, Primitive, Relation};
pub use walk::Part;

use crate::abi::RuntimeFunction;
use crate::rules::Usage;
use crate::source::Span;
use crate::types::{Type, Types};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(pub u32);

/// A variable of one function. Scopes are resolved, so it is usable anywhere after it is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LocalId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConstantId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ExternId(pub u32);

pub struct Program {
    pub types: Types,
    /// Only what [`Origin::User`] functions, constants and the entry reach is compiled.
    pub functions: Vec<Function>,
    pub constants: Vec<Constant>,
    /// The constants to evaluate before the entry runs, each after those it depends on.
    pub initialization_order: Vec<ConstantId>,
    pub externs: Vec<CSignature>,
    /// The functions that C may call: exports, then callbacks.
    pub exports: Vec<(CSignature, FunctionId)>,
    /// A function without parameters that returns the exit status.
    pub entry: Option<FunctionId>,
    /// Only a program with parallel loops needs these.
    pub verbs: FxHashMap<FunctionId, Verb>,
}

/// What a function of the library does, where that matters to a parallel loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    Push,
    /// `min` or `max`
    Extreme,
    Length,
}

#[derive(Clone, Debug)]
pub struct Constant {
    pub name: String,
    /// A function without parameters that returns the value.
    pub initializer: FunctionId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    User,
    /// From `std`, or made by the compiler. Its faults are reported at the user's call.
    Library,
}

#[derive(Clone, Debug)]
pub struct Function {
    /// The name in IR and debuggers: `area`, `geometry.area`, `fib<int>`, `main.closure`,
    /// `std.push<int>`. It need not be unique.
    pub name: String,
    pub origin: Origin,
    pub span: Span,
    /// The first `parameter_count` locals are the parameters.
    pub parameter_count: usize,
    pub locals: Vec<Local>,
    pub result: Type,
    /// Its value is the result. In a `void` function the value is discarded.
    pub body: Expr,
    /// The rule of each operator in the body, for annotated output.
    pub usages: Vec<(Span, Usage)>,
}

#[derive(Clone, Debug)]
pub struct Local {
    /// `None` for a temporary of the compiler's.
    pub name: Option<String>,
    pub ty: Type,
    pub mode: Mode,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Set only as a parameter or by a `Let`, pattern or loop, and never the root of a [`Place`].
    Immutable,
    Mutable,
    /// A `&` parameter.
    InOut,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    /// A fault is reported at the start of this span.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// An integer, `bool` or `char`, extended to 64 bits as its type would be.
    Integer(u64),
    /// A number, and what it is as an `f32`. Rounding the first would round a literal twice.
    Float(f64, f32),
    String(String),
    Bytes(Vec<u8>),
    /// The zero value of the type: also `null`, `[]`, `{}`, an `any` that is `null`, and `void`.
    Zero,
    /// See [`Intrinsic`].
    Vacant,
    Local(LocalId),
    Constant(ConstantId),

    Array(Vec<Expr>),
    /// `new T[a][b]`: the lengths, outermost first.
    NewArray(Vec<Expr>),
    /// A tuple, struct or closure. Each field comes with its index, in evaluation order.
    Record(Vec<(usize, Expr)>),
    Variant(usize, Vec<Expr>),
    /// `T` to `T?`.
    Present(Box<Expr>),
    /// A function value. `function` takes `environment`, a closure, before the other arguments.
    FunctionValue {
        function: FunctionId,
        environment: Box<Expr>,
    },
    /// Any other type to `any`. A value of type `null` gives the `any` that is `null`.
    ToAny(Box<Expr>),

    /// A field of a tuple, struct, map or closure.
    Field(Box<Expr>, usize),
    /// An array element, by any integer.
    Element {
        array: Box<Expr>,
        index: Box<Expr>,
        checked: bool,
    },
    /// The number of elements of an array, or of characters of a string.
    Length(Box<Expr>),
    /// Whether an optional is not `null`.
    IsPresent(Box<Expr>),
    /// `T?` to `T`. If `checked`, `null` is a fault.
    Unwrap {
        optional: Box<Expr>,
        checked: bool,
    },
    /// The position of an enum's variant in its declaration, as an `int`.
    VariantIndex(Box<Expr>),
    /// A part of an enum that is known to be `variant`.
    Payload {
        value: Box<Expr>,
        variant: usize,
        index: usize,
    },
    /// Whether an `any` holds exactly this type, which may be `null`.
    Holds(Box<Expr>, Type),
    /// The value in an `any` that is known to hold the type of this expression.
    FromAny(Box<Expr>),

    Unary(Primitive, Box<Expr>),
    Binary(Primitive, Box<Expr>, Box<Expr>),
    /// A cast between any two scalar types.
    Convert(Box<Expr>),
    Call(Callee, Vec<Argument>),

    /// Sets a local, of any mode but `InOut`, at its declaration.
    Let(LocalId, Box<Expr>),
    /// Shows a debugger the value at a path under the local's name. Nothing else reads the local.
    Alias(LocalId, Box<Expr>),
    /// Evaluates the indices of every target, then the values, then stores them in order.
    Assign(Vec<Place>, Vec<Expr>),
    Update(Box<Update>),
    /// Has the value of its last expression, unless its own type is `void`. Other values are dropped.
    Block(Vec<Expr>),
    /// The first branch whose `bool` condition holds, or else the last expression. If the type is
    /// `void`, the branches may have any type. `&&` and `||` are written with this too.
    If(Vec<(Expr, Expr)>, Box<Expr>),
    /// The arms are exhaustive. If the type is `void`, their bodies may have any type.
    Match(Box<Expr>, Vec<Arm>),
    /// Whether the value matches. If so, the pattern's locals are set; for `if let` and `while let`.
    Matches(Box<Expr>, Box<Pattern>),
    While {
        condition: Box<Expr>,
        body: Box<Expr>,
    },
    ForRange(Box<ForRange>),
    /// Walks the value that `array` has at the start.
    ForEach {
        index: Option<LocalId>,
        element: LocalId,
        array: Box<Expr>,
        body: Box<Expr>,
    },
    /// `break` if it `leaves`, and else `continue`, for the loop that is `outward` levels beyond
    /// the one whose body most closely encloses it.
    Jump {
        leaves: bool,
        outward: usize,
    },
    Return(Box<Expr>),
}

#[derive(Clone, Debug)]
pub enum Callee {
    Function(FunctionId),
    /// A value of a function type.
    Value(Box<Expr>),
    Intrinsic(Intrinsic),
    /// The arguments leave out any `Site` parameter, which lowering supplies.
    Runtime(&'static RuntimeFunction),
    Extern(ExternId),
}

#[derive(Clone, Debug)]
pub enum Argument {
    Value(Expr),
    /// Its indices evaluate in turn, but the place is looked up after the last argument.
    InOut(Place),
}

/// Something that can be written: a mutable local and a path into it.
#[derive(Clone, Debug)]
pub struct Place {
    pub local: LocalId,
    pub steps: Vec<Step>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Step {
    Field(usize),
    Element {
        index: Expr,
        checked: bool,
    },
    /// A part of an enum that is known to be `variant`.
    Payload {
        variant: usize,
        index: usize,
    },
    /// `*optional`; a fault on `null`.
    Unwrap,
    /// The value of a map entry. `locate` is `(&map, key) -> int`: it finds or inserts the key and
    /// returns its position in the map's `entries`.
    Entry {
        key: Expr,
        locate: FunctionId,
    },
}

/// `target op= operand`: evaluates the target's indices, sets `right` to the operand, moves the
/// target's value to `left`, and stores `result`, which reads no variables but those two.
#[derive(Clone, Debug)]
pub struct Update {
    pub target: Place,
    pub operand: Expr,
    pub left: LocalId,
    pub right: LocalId,
    pub result: Expr,
}

/// `start` and `end` have the counter's type: an integer or `char`.
#[derive(Clone, Debug)]
pub struct ForRange {
    pub counter: LocalId,
    pub start: Expr,
    pub end: Expr,
    pub inclusive: bool,
    /// An `int`. Zero is a fault.
    pub step: Option<Expr>,
    pub body: Expr,
    pub parallel: Option<Parallel>,
}

/// Marks a loop whose iterations may run at the same time.
#[derive(Clone, Copy, Debug)]
pub struct Parallel {
    pub keyword: Span,
    /// The locals before this one belong to the code around the loop.
    pub first_local: LocalId,
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Wildcard,
    Bind(LocalId),
    /// Binds the value, then matches if the `bool` expression holds: a literal or a range.
    Test(LocalId, Expr),
    Tuple(Vec<Pattern>),
    Variant(usize, Vec<Pattern>),
    Null,
    Present(Box<Pattern>),
    /// Every alternative binds the same locals.
    Either(Vec<Pattern>),
}

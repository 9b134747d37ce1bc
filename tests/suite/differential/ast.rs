//! Generated programs. Nodes keep their children in plain lists, so that the reducer can take any
//! of them apart without knowing its kind.

use std::cell::Cell;

use super::operators::Rules;
use super::types::{Declarations, Type};

/// A variable or function. No two in a program have the same number.
pub type Name = usize;

pub const TRAP_OVERFLOW: &str = "--overflow=trap";
pub const NATIVE_CPU: &str = "--cpu=native";

#[derive(Clone)]
pub struct Program {
    pub rules: Rules,
    /// An option to build it with.
    pub option: Option<&'static str>,
    /// Whether it may have parallel loops. It then never calls `exit`, which they must not reach.
    pub has_threads: bool,
    pub declarations: Declarations,
    pub constants: Vec<(Name, Expr)>,
    pub functions: Vec<Function>,
    pub main: Block,
}

impl Program {
    pub fn function(&self, name: Name) -> Option<&Function> {
        self.functions.iter().find(|function| function.name == name)
    }

    /// The function of a shared form that takes exactly these types.
    pub fn overload(&self, form: Form, types: &[Type]) -> Option<&Function> {
        let takes = |function: &Function| function.parameters.iter().map(|it| &it.ty).eq(types);
        self.functions.iter().find(|function| function.form == form && takes(function))
    }
}

#[derive(Clone)]
pub struct Function {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub result: Type,
    /// Whether the signature spells its types. If not, the function is generic.
    pub annotated: bool,
    pub form: Form,
    pub body: Block,
}

/// How a function is declared and called. No two of a shared form take the same types.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Named,
    /// One of the functions called `shared`.
    Overload,
    Operator(&'static str),
    /// The `next` that `for` calls.
    Next,
}

#[derive(Clone)]
pub struct Parameter {
    pub name: Name,
    pub ty: Type,
    pub mode: Mode,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Plain,
    Var,
    InOut,
}

pub type Block = Vec<Statement>;

#[derive(Clone)]
pub struct Statement {
    pub action: Action,
    pub operands: Vec<Expr>,
    pub blocks: Vec<Block>,
    /// Whether it is a `for` that starts with `parallel`.
    pub is_parallel: bool,
    /// Where the printer last put it, for the evaluator to locate a fault.
    pub line: Cell<Option<usize>>,
}

/// What a statement does. The comments list its operands, then its blocks.
#[derive(Clone)]
pub enum Action {
    /// The value, if it is not assigned later.
    Let {
        name: Name,
        mutable: bool,
        annotation: Option<Type>,
    },
    /// The optional that the name binds; a block that leaves.
    LetElse(Name),
    /// A tuple.
    Destructure(Vec<Name>),
    /// A call or an assignment.
    Evaluate,
    /// Some places, then as many values.
    AssignAll,
    /// The place, which is followed by `++`.
    Increment,
    Print,
    /// The condition, or the optional that the name binds; both branches.
    If(Option<Name>),
    /// As `If`; the body.
    While(Option<Name>),
    /// The start, the end and perhaps the step; the body.
    ForRange {
        counter: Name,
        inclusive: bool,
    },
    /// The array, string or map; the body.
    ForEach(Vec<Name>),
    /// The subject and a guard for each arm; the arms.
    Match(Vec<Pattern>),
    Break,
    Continue,
    /// `break` or `continue`, for the loop around the innermost one.
    LeaveOuter {
        breaks: bool,
    },
    /// The value, if any.
    Return,
    /// A call of `exit` with this status.
    Exit(i32),
    Panic,
}

impl Action {
    pub fn with(self, operands: Vec<Expr>, blocks: Vec<Block>) -> Statement {
        Statement { action: self, operands, blocks, is_parallel: false, line: Cell::new(None) }
    }

    pub fn on(self, operands: Vec<Expr>) -> Statement {
        self.with(operands, Vec::new())
    }
}

#[derive(Clone)]
pub struct Expr {
    pub kind: Kind,
    pub ty: Type,
    pub operands: Vec<Expr>,
}

/// What an expression computes. The comments list its operands.
#[derive(Clone)]
pub enum Kind {
    /// An integer, `bool` or `char`.
    Integer(i128),
    Float(f64),
    Text(&'static str),
    Null,
    Variable(Name),
    /// A named function as a value.
    Function(Name),
    /// The body.
    Closure(Vec<Name>),
    /// The parts of an array, tuple or struct, or a map's keys and values in turn.
    Build,
    Variant(&'static str),
    /// The lengths, outermost first.
    New,
    /// The fields of an f-string.
    Format,

    /// The tuple or struct.
    Member(usize),
    /// The optional struct: `value?.field`.
    OptionalMember(usize),
    /// The start and the end: `(a..b)`.
    Range,
    /// The array or string, and the index.
    Index,
    /// The map and the key: `m[k]` as a place, and `*m[k]` as a value.
    Entry,
    /// The map and the key: `m[k]` as an optional.
    Lookup,
    /// The array or string, the start and the end.
    Slice,
    Unwrap,
    Try,
    Length,
    IsPresent,

    /// A conversion that assignment would make by itself.
    Widen,
    Cast,
    /// `value ~ T`
    Downcast,
    Unary(&'static str),
    Binary(&'static str),
    /// `a < b <= c`
    Chain,
    Not,
    And,
    Or,
    /// `a ?? b`
    Coalesce,
    /// `a ?: b`
    Elvis,
    /// `c ? a : b`
    Choose,
    /// The subject, then a guard and a value for each arm.
    Match(Vec<Pattern>),

    /// The place and the value.
    Assign,
    /// The place and the right operand.
    Update(&'static str),
    /// As `Update`, with the function that is the operator.
    UpdateBy(Name),
    /// A place as an `&` argument, or as what `match`, `if let` or `for` changes in place.
    Reference,
    Call(Name),
    /// A function of `std`, called as a method of the first operand.
    Method(&'static str),
    /// The function value, then the arguments.
    Invoke,
}

impl Kind {
    pub fn of(self, ty: &Type, operands: Vec<Expr>) -> Expr {
        Expr { kind: self, ty: ty.clone(), operands }
    }

    pub fn leaf(self, ty: &Type) -> Expr {
        self.of(ty, Vec::new())
    }
}

impl Expr {
    pub fn int(value: i64) -> Expr {
        Kind::Integer(value.into()).leaf(&Type::Int)
    }

    /// The guard of an arm that has none.
    pub fn always() -> Expr {
        Kind::Integer(1).leaf(&Type::Bool)
    }

    pub fn is_always(&self) -> bool {
        matches!(self.kind, Kind::Integer(1)) && self.ty == Type::Bool
    }

    pub fn length(&self) -> Expr {
        Kind::Length.of(&Type::Int, vec![self.clone()])
    }

    /// Arithmetic on two `int`s, with an operator that every rule set has for them.
    pub fn combine(self, operator: &'static str, right: Expr) -> Expr {
        Kind::Binary(operator).of(&Type::Int, vec![self, right])
    }

    pub fn plus(self, offset: i64) -> Expr {
        match offset {
            0 => self,
            1.. => self.combine("+", Expr::int(offset)),
            _ => self.combine("-", Expr::int(-offset)),
        }
    }

    pub fn assign(self, value: Expr) -> Expr {
        Kind::Assign.of(&self.ty.clone(), vec![self, value])
    }

    pub fn update(self, operator: &'static str, operand: Expr) -> Expr {
        Kind::Update(operator).of(&self.ty.clone(), vec![self, operand])
    }

    pub fn reference(self) -> Expr {
        Kind::Reference.of(&self.ty.clone(), vec![self])
    }

    pub fn statement(self) -> Statement {
        Action::Evaluate.on(vec![self])
    }

    /// The variable at the start of a place.
    pub fn root(&self) -> Option<Name> {
        match self.kind {
            Kind::Variable(name) => Some(name),
            _ => self.operands.first()?.root(),
        }
    }
}

#[derive(Clone)]
pub enum Pattern {
    Wildcard,
    Bind(Name),
    Literal(Expr),
    Range(i64, i64),
    Tuple(Vec<Pattern>),
    Variant(Type, &'static str, Vec<Pattern>),
    Null,
    Present(Name),
    Either(Box<Pattern>, Box<Pattern>),
}

//! The data of the MIR.
//!
//! A function is one flat list of statements. Every jump goes forward except the `LoopEnd` that
//! closes a `LoopStart`, and loops nest, so a pass is a single walk and a loop is a slice.

use std::borrow::Cow;
use std::rc::Rc;

use super::{Index, Place, Shapes};
use crate::abi::RuntimeFunction;
use crate::parallel::Outlined;
use crate::source::Span;
use crate::tree::{CSignature, ExternId, Intrinsic, Origin, Primitive};
use crate::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GlobalId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Local(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(pub usize);

pub struct Program {
    pub shapes: Shapes,
    pub functions: Vec<Function>,
    pub globals: Vec<Global>,
    /// The globals to compute before anything else runs, in order, each with its initializer.
    pub startup: Vec<(GlobalId, FunctionId)>,
    pub externs: Vec<CSignature>,
    pub exports: Vec<(CSignature, FunctionId)>,
    pub entry: Option<FunctionId>,
    /// Functions to compile whether or not anything calls them.
    pub kept: Vec<FunctionId>,
    /// Whether every `Retain`, `Release` and `Move` is in place. Until then there are none.
    pub has_counts: bool,
    pub reports_copies: bool,
}

/// A top-level `const`.
pub struct Global {
    pub name: String,
    pub ty: Type,
    /// Its value, unless that is computed at startup.
    pub literal: Option<Constant>,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    pub origin: Origin,
    pub span: Span,
    /// The first `parameter_count` locals are the parameters.
    pub parameter_count: usize,
    pub locals: Vec<Variable>,
    pub labels: Vec<Cow<'static, str>>,
    pub result: Type,
    pub body: Vec<Statement>,
    /// Whether function values point here. Callers then cannot see the function, so it takes its
    /// environment by address and owns every other argument.
    pub called_by_value: bool,
    /// Whether it has a hidden parameter for the user's position, to report faults at.
    pub takes_site: bool,
    /// Whether it is long and no loop or recursion leads to it, like the `main` of a script. Outside
    /// its own loops, inlining would cost compile time and gain nothing.
    pub is_mostly_cold: bool,
    /// If it is the function of a parallel loop. One call of it then stands for many, on any threads.
    pub parallel: Option<Outlined>,
    /// Whether it is library code that recurses as deep as a value that it is given.
    pub follows_deep_values: bool,
}

impl Function {
    pub fn variable(&self, local: Local) -> &Variable {
        &self.locals[local.0]
    }

    pub fn parameters(&self) -> &[Variable] {
        &self.locals[..self.parameter_count]
    }

    pub fn add_local(&mut self, variable: Variable) -> Local {
        self.locals.push(variable);
        Local(self.locals.len() - 1)
    }

    pub fn add_temporary(&mut self, ty: Type) -> Local {
        let span = self.span;
        self.add_local(Variable { name: None, ty, span, mutable: false, holding: Holding::Owned })
    }

    pub fn add_label(&mut self, name: impl Into<Cow<'static, str>>) -> Label {
        self.labels.push(name.into());
        Label(self.labels.len() - 1)
    }

    /// Whether the place is ours to leave vacant, and not a whole local, which `Move` hands over.
    pub fn may_empty(&self, place: &Place) -> bool {
        match self.variable(place.local).holding {
            Holding::Owned => !place.path.is_empty(),
            holding => !holding.is_lent(),
        }
    }

    /// Each statement, and whether it is in a loop.
    pub fn statements(&self) -> impl Iterator<Item = (&Statement, bool)> {
        self.body.iter().scan(0, |depth, statement| {
            match statement.kind {
                StatementKind::LoopStart(..) => *depth += 1,
                StatementKind::LoopEnd(_) => *depth -= 1,
                _ => {}
            }
            Some((statement, *depth > 0))
        })
    }

    /// The index in `body` of the statement that defines each label.
    pub fn label_positions(&self) -> Vec<usize> {
        let mut positions = vec![usize::MAX; self.labels.len()];
        for (position, statement) in self.body.iter().enumerate() {
            if let Some(label) = statement.kind.label() {
                positions[label.0] = position;
            }
        }
        positions
    }
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Option<String>,
    pub ty: Type,
    pub span: Span,
    /// Whether the source may write it after its declaration.
    pub mutable: bool,
    pub holding: Holding,
}

/// How a local relates to the counts of its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holding {
    /// It holds one count for exactly as long as it is live.
    Owned,
    /// Something else keeps the value alive: the caller, static data or the stack frame.
    Borrowed,
    /// It is the caller's place, which holds a value at all times.
    InOut,
    /// It is the captures in a function value's cell, passed by address. Every copy of the function
    /// value shares them, and may be called while this call runs.
    Captured,
    /// It is a name for a global.
    Global(GlobalId),
}

impl Holding {
    /// Whether other code can see the value while the function runs, so that it must not be written.
    pub fn is_lent(self) -> bool {
        matches!(self, Holding::Borrowed | Holding::Captured | Holding::Global(_))
    }
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    /// `None` in library code, which reports faults at the user's call.
    pub span: Option<Span>,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    /// Sets a whole local that is not in-out. Unless it is a scalar, the value does not mention it.
    Let(Local, Rvalue),
    /// Overwrites any other place. Every buffer and box on the way is already unique.
    Store(Place, Operand),
    Check(Check),
    /// Copies the array buffer or box in this place if it is shared.
    MakeUnique(Place),
    Retain(Place),
    Release(Place),
    /// A use that does nothing, so that a debugger can show a variable to the end of its scope.
    KeepAlive(Place),
    Label(Label),
    Jump(Label),
    Branch {
        condition: Operand,
        then: Label,
        otherwise: Label,
        likely: bool,
    },
    LoopStart(Label, Option<Box<CounterRange>>),
    /// Jumps back to the `LoopStart` with this label.
    LoopEnd(Label),
    Return(Operand),
    Unreachable,
}

impl StatementKind {
    pub fn label(&self) -> Option<Label> {
        match *self {
            StatementKind::Label(label) | StatementKind::LoopStart(label, _) => Some(label),
            _ => None,
        }
    }

    pub fn targets(&self) -> impl Iterator<Item = Label> + use<> {
        let targets = match *self {
            StatementKind::Jump(label) | StatementKind::LoopEnd(label) => [Some(label), None],
            StatementKind::Branch { then, otherwise, .. } => [Some(then), Some(otherwise)],
            _ => [None, None],
        };
        targets.into_iter().flatten()
    }

    pub fn falls_through(&self) -> bool {
        use StatementKind::{Branch, Jump, LoopEnd, Return, Unreachable};
        !matches!(self, Jump(_) | Branch { .. } | LoopEnd(_) | Return(_) | Unreachable)
    }

    pub fn defined(&self) -> Option<Local> {
        match *self {
            StatementKind::Let(local, _) => Some(local),
            _ => None,
        }
    }

    pub fn called_function(&self) -> Option<FunctionId> {
        match *self {
            StatementKind::Let(_, Rvalue::Call(Callee::Function(id), _)) => Some(id),
            _ => None,
        }
    }
}

/// A promise that the body of a `for` loop sees `counter` only within `low..=high`.
#[derive(Clone, Debug)]
pub struct CounterRange {
    pub counter: Local,
    pub low: Operand,
    pub high: Operand,
    /// Whether `high` itself is left out.
    pub exclusive: bool,
}

/// A condition whose failure is a fault.
#[derive(Clone, Debug)]
pub enum Check {
    /// On an array or string.
    Bounds(Place, Operand),
    Present(Place),
    NonZeroStep(Operand),
}

#[derive(Clone, Debug)]
pub enum Rvalue {
    Use(Operand),
    /// Moves the value out and leaves a vacant one.
    Take(Place),
    Unary(Primitive, Operand, Overflow),
    Binary(Primitive, Operand, Operand, Overflow),
    Convert(Operand),
    /// On scalars: the condition, then the values for true and false.
    Select(Operand, Operand, Operand),
    Query(Query, Place),
    /// The character of a string at an index that has been checked.
    Character {
        text: Place,
        index: Operand,
        known_ascii: bool,
    },
    /// The value, without a count, for a local that is borrowed.
    Borrow(Operand),
    /// A copy of what an `any` holds.
    FromAny(Place),
    Aggregate(Aggregate, Vec<Operand>),
    /// An array: its length, and the value of every element.
    Filled(Operand, Operand),
    /// An array of these elements, which need no counts, in the stack frame.
    StackArray(Vec<Operand>),
    Call(Callee, Vec<Argument>),
}

impl Rvalue {
    /// Whether evaluating it can stop the program, calls aside.
    pub fn may_fault(&self) -> bool {
        use Primitive::*;
        match self {
            Rvalue::Unary(_, _, Overflow::Trap) | Rvalue::Binary(_, _, _, Overflow::Trap) => true,
            Rvalue::Binary(primitive, _, right, _) => {
                let partial =
                    matches!(primitive, ShiftLeft | SignedShiftRight | UnsignedShiftRight)
                        || matches!(primitive, SignedDivide | UnsignedDivide | EuclideanDivide)
                        || matches!(
                            primitive,
                            SignedRemainder | UnsignedRemainder | EuclideanRemainder
                        );
                partial && right.as_integer().is_none_or(|value| value <= 0)
            }
            Rvalue::Filled(..) => true,
            _ => false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overflow {
    Wrap,
    Trap,
    /// Signed overflow cannot happen.
    Impossible,
}

/// A question about a value that does not look at its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Query {
    Length,
    IsPresent,
    VariantIndex,
    Holds(Type),
    IsUnique,
    IsAscii,
}

/// A way to build a value from parts. The type comes from the destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aggregate {
    Array,
    Record,
    Variant(usize),
    /// A boxed record or variant. An extra last part is a unique box of the same size with nothing
    /// in it to release, which is used in place of a new one, or else a vacant value.
    Rebuilt(Option<usize>),
    Present,
    Any,
    /// A function value; its one part is the environment.
    Function(FunctionId),
}

impl Aggregate {
    pub fn variant(self) -> Option<usize> {
        match self {
            Aggregate::Variant(index) | Aggregate::Rebuilt(Some(index)) => Some(index),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Callee {
    Function(FunctionId),
    Value(Place),
    Intrinsic(Intrinsic),
    Runtime(&'static RuntimeFunction),
    Extern(ExternId),
}

#[derive(Clone, Debug)]
pub enum Argument {
    /// The callee receives a count.
    Owned(Operand),
    /// The callee may keep parts of the value, but never the value itself.
    Borrowed(Operand),
    InOut(Place),
}

#[derive(Clone, Debug)]
pub enum Operand {
    Constant(Constant),
    Copy(Place),
    /// The last use of an owned local, which hands over its count.
    Move(Place),
}

impl Operand {
    pub fn int(value: i64) -> Operand {
        Operand::Constant(Constant::Integer(value as u64, Type::INT))
    }

    pub fn bool(value: bool) -> Operand {
        Operand::Constant(Constant::Integer(value.into(), Type::BOOL))
    }

    pub fn place(&self) -> Option<&Place> {
        match self {
            Operand::Constant(_) => None,
            Operand::Copy(place) | Operand::Move(place) => Some(place),
        }
    }

    /// The local, if this is all of one.
    pub fn as_local(&self) -> Option<Local> {
        self.place()?.as_local()
    }

    pub fn as_integer(&self) -> Option<i64> {
        match *self {
            Operand::Constant(Constant::Integer(bits, Type::CHAR)) => Some((bits as i32).into()),
            Operand::Constant(Constant::Integer(bits, _)) => Some(bits as i64),
            _ => None,
        }
    }

    pub fn as_index(&self) -> Option<Index> {
        self.as_integer().map(Index::Constant).or_else(|| self.as_local().map(Index::Local))
    }
}

impl From<Local> for Operand {
    fn from(local: Local) -> Operand {
        Operand::Copy(local.into())
    }
}

impl From<Index> for Operand {
    fn from(index: Index) -> Operand {
        match index {
            Index::Constant(value) => Operand::int(value),
            Index::Local(local) => local.into(),
        }
    }
}

/// A value in static data. Its count is immortal, so it is handed out without being retained.
#[derive(Clone, Debug)]
pub enum Constant {
    Integer(u64, Type),
    /// An `f32` is held as the equal `float`.
    Float(f64, Type),
    Text(Rc<str>),
    Bytes(Rc<[u8]>),
    Zero(Type),
    /// All zero bits: safe to copy, overwrite and drop, but not to look into.
    Vacant(Type),
    /// An array, record, variant or present optional.
    Aggregate(Type, Aggregate, Rc<[Constant]>),
}

impl Constant {
    pub fn ty(&self) -> Type {
        match *self {
            Constant::Text(_) => Type::STRING,
            Constant::Bytes(_) => Type::BYTES,
            Constant::Integer(_, ty)
            | Constant::Float(_, ty)
            | Constant::Zero(ty)
            | Constant::Vacant(ty)
            | Constant::Aggregate(ty, ..) => ty,
        }
    }
}

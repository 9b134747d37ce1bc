//! The functions that operators leave to `derive`.
//!
//! Asking for one only reserves its id, so recursive types need no special care, and a program
//! that is only checked pays nothing.

use rustc_hash::FxHashMap;

use super::{Builder, Nan, OwnRows, Quoting};
use crate::instances::Use;
use crate::rules::kinds::Kinds;
use crate::rules::{BinaryOp, RuleSet, UnaryOp};
use crate::source::Span;
use crate::tree::{Argument, Callee, Expr, ExprKind, FunctionId, Mode};
use crate::types::Type;

/// One derived function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Job {
    Equal(Type),
    /// Equality of two arrays or maps of any types, or of what an `any` holds, by a set's own rows.
    EqualParts {
        rules: &'static RuleSet,
        left: Type,
        right: Type,
    },
    Order {
        left: Type,
        right: Type,
        nan: Nan,
    },
    Hash(Type),
    /// Appends a printed form to a `&string`.
    Show(Type, Quoting),
    PrintedForm(Type),
    /// A string and a printed form, joined.
    Join(Type),
    ConvertArray {
        from: Type,
        to: Type,
    },
    // The rest look into an `any`.
    Truth,
    IsNotNull,
    TypeName,
    /// The value of the present optional that is held, or else `null`. `result` is `any?`.
    PresentValue {
        result: Type,
    },
    /// Whether the value, on the left of a logical operator, settles the result.
    Decides {
        rules: &'static RuleSet,
        op: BinaryOp,
    },
    Infix {
        rules: &'static RuleSet,
        op: BinaryOp,
        left: Type,
        right: Type,
        result: Type,
    },
    Prefix {
        rules: &'static RuleSet,
        op: UnaryOp,
        result: Type,
    },
    Step {
        op: BinaryOp,
        allowed: Kinds,
    },
    Index {
        rules: &'static RuleSet,
        container: Type,
        index: Type,
    },
}

type Parameter = (&'static str, Type, Mode);

impl Job {
    /// The function's name, parameters and result.
    pub fn signature(self) -> (&'static str, Vec<Parameter>, Type) {
        let plain = |name, ty| (name, ty, Mode::Immutable);
        let one = |ty| vec![plain("value", ty)];
        let two = |left, right| vec![plain("left", left), plain("right", right)];
        let appending = |mode, ty| vec![("text", Type::STRING, mode), plain("value", ty)];
        match self {
            Job::Equal(ty) => ("equal", two(ty, ty), Type::BOOL),
            Job::EqualParts { left, right, .. } => ("equal_parts", two(left, right), Type::BOOL),
            Job::Order { left, right, .. } => ("order", two(left, right), Type::INT),
            Job::Hash(ty) => {
                ("hash", vec![plain("value", ty), plain("seed", Type::UINT)], Type::UINT)
            }
            Job::Show(ty, _) => ("show", appending(Mode::InOut, ty), Type::VOID),
            Job::PrintedForm(ty) => ("string", one(ty), Type::STRING),
            Job::Join(ty) => ("join_text", appending(Mode::Mutable, ty), Type::STRING),
            Job::ConvertArray { from, to } => ("convert", one(from), to),
            Job::Truth => ("truth", one(Type::ANY), Type::BOOL),
            Job::IsNotNull => ("is_not_null", one(Type::ANY), Type::BOOL),
            Job::TypeName => ("held_type_name", one(Type::ANY), Type::STRING),
            Job::PresentValue { result } => ("present_value", one(Type::ANY), result),
            Job::Decides { .. } => ("decides", one(Type::ANY), Type::BOOL),
            Job::Infix { left, right, result, .. } => ("dispatch", two(left, right), result),
            Job::Prefix { result, .. } => ("dispatch", one(Type::ANY), result),
            Job::Step { .. } => ("step", one(Type::ANY), Type::ANY),
            Job::Index { container, index, .. } => ("index", two(container, index), Type::ANY),
        }
    }

    pub fn rules(self) -> &'static RuleSet {
        match self {
            Job::EqualParts { rules, .. }
            | Job::Decides { rules, .. }
            | Job::Infix { rules, .. }
            | Job::Prefix { rules, .. }
            | Job::Index { rules, .. } => rules,
            _ => RuleSet::standard(),
        }
    }
}

/// A job, with its function and the first place that needed it.
#[derive(Clone, Copy)]
pub struct Request {
    pub job: Job,
    pub function: FunctionId,
    pub span: Span,
}

/// The derived functions of one program.
#[derive(Default)]
pub struct Derived {
    functions: FxHashMap<Job, FunctionId>,
    jobs: FxHashMap<FunctionId, Job>,
    unwritten: Vec<Request>,
    /// Every type but `null` that the program puts in an `any`, in the order of their ids.
    pub boxed: Vec<Type>,
    /// The functions that have a case for each type in `boxed`, with the number of types that they
    /// saw. One is written again if more types are boxed later.
    pub exhaustive: Vec<(Request, usize)>,
    /// Whether the function being written has asked for the types in `boxed`.
    pub has_listed: bool,
    pub own_rows: OwnRows,
}

impl Derived {
    pub fn note_boxed(&mut self, ty: Type) {
        if let Err(position) = self.boxed.binary_search(&ty)
            && ty != Type::NULL
        {
            self.boxed.insert(position, ty);
        }
    }

    /// What `function` does, if it is a derived one.
    pub fn job(&self, function: FunctionId) -> Option<Job> {
        self.jobs.get(&function).copied()
    }

    /// The functions to write next: new ones, or else those that miss a boxed type.
    pub fn due(&mut self) -> Vec<Request> {
        if !self.unwritten.is_empty() {
            return std::mem::take(&mut self.unwritten);
        }
        let count = self.boxed.len();
        let stale = self.exhaustive.extract_if(.., |&mut (_, listed)| listed < count);
        stale.map(|(request, _)| request).collect()
    }
}

impl Builder<'_> {
    pub fn call_derived(&mut self, job: Job, arguments: Vec<Expr>) -> Expr {
        self.call_derived_with(job, arguments.into_iter().map(Argument::Value).collect())
    }

    pub fn call_derived_with(&mut self, job: Job, arguments: Vec<Argument>) -> Expr {
        let (_, parameters, result) = job.signature();
        if parameters.iter().any(|&(_, ty, _)| self.is_unknown(&[ty])) {
            return self.zero(result);
        }
        let function = *self.derived.functions.entry(job).or_insert_with(|| {
            let function = self.instances.reserve();
            self.derived.jobs.insert(function, job);
            self.derived.unwritten.push(Request { job, function, span: self.span });
            function
        });
        self.draft.uses.push(Use { instance: function, span: self.span });
        self.node(ExprKind::Call(Callee::Function(function), arguments), result)
    }
}

//! Functions that the compiler writes: equality, order, hashes and printed forms of compound types,
//! and the choice of a row at run time for operands of type `any`.
//!
//! Asking for one only reserves its id, so recursive types need no special care, and a program
//! that is only checked pays nothing. [`finish`] writes the bodies.

mod dispatch;
mod equality;
mod order;
mod parts;
mod show;

pub use order::Nan;
pub use show::Quoting;

use rustc_hash::FxHashMap;

use super::operators::{Builder, Host};
use super::tree::{Argument, Callee, Expr, ExprKind, Function, FunctionId, Mode, Origin};
use crate::rules::kinds::Kinds;
use crate::rules::{BinaryOp, RuleSet, UnaryOp};
use crate::source::Span;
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
    fn signature(self) -> (&'static str, Vec<Parameter>, Type) {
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

    fn rules(self) -> &'static RuleSet {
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
struct Request {
    job: Job,
    function: FunctionId,
    span: Span,
}

/// The derived functions of one program.
#[derive(Default)]
pub struct Derived {
    functions: FxHashMap<Job, FunctionId>,
    jobs: FxHashMap<FunctionId, Job>,
    unwritten: Vec<Request>,
    /// Every type but `null` that the program puts in an `any`, in the order of their ids.
    boxed: Vec<Type>,
    /// The functions that list `boxed`, each with the length that it had then.
    exhaustive: Vec<(Request, usize)>,
    /// Whether the function being written has listed `boxed`.
    has_listed: bool,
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
    fn due(&mut self) -> Vec<Request> {
        if !self.unwritten.is_empty() {
            return std::mem::take(&mut self.unwritten);
        }
        let count = self.boxed.len();
        let stale = self.exhaustive.extract_if(.., |&mut (_, listed)| listed < count);
        stale.map(|(request, _)| request).collect()
    }
}

/// Writes the derived functions that are due, and returns whether there were any. Call it until
/// there are none: writing them instantiates `std`, asks for more, and boxes more types.
pub fn finish(host: &mut dyn Host) -> bool {
    let due = host.operator_state().derived.due();
    for &request in &due {
        let boxed = host.operator_state().derived.boxed.len();
        let function = Builder::new(host, request.job.rules(), request.span).write(request.job);
        host.define_function(request.function, function);
        let derived = &mut host.operator_state().derived;
        if std::mem::take(&mut derived.has_listed) {
            derived.exhaustive.push((request, boxed));
        }
    }
    !due.is_empty()
}

impl Builder<'_> {
    pub fn call_derived(&mut self, job: Job, arguments: Vec<Expr>) -> Expr {
        self.call_derived_with(job, arguments.into_iter().map(Argument::Value).collect())
    }

    fn call_derived_with(&mut self, job: Job, arguments: Vec<Argument>) -> Expr {
        let (_, parameters, result) = job.signature();
        if parameters.iter().any(|&(_, ty, _)| self.is_unknown(&[ty])) {
            return self.zero(result);
        }
        let known = self.host.operator_state().derived.functions.get(&job).copied();
        let function = known.unwrap_or_else(|| {
            let function = self.host.reserve_function();
            let derived = &mut self.host.operator_state().derived;
            derived.functions.insert(job, function);
            derived.jobs.insert(function, job);
            derived.unwritten.push(Request { job, function, span: self.span });
            function
        });
        self.node(ExprKind::Call(Callee::Function(function), arguments), result)
    }

    fn write(mut self, job: Job) -> Function {
        let (name, parameters, result) = job.signature();
        self.frame = Some(Vec::new());
        let mut reads = Vec::new();
        for &(name, ty, mode) in &parameters {
            let local = self.local(Some(name), ty, mode);
            reads.push(self.read(local, ty));
        }
        let operands = parameters.iter().filter(|(name, ..)| !["text", "seed"].contains(name));
        let mut operands: Vec<Type> = operands.map(|&(_, ty, _)| ty).collect();
        operands.dedup();
        let body = self.body(job, &reads[0], &reads[reads.len() - 1]);
        Function {
            name: format!("std.{name}<{}>", self.types().names(&operands)),
            origin: Origin::Library,
            span: self.span,
            parameter_count: parameters.len(),
            locals: self.frame.unwrap_or_default(),
            result,
            body,
            usages: Vec::new(),
        }
    }

    /// `first` and `last` read the parameters, of which there are one or two.
    fn body(&mut self, job: Job, first: &Expr, last: &Expr) -> Expr {
        match job {
            Job::Equal(_) => self.write_equal(first, last),
            Job::EqualParts { .. } => self.write_equal_parts(first, last),
            Job::Order { nan, .. } => self.write_order(first, last, nan),
            Job::Hash(_) => self.write_hash(first, last),
            Job::Show(_, quoting) => self.write_show(last, quoting),
            Job::PrintedForm(_) => self.write_printed_form(first),
            Job::Join(_) => self.write_join(first, last),
            Job::ConvertArray { to, .. } => self.write_converted_array(first, to),
            Job::Truth => self.by_held_type(first, Type::BOOL, Builder::truth),
            Job::IsNotNull => self.by_held_type(first, Type::BOOL, Builder::is_not_null),
            Job::TypeName => self.by_held_type(first, Type::STRING, |b, held| b.type_name(&held)),
            Job::PresentValue { result } => self.write_present_value(first, result),
            Job::Decides { op, .. } => {
                self.by_held_type(first, Type::BOOL, |b, held| b.held_decides(op, held))
            }
            Job::Infix { op, result, .. } => self.write_infix(op, first, last, result),
            Job::Prefix { op, result, .. } => self.write_prefix(op, first, result),
            Job::Step { op, allowed } => self.write_step(op, allowed, first),
            Job::Index { .. } => self.write_index(first, last),
        }
    }
}

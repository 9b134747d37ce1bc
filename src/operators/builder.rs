//! The shorthands of [`node`], for many pieces of the typed tree that share one span.

use super::Derived;
use crate::abi;
use crate::diagnostic::Diagnostic;
use crate::instances::{Draft, Instances, Key, Source};
use crate::resolve::{Items, Known};
use crate::rules::{RuleSet, Usage};
use crate::source::Span;
use crate::tree::{
    Argument, Callee, Domain, Expr, ExprKind, LocalId, Mode, Place, Primitive, Relation, node,
};
use crate::types::{Type, TypeKind, Types};

/// Makes expressions that all stand for one place in the source.
pub struct Builder<'b> {
    pub items: &'b Items<'b>,
    pub types: &'b mut Types,
    pub instances: &'b mut Instances,
    pub derived: &'b mut Derived,
    /// The function that the expressions are for.
    pub draft: &'b mut Draft,
    pub rules: &'static RuleSet,
    pub span: Span,
}

impl Builder<'_> {
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.draft.diagnostics.push(diagnostic);
    }

    /// Notes the rule that the operator at `span` uses.
    pub fn record(&mut self, span: Span, usage: Usage) {
        self.draft.usages.push((span, usage));
    }

    pub fn kind(&self, ty: Type) -> TypeKind {
        self.types.kind(ty).clone()
    }

    /// Whether an error was reported for one of these types, or one is not inferred yet.
    pub fn is_unknown(&self, types: &[Type]) -> bool {
        types.iter().any(|&ty| self.types.has_error(ty))
    }

    pub fn node(&self, kind: ExprKind, ty: Type) -> Expr {
        node::expr(kind, ty, self.span)
    }

    pub fn zero(&self, ty: Type) -> Expr {
        node::zero(ty, self.span)
    }

    pub fn int(&self, value: i64) -> Expr {
        node::integer(value as u64, Type::INT, self.span)
    }

    pub fn bool(&self, value: bool) -> Expr {
        node::integer(value.into(), Type::BOOL, self.span)
    }

    pub fn char(&self, value: char) -> Expr {
        node::integer(value.into(), Type::CHAR, self.span)
    }

    pub fn string(&self, value: impl Into<String>) -> Expr {
        node::string(value, self.span)
    }

    /// Evaluates `effects`, then has the value of `last`.
    pub fn sequence(&self, effects: impl IntoIterator<Item = Expr>, last: Expr) -> Expr {
        let ty = last.ty;
        node::block(effects.into_iter().chain([last]).collect(), ty, self.span)
    }

    pub fn statements(&self, statements: Vec<Expr>) -> Expr {
        node::block(statements, Type::VOID, self.span)
    }

    /// Stands for an operation that failed to check. It keeps the operands for later analyses.
    pub fn failure(&self, operands: impl IntoIterator<Item = Expr>) -> Expr {
        self.sequence(operands, self.zero(Type::ERROR))
    }

    pub fn branch(&self, branches: Vec<(Expr, Expr)>, otherwise: Expr, ty: Type) -> Expr {
        if branches.is_empty() {
            return otherwise;
        }
        self.node(ExprKind::If(branches, Box::new(otherwise)), ty)
    }

    pub fn choose(&self, condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        let ty = if then.ty == Type::NEVER { otherwise.ty } else { then.ty };
        self.branch(vec![(condition, then)], otherwise, ty)
    }

    /// Whether every condition holds. It stops at the first that does not.
    pub fn all(&self, mut conditions: Vec<Expr>) -> Expr {
        let last = conditions.pop().unwrap_or_else(|| self.bool(true));
        let exits = conditions.into_iter().map(|test| (self.not(test), self.bool(false)));
        self.branch(exits.collect(), last, Type::BOOL)
    }

    /// Returns `result` from the function if `condition` holds.
    pub fn return_if(&self, condition: Expr, result: Expr) -> Expr {
        self.branch(vec![(condition, self.exit(result))], self.zero(Type::VOID), Type::VOID)
    }

    pub fn exit(&self, result: Expr) -> Expr {
        self.node(ExprKind::Return(Box::new(result)), Type::NEVER)
    }

    pub fn not(&self, condition: Expr) -> Expr {
        self.node(ExprKind::Unary(Primitive::Not, Box::new(condition)), Type::BOOL)
    }

    pub fn primitive(&self, primitive: Primitive, left: Expr, right: Expr) -> Expr {
        let ty = primitive.result(left.ty);
        self.node(ExprKind::Binary(primitive, Box::new(left), Box::new(right)), ty)
    }

    /// Compares two scalars of one type.
    pub fn compare(&self, left: Expr, relation: Relation, right: Expr) -> Expr {
        self.primitive(Primitive::Compare(Domain::of(left.ty, right.ty), relation), left, right)
    }

    /// Casts one scalar to another.
    pub fn scalar(&self, value: Expr, to: Type) -> Expr {
        if value.ty == to { value } else { self.node(ExprKind::Convert(Box::new(value)), to) }
    }

    pub fn local(&mut self, name: Option<&str>, ty: Type, mode: Mode) -> LocalId {
        self.draft.add_local(name, ty, mode, self.span)
    }

    pub fn read(&self, local: LocalId, ty: Type) -> Expr {
        node::local(local, ty, self.span)
    }

    pub fn place(&self, local: LocalId) -> Place {
        node::whole(local, self.span)
    }

    pub fn set(&self, local: LocalId, value: Expr) -> Expr {
        node::bind(local, value, self.span)
    }

    /// Saves a value for use in several places. Gives the statement that saves it, and the read.
    pub fn hold(&mut self, value: Expr) -> (Expr, Expr) {
        let (local, ty) = (self.local(None, value.ty, Mode::Immutable), value.ty);
        (self.set(local, value), self.read(local, ty))
    }

    pub fn length(&self, sequence: Expr) -> Expr {
        self.node(ExprKind::Length(Box::new(sequence)), Type::INT)
    }

    pub fn field(&self, record: Expr, index: usize) -> Expr {
        let ty = self.types.fields(record.ty)[index].ty;
        node::field(record, index, ty, self.span)
    }

    pub fn is_present(&self, optional: Expr) -> Expr {
        self.node(ExprKind::IsPresent(Box::new(optional)), Type::BOOL)
    }

    /// The value of an optional that is known to have one.
    pub fn payload(&self, optional: Expr) -> Expr {
        let ty = self.types.present(optional.ty).expect("an optional");
        self.node(ExprKind::Unwrap { optional: Box::new(optional), checked: false }, ty)
    }

    pub fn holds(&self, any: Expr, ty: Type) -> Expr {
        self.node(ExprKind::Holds(Box::new(any), ty), Type::BOOL)
    }

    /// The value in an `any` that is known to hold a `ty`.
    pub fn unbox(&self, any: Expr, ty: Type) -> Expr {
        if ty == Type::NULL {
            return self.zero(ty);
        }
        self.node(ExprKind::FromAny(Box::new(any)), ty)
    }

    fn call_runtime(&self, name: &str, arguments: Vec<Argument>, result: Type) -> Expr {
        let function = abi::function(name).expect("a function of the runtime");
        self.node(ExprKind::Call(Callee::Runtime(function), arguments), result)
    }

    /// Calls a declared function whose parameters and result have exactly these types.
    pub(super) fn call_declared(
        &mut self,
        function: usize,
        arguments: Vec<Argument>,
        parameters: Vec<Type>,
        result: Type,
    ) -> Expr {
        if self.is_unknown(&parameters) {
            return self.zero(result);
        }
        let signature = self.items.signature(function);
        let declared = signature.result.as_ref().map(|_| result);
        let key = Key { source: Source::Function(function), parameters, result: declared };
        let instance = self.instances.request(key, signature.is_generic(), self.draft, self.span);
        node::call(instance, arguments, result, self.span)
    }

    /// Calls a function of `std` on values.
    pub fn call_library(&mut self, function: Known, arguments: Vec<Expr>, result: Type) -> Expr {
        let function = self.items.known_function(function, arguments.len());
        let parameters = arguments.iter().map(|argument| argument.ty).collect();
        self.call_declared(function, values(arguments), parameters, result)
    }

    /// Calls a function of `std` that takes `&string` and a value.
    pub fn append_by_library(&mut self, function: Known, target: Place, value: Expr) -> Expr {
        let (function, parameters) =
            (self.items.known_function(function, 2), vec![Type::STRING, value.ty]);
        let arguments = vec![Argument::InOut(target), Argument::Value(value)];
        self.call_declared(function, arguments, parameters, Type::VOID)
    }

    /// `map[key]`, for a key of the map's own key type.
    pub fn map_get(&mut self, map: Expr, key: Expr) -> Expr {
        let result = self.types.optional(self.kind(map.ty).parts()[1]);
        self.call_library(Known::MapGet, vec![map, key], result)
    }

    /// Calls a function of the runtime that takes `&string` and some values.
    pub fn append_by_runtime(&self, name: &str, target: Place, rest: Vec<Expr>) -> Expr {
        let arguments = [Argument::InOut(target)].into_iter().chain(values(rest));
        self.call_runtime(name, arguments.collect(), Type::VOID)
    }

    /// Calls a function of the runtime on values.
    pub fn compute_by_runtime(&self, name: &str, arguments: Vec<Expr>, result: Type) -> Expr {
        self.call_runtime(name, values(arguments), result)
    }
}

pub(super) fn values(values: Vec<Expr>) -> Vec<Argument> {
    values.into_iter().map(Argument::Value).collect()
}

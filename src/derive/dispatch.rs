//! Operators on `any`. The whole program is known, so each is a test for every type that is ever
//! boxed, followed by what the row for that type would compile to anywhere else.

use crate::operators::{Builder, Job, Piece};
use crate::resolve::Known;
use crate::rules::kinds::{self, Kinds};
use crate::rules::{BinaryOp, UnaryOp};
use crate::syntax::ast::Overloaded;
use crate::tree::{Expr, ExprKind, Mode, Relation, node};
use crate::types::{Type, TypeKind};

impl Builder<'_> {
    /// As [`Builder::decides_by_row`], for a value that came out of an `any`.
    pub(super) fn held_decides(&mut self, op: BinaryOp, held: Expr) -> Expr {
        if self.has_row(op, held.ty) || !self.can_look_through(held.ty) {
            return self.decides_by_row(op, held);
        }
        let decides = self.held_decides(op, self.payload(held.clone()));
        self.all(vec![self.is_present(held), decides])
    }

    /// Whether `ty` is an optional whose value could be in an `any` by itself.
    fn can_look_through(&self, ty: Type) -> bool {
        self.types.present(ty).is_some_and(|value| {
            !matches!(self.kind(value), TypeKind::Never | TypeKind::Void | TypeKind::Closure(_))
        })
    }

    /// Emits `cases`, code that returns if a row takes the operands' types. If none does and an
    /// `any` holds a present optional, a loop tries the same code again on the value inside.
    fn through_optionals<const N: usize>(
        &mut self,
        operands: [&Expr; N],
        cases: impl FnOnce(&mut Self, [&Expr; N]) -> Option<Expr>,
    ) -> Option<Expr> {
        if !self.boxed_types().into_iter().any(|ty| self.can_look_through(ty)) {
            return cases(self, operands);
        }
        let (mut copies, mut retries) = (Vec::new(), Vec::new());
        let result = self.types.optional(Type::ANY);
        let current = operands.map(|operand| {
            if operand.ty != Type::ANY {
                return operand.clone();
            }
            let local = self.local(None, Type::ANY, Mode::Mutable);
            copies.push(self.set(local, operand.clone()));
            let read = self.read(local, Type::ANY);
            let value = self.call_derived(Job::PresentValue { result }, vec![read.clone()]);
            let (save, value) = self.hold(value);
            let replace = node::assign(self.place(local), self.payload(value.clone()), self.span);
            retries.push((self.sequence([save], self.is_present(value)), replace));
            read
        });
        let cases = cases(self, current.each_ref())?;
        let retry = self.branch(
            retries,
            self.node(ExprKind::Jump { leaves: true, outward: 0 }, Type::NEVER),
            Type::VOID,
        );
        let condition = Box::new(self.bool(true));
        let body = Box::new(self.statements(vec![cases, retry]));
        Some(self.sequence(copies, self.node(ExprKind::While { condition, body }, Type::VOID)))
    }

    pub(super) fn write_present_value(&mut self, any: &Expr, result: Type) -> Expr {
        let cases = self.where_possible(any, |b, held| {
            b.can_look_through(held.ty).then(|| {
                let value = b.coerce(b.payload(held.clone()), Type::ANY);
                b.return_if(b.is_present(held), b.node(ExprKind::Present(Box::new(value)), result))
            })
        });
        self.sequence(cases, self.zero(result))
    }

    /// The types boxed so far. The function that asks is written again if there come to be more.
    fn boxed_types(&mut self) -> Vec<Type> {
        let derived = &mut self.derived;
        derived.has_listed = true;
        derived.boxed.clone()
    }

    /// For each type that an `any` may hold: the test for it, and the value inside.
    fn held_types(&mut self, any: &Expr) -> Vec<(Expr, Expr)> {
        let types = self.boxed_types().into_iter().chain([Type::NULL]);
        let case = |ty| (self.holds(any.clone(), ty), self.unbox(any.clone(), ty));
        types.map(case).collect()
    }

    /// The code that `case` gives for the value inside an `any`.
    pub(super) fn by_held_type(
        &mut self,
        any: &Expr,
        result: Type,
        mut case: impl FnMut(&mut Self, Expr) -> Expr,
    ) -> Expr {
        let held = self.held_types(any).into_iter();
        let mut cases: Vec<(Expr, Expr)> =
            held.map(|(test, held)| (test, case(self, held))).collect();
        let (_, last) = cases.pop().expect("an `any` may always be `null`");
        self.branch(cases, last, result)
    }

    /// The code that `case` gives for a value, or for an `any` a choice among that for each type
    /// that it may hold. `None` if `case` has code for none of them.
    fn where_possible(
        &mut self,
        value: &Expr,
        mut case: impl FnMut(&mut Self, Expr) -> Option<Expr>,
    ) -> Option<Expr> {
        if value.ty != Type::ANY {
            return case(self, value.clone());
        }
        let held = self.held_types(value).into_iter();
        let cases: Vec<_> =
            held.filter_map(|(test, held)| Some((test, case(self, held)?))).collect();
        (!cases.is_empty()).then(|| self.branch(cases, self.zero(Type::VOID), Type::VOID))
    }

    /// Code that returns the result of `case`, for each pair of types that `case` has one for.
    pub(super) fn return_for_pairs(
        &mut self,
        left: &Expr,
        right: &Expr,
        mut case: impl FnMut(&mut Self, Expr, Expr) -> Option<Expr>,
    ) -> Expr {
        let cases = self.through_optionals([left, right], |b, [left, right]| {
            b.where_possible(left, |b, left| {
                b.where_possible(right, |b, right| {
                    case(b, left.clone(), right).map(|value| b.exit(value))
                })
            })
        });
        cases.unwrap_or_else(|| self.zero(Type::VOID))
    }

    /// Applies the row for two values that came out of an `any`, if there is one.
    pub(super) fn try_infix(&mut self, op: BinaryOp, left: Expr, right: Expr) -> Option<Expr> {
        let left = self.filled_like(left, right.ty);
        let right = self.filled_like(right, left.ty);
        let own = op.has_compound_form().then_some(Overloaded::Binary(op));
        if let Some(result) = own.and_then(|own| self.try_own_row(own, &[&left, &right])) {
            return Some(result);
        }
        if let Some(plan) = self.rules.plan(self.types, op, left.ty, right.ty) {
            return Some(self.apply(plan, left, right));
        }
        // An `any` can be `null`, so it may be tested for that wherever an optional may.
        let value = [left.ty, right.ty].into_iter().find(|&ty| ty != Type::NULL)?;
        let optional = self.types.optional(value);
        let is_null_test = op.is_equality() && (left.ty == Type::NULL || right.ty == Type::NULL);
        let plan = self.rules.plan(self.types, op, optional, Type::NULL);
        (is_null_test && plan.is_some()).then(|| self.bool(op == BinaryOp::NotEqual))
    }

    /// A bare `[]` or `{}` in an `any` never got a full type, so it takes that of its neighbour.
    fn filled_like(&self, value: Expr, other: Type) -> Expr {
        match (self.types.kind(value.ty), self.types.kind(other)) {
            (TypeKind::Array(Type::NEVER), TypeKind::Array(_))
            | (TypeKind::Map(Type::NEVER, _), TypeKind::Map(..)) => self.zero(other),
            _ => value,
        }
    }

    pub(super) fn write_infix(
        &mut self,
        op: BinaryOp,
        left: &Expr,
        right: &Expr,
        result: Type,
    ) -> Expr {
        let cases = self.return_for_pairs(left, right, |b, left, right| {
            // Only an own row can give what the result cannot hold.
            let value = b.try_infix(op, left, right)?;
            let fits = value.ty == result || b.rules.converts(b.types, value.ty, result);
            fits.then(|| b.coerce(value, result))
        });
        let fault = self.type_error(&format!("`{op}`"), &[left, right]);
        self.sequence([cases], fault)
    }

    pub(super) fn write_prefix(&mut self, op: UnaryOp, any: &Expr, result: Type) -> Expr {
        self.write_on_one(&format!("`{op}`"), any, result, |b, held| {
            let own = (op == UnaryOp::Negate).then(|| b.try_own_row(Overloaded::Negate, &[&held]));
            if let Some(result) = own.flatten() {
                return Some(result);
            }
            let plan = b.rules.unary_plan(b.types, op, held.ty)?;
            Some(b.apply_unary(plan, held))
        })
    }

    pub(super) fn write_step(&mut self, op: BinaryOp, allowed: Kinds, any: &Expr) -> Expr {
        self.write_on_one(&format!("`{op}{op}`"), any, Type::ANY, |b, held| {
            kinds::includes(allowed, b.types, held.ty).then(|| b.stepped(op, held))
        })
    }

    fn write_on_one(
        &mut self,
        operation: &str,
        any: &Expr,
        result: Type,
        mut case: impl FnMut(&mut Self, Expr) -> Option<Expr>,
    ) -> Expr {
        let cases = self.through_optionals([any], |b, [any]| {
            b.where_possible(any, |b, held| {
                let value = case(b, held)?;
                let value = b.coerce(value, result);
                Some(b.exit(value))
            })
        });
        let fault = self.type_error(operation, &[any]);
        self.sequence(cases, fault)
    }

    pub(super) fn write_index(&mut self, container: &Expr, index: &Expr) -> Expr {
        let cases = self.return_for_pairs(container, index, |b, container, index| {
            b.try_index(container, index).map(|value| b.coerce(value, Type::ANY))
        });
        let fault = self.type_error("indexing", &[container, index]);
        self.sequence([cases], fault)
    }

    fn try_index(&mut self, container: Expr, index: Expr) -> Option<Expr> {
        let is_position = kinds::includes(self.index_kinds(container.ty), self.types, index.ty);
        match self.kind(container.ty) {
            TypeKind::Map(Type::NEVER, _) => Some(self.zero(Type::NULL)),
            TypeKind::Map(key, _) if self.rules.converts(self.types, index.ty, key) => {
                let key = self.coerce(index, key);
                Some(self.map_get(container, key))
            }
            TypeKind::Array(Type::NEVER) if is_position => Some(self.select(Vec::new(), index)),
            TypeKind::Array(_) if is_position => Some(self.element(&container, &index, true)),
            TypeKind::Tuple(_) if is_position => Some(self.select(self.fields(&container), index)),
            TypeKind::String if is_position => {
                let index = self.position(index);
                Some(self.call_library(
                    Known::text_at(index.ty),
                    vec![container, index],
                    Type::CHAR,
                ))
            }
            _ => None,
        }
    }

    /// An index as an `int`, unless it is a `uint`, which may not fit.
    fn position(&self, index: Expr) -> Expr {
        if index.ty == Type::UINT { index } else { self.scalar(index, Type::INT) }
    }

    /// The member at `index`, boxed.
    fn select(&mut self, members: Vec<Expr>, index: Expr) -> Expr {
        let (index, count) = (self.position(index), self.int(members.len() as i64));
        let mut cases = Vec::new();
        for (position, member) in (0..).zip(members) {
            let is_chosen =
                self.compare(index.clone(), Relation::Equal, self.literal(position, index.ty));
            cases.push((is_chosen, self.coerce(member, Type::ANY)));
        }
        let fault = if index.ty == Type::UINT { "fault_unsigned_index" } else { "fault_index" };
        let fault = self.compute_by_runtime(fault, vec![index, count], Type::NEVER);
        self.branch(cases, fault, Type::ANY)
    }

    /// The name of the type that a value has at run time.
    pub(super) fn type_name(&mut self, value: &Expr) -> Expr {
        match value.ty {
            Type::ANY => self.call_derived(Job::TypeName, vec![value.clone()]),
            ty => self.string(self.types.name(ty)),
        }
    }

    pub(super) fn type_error(&mut self, operation: &str, operands: &[&Expr]) -> Expr {
        let mut pieces = vec![Piece::Text(format!("TypeError: {operation} does not take "))];
        for (position, operand) in operands.iter().enumerate() {
            if position > 0 {
                pieces.push(Piece::Text(" and ".into()));
            }
            pieces.push(Piece::Field(self.type_name(operand), None));
        }
        let message = self.text(pieces);
        self.compute_by_runtime("fault", vec![message], Type::NEVER)
    }
}

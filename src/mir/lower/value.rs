//! Expressions that compute or read a value.

use super::builder::{Builder, local};
use crate::mir::*;
use crate::tree::{Argument, Callee, ConstantId, Expr, ExprKind, Primitive};
use crate::types::Type;

impl Builder<'_, '_> {
    /// The value of `expr` as it is now, whatever is evaluated later.
    pub fn operand(&mut self, expr: &Expr) -> Operand {
        if let ExprKind::Local(id) = expr.kind
            && !self.function.variable(local(id)).mutable
            && expr.ty != Type::NEVER
        {
            return local(id).into();
        }
        self.at(expr.span, |this| {
            let value = match this.rvalue(expr) {
                Rvalue::Use(value) if this.is_temporary(&value) => value,
                rvalue => this.evaluate(expr.ty, rvalue),
            };
            this.stop_if_never(expr);
            value
        })
    }

    fn is_temporary(&self, value: &Operand) -> bool {
        value.as_local().is_some_and(|local| {
            let variable = self.function.variable(local);
            !variable.mutable && variable.holding == Holding::Owned
        })
    }

    pub fn stop_if_never(&mut self, expr: &Expr) {
        if expr.ty == Type::NEVER {
            self.emit(StatementKind::Unreachable);
        }
    }

    /// Evaluates the children of `expr`. What is left must be emitted before anything else.
    pub fn rvalue(&mut self, expr: &Expr) -> Rvalue {
        let constant = |value: Constant| Rvalue::Use(Operand::Constant(value));
        match &expr.kind {
            ExprKind::Integer(bits) => constant(Constant::Integer(*bits, expr.ty)),
            &ExprKind::Float(wide, narrow) => {
                let value = if expr.ty == Type::F32 { narrow.into() } else { wide };
                constant(Constant::Float(value, expr.ty))
            }
            ExprKind::String(text) => constant(Constant::Text(text.as_str().into())),
            ExprKind::Bytes(bytes) => constant(Constant::Bytes(bytes.as_slice().into())),
            ExprKind::Zero | ExprKind::Vacant if expr.ty.is_scalar() && !expr.ty.is_float() => {
                constant(Constant::Integer(0, expr.ty))
            }
            ExprKind::Zero => constant(Constant::Zero(expr.ty)),
            ExprKind::Vacant => constant(Constant::Vacant(expr.ty)),
            ExprKind::Constant(id) => self.constant_value(*id),
            ExprKind::Local(_)
            | ExprKind::Field(..)
            | ExprKind::Element { .. }
            | ExprKind::Unwrap { .. }
            | ExprKind::Payload { .. } => Rvalue::Use(Operand::Copy(self.read_path(expr))),
            ExprKind::Array(parts) => self.aggregate(expr.ty, Aggregate::Array, parts),
            ExprKind::Variant(v, parts) => self.aggregate(expr.ty, Aggregate::Variant(*v), parts),
            ExprKind::Present(value) => self.aggregate(expr.ty, Aggregate::Present, [&**value]),
            ExprKind::ToAny(value) => Rvalue::Aggregate(Aggregate::Any, vec![self.operand(value)]),
            ExprKind::Record(fields) => self.record(expr.ty, fields),
            ExprKind::NewArray(lengths) => self.new_array(expr.ty, lengths),
            ExprKind::FunctionValue { function, environment } => {
                let adapter = self.unit.adapter(*function);
                Rvalue::Aggregate(Aggregate::Function(adapter), vec![self.operand(environment)])
            }
            ExprKind::Length(value) => Rvalue::Query(Query::Length, self.read_path(value)),
            ExprKind::IsPresent(value) => Rvalue::Query(Query::IsPresent, self.read_path(value)),
            ExprKind::VariantIndex(v) => Rvalue::Query(Query::VariantIndex, self.read_path(v)),
            ExprKind::Holds(value, ty) => Rvalue::Query(Query::Holds(*ty), self.read_path(value)),
            ExprKind::FromAny(value) => Rvalue::FromAny(self.read_path(value)),
            ExprKind::Unary(primitive, value) => {
                Rvalue::Unary(*primitive, self.operand(value), self.overflow(*primitive, expr.ty))
            }
            ExprKind::Binary(primitive, left, right) => {
                let (left, right) = (self.operand(left), self.operand(right));
                Rvalue::Binary(*primitive, left, right, self.overflow(*primitive, expr.ty))
            }
            ExprKind::Convert(value) => Rvalue::Convert(self.operand(value)),
            ExprKind::Call(callee, arguments) => self.call(callee, arguments),
            _ if expr.ty == Type::VOID => {
                self.lower_into(None, expr);
                constant(Constant::Zero(Type::VOID))
            }
            _ => {
                let result = self.function.add_temporary(expr.ty);
                self.lower_into(Some(result), expr);
                Rvalue::Use(result.into())
            }
        }
    }

    fn overflow(&self, primitive: Primitive, ty: Type) -> Overflow {
        use Primitive::{Add, EuclideanDivide, Multiply, Negate, SignedDivide, Subtract};
        let can_overflow = matches!(
            primitive,
            Add | Subtract | Multiply | SignedDivide | EuclideanDivide | Negate
        );
        if self.unit.options.trap_overflow && can_overflow && ty.can_trap() {
            Overflow::Trap
        } else {
            Overflow::Wrap
        }
    }

    fn aggregate<'e>(
        &mut self,
        ty: Type,
        kind: Aggregate,
        parts: impl IntoIterator<Item = &'e Expr>,
    ) -> Rvalue {
        assemble(ty, kind, parts.into_iter().map(|part| self.operand(part)).collect())
    }

    fn record(&mut self, ty: Type, fields: &[(usize, Expr)]) -> Rvalue {
        let mut parts: Vec<_> = fields.iter().map(|(i, value)| (*i, self.operand(value))).collect();
        parts.sort_by_key(|&(index, _)| index);
        assemble(ty, Aggregate::Record, parts.into_iter().map(|(_, part)| part).collect())
    }

    fn constant_value(&mut self, id: ConstantId) -> Rvalue {
        let lowered = self.unit.constant(id);
        match &self.unit.globals[lowered.global.0].literal {
            Some(literal) if !matches!(literal, Constant::Aggregate(..) | Constant::Bytes(_)) => {
                Rvalue::Use(Operand::Constant(literal.clone()))
            }
            _ if lowered.foldable => {
                Rvalue::Call(crate::mir::Callee::Function(lowered.initializer), Vec::new())
            }
            _ => Rvalue::Use(self.global_name(lowered.global).into()),
        }
    }

    fn global_name(&mut self, id: GlobalId) -> Local {
        *self.global_names.entry(id).or_insert_with(|| {
            let Global { name, ty, .. } = &self.unit.globals[id.0];
            let (name, holding) = (Some(name.clone()), Holding::Global(id));
            self.function.add_local(Variable {
                name,
                ty: *ty,
                span: self.span,
                mutable: false,
                holding,
            })
        })
    }

    /// The place that holds the value of `expr`, for reading before anything else is evaluated.
    pub fn read_path(&mut self, expr: &Expr) -> Place {
        let place = match &expr.kind {
            ExprKind::Local(id) => local(*id).into(),
            ExprKind::Field(record, index) => {
                self.read_path(record).project(self.field(record.ty, *index))
            }
            ExprKind::Payload { value, variant, index } => {
                self.read_path(value).project(self.payload(value.ty, *variant, *index))
            }
            ExprKind::Element { array, index, checked } => {
                let mut place = self.read_path(array);
                if !is_plain(index, 6) {
                    // The index may change the array, and the array is evaluated first.
                    place = self.temporary(array.ty, Rvalue::Use(Operand::Copy(place))).into();
                }
                let index = self.index(index);
                self.at(expr.span, |this| this.element(place, index, *checked))
            }
            ExprKind::Unwrap { optional, checked } => {
                let place = self.read_path(optional);
                if *checked {
                    let check = StatementKind::Check(Check::Present(place.clone()));
                    self.at(expr.span, |this| this.emit(check));
                }
                place.project(Projection::Present)
            }
            _ => self.stable_place(expr),
        };
        self.stop_if_never(expr);
        place
    }

    /// A place that holds the value of `expr`, whatever is evaluated later.
    pub fn stable_place(&mut self, expr: &Expr) -> Place {
        let value = self.operand(expr);
        self.place_of(expr.ty, value)
    }

    pub fn place_of(&mut self, ty: Type, value: Operand) -> Place {
        match value {
            Operand::Copy(place) => place,
            constant => self.temporary(ty, Rvalue::Use(constant)).into(),
        }
    }

    pub fn field(&self, record: Type, index: usize) -> Projection {
        Projection::Field { index, boxed: self.unit.shapes.is_boxed(record) }
    }

    pub fn payload(&self, enumeration: Type, variant: usize, index: usize) -> Projection {
        Projection::Payload { variant, index, boxed: self.unit.shapes.is_boxed(enumeration) }
    }

    /// An index as an `int` or a `uint`.
    pub fn index(&mut self, index: &Expr) -> Operand {
        let value = self.operand(index);
        match index.ty {
            Type::INT | Type::UINT if value.as_index().is_some() => value,
            Type::UINT => self.temporary(Type::UINT, Rvalue::Use(value)).into(),
            _ => self.evaluate(Type::INT, Rvalue::Convert(value)),
        }
    }

    pub fn element(&mut self, array: Place, index: Operand, checked: bool) -> Place {
        let step = Projection::Element(index.as_index().expect("an index is a literal or a local"));
        if checked {
            self.emit(StatementKind::Check(Check::Bounds(array.clone(), index)));
        }
        array.project(step)
    }
}

/// An aggregate of literals is a literal itself.
fn assemble(ty: Type, kind: Aggregate, parts: Vec<Operand>) -> Rvalue {
    let literal = |part: &Operand| match part {
        Operand::Constant(constant) => Some(constant.clone()),
        _ => None,
    };
    match parts.iter().map(literal).collect() {
        Some(literals) => Rvalue::Use(Operand::Constant(Constant::Aggregate(ty, kind, literals))),
        None => Rvalue::Aggregate(kind, parts),
    }
}

/// Whether a look `depth` levels down shows that evaluating `expr` writes nothing.
fn is_plain(expr: &Expr, depth: u32) -> bool {
    let plain = |part: &Expr| depth > 0 && is_plain(part, depth - 1);
    match &expr.kind {
        ExprKind::Integer(_) | ExprKind::Local(_) | ExprKind::Constant(_) => true,
        ExprKind::Binary(_, a, b) | ExprKind::Element { array: a, index: b, .. } => {
            plain(a) && plain(b)
        }
        ExprKind::Field(only, _)
        | ExprKind::Length(only)
        | ExprKind::Unary(_, only)
        | ExprKind::Convert(only) => plain(only),
        ExprKind::Call(Callee::Function(_), arguments) => {
            arguments.iter().all(|it| matches!(it, Argument::Value(value) if plain(value)))
        }
        _ => false,
    }
}

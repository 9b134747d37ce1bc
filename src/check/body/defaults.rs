//! The fields that a struct literal leaves out. Each default is a function, called for each literal.

use super::Body;
use crate::instances::{Key, Source};
use crate::source::Span;
use crate::tree::{Expr, ExprKind, node};
use crate::types::Type;

impl Body<'_, '_> {
    /// The value of a field's default, if `record` is a struct that gives it one.
    pub fn field_default(&mut self, record: Type, field: usize, span: Span) -> Option<Expr> {
        self.type_syntax(record)?.fields()[field].default.as_ref()?;
        let result = self.types.fields(record)[field].ty;
        Some(self.call_default(record, field, Some(result), span))
    }

    fn call_default(
        &mut self,
        record: Type,
        field: usize,
        result: Option<Type>,
        span: Span,
    ) -> Expr {
        let key = Key { source: Source::Default(record, field), parameters: Vec::new(), result };
        match self.instantiate(key, span) {
            Some(instance) => node::call(instance, Vec::new(), self.result_of(instance), span),
            None => node::invalid(span),
        }
    }

    /// A struct of the `written` fields and then, in the order of their declaration, the others.
    pub(super) fn with_defaults(
        &mut self,
        written: Vec<(usize, Expr)>,
        ty: Type,
        span: Span,
    ) -> Expr {
        let count = self.types.fields(ty).len();
        if written.len() == count || ty == Type::ERROR {
            return node::expr(ExprKind::Record(written), ty, span);
        }
        let mut is_left_out = vec![true; count];
        written.iter().for_each(|&(at, _)| is_left_out[at] = false);
        let left_out = || (0..count).filter(|&at| is_left_out[at]);
        let ty = left_out().fold(ty, |ty, at| self.filled_by_default(ty, at, span));
        let mut fields = Vec::with_capacity(count);
        for (at, value) in written {
            let (wanted, place) = (self.types.fields(ty)[at].ty, value.span);
            fields.push((at, self.convert(value, wanted, place)));
        }
        fields.extend(left_out().filter_map(|at| Some((at, self.field_default(ty, at, span)?))));
        node::expr(ExprKind::Record(fields), ty, span)
    }

    /// Lets a default decide the type arguments that nothing else has, as in `total: T = 0`.
    fn filled_by_default(&mut self, record: Type, field: usize, span: Span) -> Type {
        let is_open = self.types.is_partial(self.types.fields(record)[field].ty);
        let Some(declaration) = self.declaration_of(record).filter(|_| is_open) else {
            return record;
        };
        let (found, _) = self.speculate(|this| this.call_default(record, field, None, span).ty);
        if self.types.has_error(found) {
            return record;
        }
        let (count, members) =
            (self.types.kind(record).parts().len(), self.items.members(declaration));
        let arguments = self.type_arguments_for(count, &members[0][field], found);
        let decided = self.nominal(declaration, arguments);
        self.fill(record, decided)
    }
}

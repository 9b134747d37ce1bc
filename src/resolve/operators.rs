//! `operator` items: which are allowed, and which of them a type brings along.

use super::{Constructor, Items, ModuleId, Resolver, Signature, Template, errors};
use crate::rules::BinaryOp;
use crate::syntax::ast::Overloaded;
use crate::types::{Type, TypeKind, Types};

impl Overloaded {
    /// The result of an operator that replaces a derived one. The others may give anything.
    pub fn fixed_result(self) -> Option<Type> {
        match self {
            Overloaded::Binary(BinaryOp::Equal) => Some(Type::BOOL),
            Overloaded::Binary(BinaryOp::Order) => Some(Type::INT),
            Overloaded::Text => Some(Type::STRING),
            _ => None,
        }
    }
}

impl Items<'_> {
    /// The definitions of an operator in the module of a declared type.
    pub fn operators_beside(&self, declaration: usize, operator: Overloaded) -> &[usize] {
        let namespace = self.module(self.types[declaration].module);
        namespace.operators.get(&operator).map_or(&[], Vec::as_slice)
    }

    /// The definitions of an operator that one of the operands' types brings, module by module.
    pub fn operators_for(
        &self,
        operator: Overloaded,
        operands: &[Type],
        types: &Types,
    ) -> Vec<Vec<usize>> {
        let brought = operands.iter().filter_map(|&ty| match types.kind(ty) {
            TypeKind::Struct(nominal) | TypeKind::Enum(nominal) => {
                Some(self.operators_beside(nominal.declaration as usize, operator).to_vec())
            }
            _ => None,
        });
        let mut modules: Vec<_> = brought.filter(|functions| !functions.is_empty()).collect();
        modules.dedup();
        modules
    }

    /// Whether a module, or one that it imports, defines this operator.
    pub fn knows_operator(&self, module: ModuleId, operator: Overloaded) -> bool {
        let definitions = self.functions.iter().filter(|it| it.syntax.operator == Some(operator));
        definitions
            .map(|it| it.module)
            .any(|owner| owner == module || self.is_imported_by(owner, module))
    }
}

impl Resolver<'_> {
    /// Checks the signature of an operator. Completes it with the result, where that is fixed.
    pub(super) fn operator_signature(&mut self, function: usize, written: Signature) -> Signature {
        let item = &self.items.functions[function];
        let Some(operator) = item.syntax.operator else { return written };
        let (name, fixed) = (&item.syntax.name, operator.fixed_result());
        let is_own = |template: &Option<Template>| match template {
            Some(Template::Compound(Constructor::Nominal(declaration), ..)) => {
                self.items.types[*declaration].module == item.module
            }
            other => matches!(other, Some(Template::Known(Type::ERROR))),
        };
        let (parameters, result) = (&written.parameters, &written.result);
        let has_result = |wanted| match result {
            Some(Template::Known(ty)) => [wanted, Type::ERROR].contains(ty),
            other => other.is_none(),
        };
        let error = if let Some(at) = parameters.iter().position(|it| it.is_in_out()) {
            Some(errors::operand_in_out(item.syntax.parameters[at].span))
        } else if !parameters.iter().any(|it| is_own(&it.template)) {
            Some(errors::foreign_operator(name))
        } else if let Some(wanted) = fixed {
            let is_regular = parameters.iter().all(|it| it.is_like(&parameters[0]));
            (!is_regular || !has_result(wanted)).then(|| errors::irregular_operator(name, operator))
        } else {
            None
        };
        error.into_iter().for_each(|error| self.report(error));
        Signature { result: written.result.or(fixed.map(Template::Known)), ..written }
    }
}

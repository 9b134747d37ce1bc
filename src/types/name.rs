//! Types as the user spells them.

use super::{Nominal, Type, TypeKind, Types};

impl Types {
    pub fn name(&self, ty: Type) -> String {
        match self.kind(ty) {
            TypeKind::Null | TypeKind::Optional(Type::NEVER) => "null".into(),
            TypeKind::Number(_) => ty.number_names()[0].into(),
            TypeKind::Bool => "bool".into(),
            TypeKind::Char => "char".into(),
            TypeKind::String => "string".into(),
            TypeKind::Any => "any".into(),
            TypeKind::Void => "void".into(),
            TypeKind::Never | TypeKind::Error => "_".into(),
            TypeKind::CPointer => "c::ptr".into(),
            TypeKind::Closure(_) => {
                self.signature(ty).map_or_else(|| "function".into(), |shown| self.name(shown))
            }
            TypeKind::Array(element) => format!("[{}]", self.name(*element)),
            TypeKind::Tuple(members) if members.len() == 1 => format!("({},)", self.names(members)),
            TypeKind::Tuple(members) => format!("({})", self.names(members)),
            TypeKind::Map(key, value) => format!("{{{}: {}}}", self.name(*key), self.name(*value)),
            TypeKind::Optional(value) if matches!(self.kind(*value), TypeKind::Function(..)) => {
                format!("({})?", self.name(*value))
            }
            TypeKind::Optional(value) => format!("{}?", self.name(*value)),
            TypeKind::Struct(nominal) | TypeKind::Enum(nominal) => self.nominal_name(nominal),
            TypeKind::Function(parameters, result) => {
                format!("function({}) -> {}", self.names(parameters), self.name(*result))
            }
        }
    }

    /// The names of `types`, separated by commas.
    pub fn names(&self, types: &[Type]) -> String {
        types.iter().map(|&ty| self.name(ty)).collect::<Vec<_>>().join(", ")
    }

    fn nominal_name(&self, nominal: &Nominal) -> String {
        match nominal.arguments.as_slice() {
            [] => nominal.name.clone(),
            arguments => format!("{}<{}>", nominal.name, self.names(arguments)),
        }
    }
}

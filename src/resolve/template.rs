//! Written types, with their names resolved and their type parameters still open.

use crate::source::Span;
use crate::syntax::ast::ParameterMode;
use crate::types::Type;

/// Every name of a built-in type.
pub fn primitives() -> impl Iterator<Item = (&'static str, Type)> {
    #[rustfmt::skip]
    let others = [
        ("bool", Type::BOOL), ("char", Type::CHAR), ("string", Type::STRING),
        ("bytes", Type::BYTES), ("any", Type::ANY), ("void", Type::VOID),
    ];
    let names_of = |&ty: &Type| ty.number_names().iter().map(move |&name| (name, ty));
    Type::NUMBERS.iter().flat_map(names_of).chain(others)
}

/// The built-in type of this name.
pub fn primitive(name: &str) -> Option<Type> {
    primitives().find(|&(spelling, _)| spelling == name).map(|(_, ty)| ty)
}

/// A way to make a type from others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constructor {
    Array,
    Tuple,
    Map,
    Optional,
    /// The parts are the parameters, then the result.
    Function,
    /// A struct or enum, by its position among the declared types.
    Nominal(usize),
}

#[derive(Clone, Debug)]
pub enum Template {
    Known(Type),
    /// The type parameter at this position.
    Parameter(usize),
    Compound(Constructor, Vec<Template>, Span),
}

impl Template {
    pub fn parts(&self) -> &[Template] {
        match self {
            Template::Compound(_, parts, _) => parts,
            _ => &[],
        }
    }

    pub fn is_generic(&self) -> bool {
        matches!(self, Template::Parameter(_)) || self.parts().iter().any(Template::is_generic)
    }

    pub fn mentions(&self, parameter: usize) -> bool {
        matches!(*self, Template::Parameter(at) if at == parameter)
            || self.parts().iter().any(|part| part.mentions(parameter))
    }

    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(Template::size).sum::<usize>()
    }

    /// Whether the two differ at most in the names of their type parameters.
    pub fn is_like(&self, other: &Template) -> bool {
        match (self, other) {
            (Template::Known(first), Template::Known(second)) => first == second,
            (Template::Parameter(_), Template::Parameter(_)) => true,
            (Template::Compound(first, left, _), Template::Compound(second, right, _)) => {
                (first, left.len()) == (second, right.len())
                    && left.iter().zip(right).all(|(left, right)| left.is_like(right))
            }
            _ => false,
        }
    }

    /// Replaces the parameters, unless that takes more than `budget` nodes.
    pub(super) fn expand(&self, arguments: &[Template], budget: &mut usize) -> Option<Template> {
        let own = if let Template::Parameter(at) = *self { arguments[at].size() } else { 1 };
        *budget = budget.checked_sub(own)?;
        Some(match self {
            Template::Known(_) => self.clone(),
            Template::Parameter(at) => arguments[*at].clone(),
            Template::Compound(constructor, parts, span) => {
                let parts = parts.iter().map(|part| part.expand(arguments, budget));
                Template::Compound(*constructor, parts.collect::<Option<_>>()?, *span)
            }
        })
    }
}

pub const INVALID: Template = Template::Known(Type::ERROR);

/// What a callee takes and gives, in terms of its type parameters.
#[derive(Clone, Debug)]
pub struct Signature {
    pub type_parameter_count: usize,
    pub parameters: Vec<Parameter>,
    /// `None` if it is inferred.
    pub result: Option<Template>,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    /// `None` if it takes any type.
    pub template: Option<Template>,
    pub mode: ParameterMode,
}

impl Parameter {
    pub fn plain(template: Template) -> Parameter {
        Parameter { template: Some(template), mode: ParameterMode::Plain }
    }

    pub fn in_out(template: Template) -> Parameter {
        Parameter { template: Some(template), mode: ParameterMode::InOut }
    }

    /// Whether the two take the same types.
    pub fn is_like(&self, other: &Parameter) -> bool {
        let anything = Template::Parameter(0);
        let [own, other] = [self, other].map(|it| it.template.as_ref().unwrap_or(&anything));
        own.is_like(other)
    }

    pub fn is_in_out(&self) -> bool {
        self.mode == ParameterMode::InOut
    }
}

impl Signature {
    pub fn concrete(parameters: &[Type], result: Type) -> Signature {
        let parameters = parameters.iter().map(|&ty| Parameter::plain(Template::Known(ty)));
        let result = Some(Template::Known(result));
        Signature { type_parameter_count: 0, parameters: parameters.collect(), result }
    }

    /// Whether no call could choose between the two.
    pub(super) fn is_like(&self, other: &Signature) -> bool {
        let mut pairs = self.parameters.iter().zip(&other.parameters);
        self.parameters.len() == other.parameters.len()
            && pairs.all(|(own, other)| {
                !matches!(own.template, Some(Template::Known(Type::ERROR))) && own.is_like(other)
            })
    }

    pub fn is_generic(&self) -> bool {
        self.type_parameter_count > 0 || self.parameters.iter().any(|it| it.template.is_none())
    }
}

//! Infers type arguments by matching templates against types.

use crate::check::body::Body;
use crate::resolve::{Constructor, Signature, Template};
use crate::types::Type;

/// What is known of each type parameter. `Never` is nothing yet.
#[derive(Clone, PartialEq)]
pub struct Bindings {
    pub types: Vec<Type>,
    /// For each, whether it came from inside a value that cannot be converted, such as a `[T]`.
    is_fixed: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hold {
    /// The value converts, so the parameter may become a wider type.
    Loose,
    /// A literal, whose parts all convert.
    Literal,
    Fixed,
}

impl Bindings {
    pub fn new(count: usize) -> Bindings {
        Bindings { types: vec![Type::NEVER; count], is_fixed: vec![false; count] }
    }

    /// Takes from `fallback` what is unknown here.
    pub fn or(&self, fallback: &Bindings) -> Bindings {
        let pairs = self.types.iter().zip(&fallback.types);
        let types = pairs.map(|(&own, &other)| if own == Type::NEVER { other } else { own });
        Bindings { types: types.collect(), is_fixed: self.is_fixed.clone() }
    }

    /// Whether every parameter that `template` mentions has a type.
    pub fn cover(&self, template: &Template) -> bool {
        match template {
            Template::Parameter(at) => self.types[*at] != Type::NEVER,
            _ => template.parts().iter().all(|part| self.cover(part)),
        }
    }
}

impl Body<'_, '_> {
    pub fn bind(&mut self, bindings: &mut Bindings, template: &Template, ty: Type, hold: Hold) {
        let (constructor, templates) = match template {
            _ if ty == Type::NEVER => return,
            Template::Known(_) => return,
            Template::Parameter(at) => return self.bind_parameter(bindings, *at, ty, hold),
            Template::Compound(constructor, templates, _) => (*constructor, templates),
        };
        match self.split(self.as_function(ty)) {
            Some((own, parts)) if own == constructor && parts.len() == templates.len() => {
                let hold = if hold == Hold::Literal { hold } else { Hold::Fixed };
                for (template, part) in templates.iter().zip(parts) {
                    self.bind(bindings, template, part, hold);
                }
            }
            _ if constructor == Constructor::Optional && ty != Type::NULL => {
                self.bind(bindings, &templates[0], ty, hold);
            }
            _ => {}
        }
    }

    fn bind_parameter(&mut self, bindings: &mut Bindings, at: usize, ty: Type, hold: Hold) {
        let known = bindings.types[at];
        let ty = if hold == Hold::Fixed { ty } else { self.as_optional(ty) };
        bindings.types[at] = match (bindings.is_fixed[at], hold) {
            (true, _) => self.fill(known, ty),
            (false, Hold::Fixed) if known == Type::NEVER => ty,
            (false, Hold::Fixed) => self.fill(ty, known),
            (false, _) => self.join(known, ty).unwrap_or(known),
        };
        bindings.is_fixed[at] |= hold == Hold::Fixed;
    }

    /// The type arguments that make `template` the type `ty`.
    pub fn type_arguments_for(&mut self, count: usize, template: &Template, ty: Type) -> Vec<Type> {
        let mut bindings = Bindings::new(count);
        self.bind(&mut bindings, template, ty, Hold::Fixed);
        bindings.types
    }

    /// The type arguments for a call whose arguments need no conversion.
    pub fn infer_exactly(&mut self, signature: &Signature, types: &[Type]) -> Vec<Type> {
        let mut bindings = Bindings::new(signature.type_parameter_count);
        for (parameter, &ty) in signature.parameters.iter().zip(types) {
            if let Some(template) = &parameter.template {
                self.bind(&mut bindings, template, ty, Hold::Fixed);
            }
        }
        bindings.types
    }

    /// What the context says about the type arguments, through the result.
    pub fn expected_bindings(&mut self, signature: &Signature, hint: Option<Type>) -> Bindings {
        let mut bindings = Bindings::new(signature.type_parameter_count);
        let hint = hint.filter(|&ty| ty != Type::VOID && !self.types.has_error(ty));
        if let (Some(result), Some(hint)) = (&signature.result, hint) {
            let hint = match result {
                Template::Compound(Constructor::Optional, ..) | Template::Parameter(_) => hint,
                _ => self.without_optionals(hint),
            };
            self.bind(&mut bindings, result, hint, Hold::Fixed);
        }
        bindings
    }
}

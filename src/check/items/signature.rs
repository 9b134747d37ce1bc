//! What a callee takes and gives, in terms of its type parameters.

use std::rc::Rc;

use super::{Template, TypeScope};
use crate::check::checker::Checker;
use crate::check::errors;
use crate::check::index::Symbol;
use crate::check::operators::Host;
use crate::syntax::ast::{self, ParameterMode};
use crate::types::Type;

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

    pub fn is_generic(&self) -> bool {
        self.type_parameter_count > 0 || self.parameters.iter().any(|it| it.template.is_none())
    }
}

impl Checker<'_> {
    /// The signature of a declared function.
    pub fn signature(&mut self, function: usize) -> Rc<Signature> {
        let item = &self.items.functions[function];
        if let Some(signature) = &item.resolved {
            return signature.clone();
        }
        let syntax = item.syntax;
        let scope = TypeScope { module: item.module, parameters: &syntax.type_parameters };
        let signature = Rc::new(self.for_declaration(|this| {
            this.record_definition(&syntax.name, Symbol::Function, None);
            this.declare_type_parameters(scope.parameters);
            this.resolve_signature(&syntax.parameters, syntax.result.as_ref(), scope)
        }));
        self.items.functions[function].resolved = Some(signature.clone());
        signature
    }

    pub fn resolve_signature(
        &mut self,
        parameters: &[ast::Parameter],
        result: Option<&ast::Type>,
        scope: TypeScope,
    ) -> Signature {
        self.check_distinct("parameter", parameters.iter().map(|parameter| &parameter.name));
        let parameters = parameters.iter().map(|parameter| Parameter {
            template: parameter.ty.as_ref().map(|ty| self.value_template(ty, scope)),
            mode: parameter.mode,
        });
        Signature {
            type_parameter_count: scope.parameters.len(),
            parameters: parameters.collect(),
            result: result.map(|ty| self.template(ty, scope)),
        }
    }

    /// Reports a function that no call could tell from an earlier one of its name.
    pub fn check_overload(&mut self, function: usize) {
        let item = &self.items.functions[function];
        let (name, namespace) = (&item.syntax.name, self.items.module(item.module));
        if let Some(&constant) = namespace.constants.get(name.text.as_str()) {
            let first = self.items.constants[constant].syntax.name.span;
            return self.report(errors::duplicate("name", name, first));
        }
        let overloads = namespace.functions[name.text.as_str()].clone();
        let mut earlier = overloads.into_iter().take_while(|&other| other != function);
        if let Some(twin) = earlier.find(|&other| self.start_alike(function, other)) {
            let first = self.items.functions[twin].syntax.name.span;
            self.report(errors::duplicate_function(name, first));
        }
    }

    fn start_alike(&mut self, first: usize, second: usize) -> bool {
        let anything = Template::Parameter(0);
        let (first, second) = (self.signature(first), self.signature(second));
        match (first.parameters.first(), second.parameters.first()) {
            (Some(first), Some(second)) => {
                let first = first.template.as_ref().unwrap_or(&anything);
                !matches!(first, Template::Known(Type::ERROR))
                    && first.is_like(second.template.as_ref().unwrap_or(&anything))
            }
            (first, second) => first.is_none() && second.is_none(),
        }
    }
}

//! Operators and loops that a program defines for its own structs and enums.

use super::Generator;
use crate::differential::ast::{Action, Block, Expr, Form, Kind, Mode, Name, Parameter};
use crate::differential::types::Type;

const OPERATORS: [&str; 6] = ["+", "-", "*", "**", "|", "<<"];

impl Generator {
    /// Gives a function a shared form, unless another of that form takes the same types.
    pub(super) fn share(&mut self, name: Name, form: Form) -> Option<()> {
        let at = self.program.functions.iter().position(|function| function.name == name)?;
        let parameters = self.program.functions[at].parameters.iter();
        let types: Vec<_> = parameters.map(|parameter| parameter.ty.clone()).collect();
        self.program
            .overload(form, &types)
            .is_none()
            .then(|| self.program.functions[at].form = form)
    }

    fn named_type(&self) -> Option<Type> {
        self.random.choose(self.known_types().into_iter().filter(|ty| matches!(ty, Type::Named(_))))
    }

    /// What stands beside a declared type. No rule set has a row for either.
    fn other_operand(&self, own: &Type) -> Type {
        self.random.pick(&[own.clone(), own.clone(), Type::Int, Type::Float, Type::Single])
    }

    fn define_operator(&mut self, operands: &[Expr], result: &Type) -> Option<Name> {
        self.spare_functions = self.spare_functions.checked_sub(1)?;
        let parameters = operands.iter().map(|operand| self.parameter(operand, false)).collect();
        let name = self.define(parameters, result, true, false);
        let sign = if operands.len() == 1 { "-" } else { self.random.pick(&OPERATORS) };
        self.share(name, Form::Operator(sign)).map(|()| name)
    }

    pub(super) fn own_operator(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        let own = self.named_type()?;
        let types = match self.random.below(5) {
            0 => vec![own],
            1 => vec![self.other_operand(&own), own],
            _ => vec![own.clone(), self.other_operand(&own)],
        };
        let operands: Vec<_> = types.iter().map(|ty| self.expression(ty, depth)).collect();
        Some(Kind::Call(self.define_operator(&operands, ty)?).of(ty, operands))
    }

    /// `place op= ..` with an operator that may take over the old value.
    pub(super) fn own_update(&mut self) -> Option<Block> {
        let own = self.named_type()?;
        let place = self.place(&|ty| *ty == own)?;
        let operands = vec![place, self.expression(&self.other_operand(&own), 1)];
        let name = self.define_operator(&operands, &own)?;
        Some(vec![Kind::UpdateBy(name).of(&own, operands).statement()])
    }

    /// A loop over a struct whose last field counts the passes that are left.
    pub(super) fn next_loop(&mut self) -> Option<Block> {
        self.has_room()?;
        let own = self.named_type()?;
        let [first, _, Type::Int] = &self.program.declarations.members(&own)?[..] else {
            return None;
        };
        if self.program.overload(Form::Next, std::slice::from_ref(&own)).is_none() {
            self.define_next(&own, first)?;
        }
        let (source, is_counted) = (self.expression(&own, 1), self.random.chance(40));
        let (names, body) = self.scoped(|generator| {
            generator.scope.in_loop = true;
            let index = is_counted.then(|| generator.declare(&Type::Int, false).name);
            let names = index.into_iter().chain([generator.declare(first, false).name]).collect();
            (names, generator.branch())
        });
        Some(vec![Action::ForEach(names).with(vec![source], vec![body])])
    }

    fn define_next(&mut self, own: &Type, element: &Type) -> Option<()> {
        let (result, name) = (element.optional()?, self.fresh_name());
        let field = |at, ty| Kind::Member(at).of(ty, vec![Kind::Variable(name).leaf(own)]);
        let parameters = vec![Parameter { name, ty: own.clone(), mode: Mode::InOut }];
        let next = self.define_as(parameters, &result, true, |generator| {
            let is_over = generator.compare(field(2, &Type::Int), "<", Expr::int(1));
            let end = Action::Return.on(vec![Kind::Null.leaf(&result)]);
            vec![
                Action::If(None).with(vec![is_over], vec![vec![end], Vec::new()]),
                field(2, &Type::Int).update("-", Expr::int(2)).statement(),
                generator.change(field(0, element)),
                Action::Return.on(vec![Kind::Widen.of(&result, vec![field(0, element)])]),
            ]
        });
        self.share(next, Form::Next)
    }
}

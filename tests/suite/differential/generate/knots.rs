//! Closures that are stored in a field and call themselves through it. A call then meets the very
//! captures that an unfinished call is using, and perhaps one that will never return.

use super::{Generator, Variable};
use crate::differential::ast::{Action, Block, Expr, Kind, Mode, Name, Parameter, Statement};
use crate::differential::types::{Declaration, Type};

impl Generator {
    /// `let k = K { m0: |k, n| n < 2 ? visit(captured, k, n) : n }; println(k.m0(k, 0));`
    /// If it `stops`, `visit` ends in `exit` or `panic`.
    pub(super) fn knot(&mut self, stops: bool) -> Option<Block> {
        self.spare_functions = self.spare_functions.checked_sub(usize::from(!stops))?;
        let ty = Some(self.some_type()).filter(|ty| !ty.is_scalar())?;
        let (captured, mut block) = self.on_the_heap(&ty);
        let captured = self.scoped(|generator| {
            // The path goes into a closure, where an index cannot change a variable.
            generator.scope.plain = true;
            generator.descend(captured, &|ty| !ty.is_scalar())
        })?;
        let holder = self.next_named_type();
        self.name_type(Declaration::Struct(vec![field_type(&holder)]));
        let visit = self.visit(&captured.ty, &holder, stops);

        let [k, n] = [&holder, &Type::Int].map(|ty| Variable {
            name: self.fresh_name(),
            ty: ty.clone(),
            mutable: false,
        });
        let call = Kind::Call(visit).of(&Type::Int, vec![captured.clone(), k.read(), n.read()]);
        let goes_on = self.compare(n.read(), "<", Expr::int(self.random.between(2, 3)));
        let body = Kind::Choose.of(&Type::Int, vec![goes_on, call, n.read()]);
        let closure = Kind::Closure(vec![k.name, n.name]).of(&field_type(&holder), vec![body]);
        // Other statements do not see the holder: they could not make a value of its type.
        let name = self.fresh_name();
        let declaration = Action::Let { name, mutable: false, annotation: None };
        block.push(declaration.on(vec![Kind::Build.of(&holder, vec![closure])]));
        block.push(call_field(Kind::Variable(name).leaf(&holder), Expr::int(0)));
        block.extend(self.show(captured).filter(|_| !stops));
        Some(block)
    }

    /// A function that prints and changes its own copy of the captured value, and calls the field.
    fn visit(&mut self, captured: &Type, holder: &Type, stops: bool) -> Name {
        let kinds = [(captured, Mode::Var), (holder, Mode::Plain), (&Type::Int, Mode::Plain)];
        let parameters =
            kinds.map(|(ty, mode)| Parameter { name: self.fresh_name(), ty: ty.clone(), mode });
        let [value, k, n] = parameters.each_ref().map(|p| Kind::Variable(p.name).leaf(&p.ty));
        // Without a declared result, a function that always stops is known never to return.
        let annotated = !stops || self.random.chance(25);
        self.define_as(parameters.into(), &Type::Int, annotated, |generator| {
            generator.scope.variables.retain(|variable| variable.ty != *holder);
            generator.scope.function = None;
            let mut body = Block::from_iter(generator.show(value.clone()));
            body.push(generator.change(value.clone()));
            body.push(call_field(k, n.clone().plus(1)));
            body.extend(generator.show(value));
            body.push(if stops { generator.stop() } else { Action::Return.on(vec![n]) });
            body
        })
    }
}

fn field_type(holder: &Type) -> Type {
    Type::Function(vec![holder.clone(), Type::Int], Box::new(Type::Int))
}

/// `println(k.m0(k, n));`
fn call_field(holder: Expr, n: Expr) -> Statement {
    let field = Kind::Member(0).of(&field_type(&holder.ty), vec![holder.clone()]);
    Action::Print.on(vec![Kind::Invoke.of(&Type::Int, vec![field, holder, n])])
}
